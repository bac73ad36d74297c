"""The instances that an audit tries, as the rows that the program receives."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

from fairproof.auditing.child import rows_in
from fairproof.auditing.domains import (
    MOST_GOODS_IN_TABLES,
    Domain,
    parse_domain,
    receivable,
    rows_of_document,
)
from fairproof.auditing.programs import Rows
from fairproof.files.reading import read_instance
from fairproof.model.allocations import bundle_of
from fairproof.model.classes import tables_with_values
from fairproof.model.instance import Instance
from fairproof.model.valuations import Additive
from fairproof.model.verdicts import InputError
from fairproof.statements.tightness import tight_family

MOST_TINY, MOST_TINY_ENTRIES = 3**6, 9  # at one size
LARGEST_VALUE = 10**12  # sums stay below 2^53, so a language that has only doubles reads them exactly
SAVED_ENDING = ".instance"  # `check` would take a .json file for a certificate

_MOST_INEQUALITIES = 12_000  # roughly, in the tables of one stored pattern at all sizes
_RANGES = ((0, 1), (0, 2), (0, 4), (0, 9), (1, 9), (0, 20), (0, 100), (0, 10**9))  # the narrow ones give ties


def rows_of(v: Instance, *, tables: bool = False) -> Rows:
    entries = (each.table() if tables else [each(frozenset({g})) for g in v.goods] for each in v)
    return [[receivable(x, "--instance") for x in row] for row in entries]


def _as_written(raw: Any, tables: bool, kinds: set[type]) -> Rows | None:
    """The rows of a document in our own form."""
    with suppress(LookupError, TypeError):
        rows, entries = rows_of_document(raw), rows_in(raw)
        if type(entries) is list and all(type(entry) is (dict if tables else list) for entry in entries):
            are_plain = all(type(row) is list and {*map(type, row)} <= kinds for row in rows)
            if are_plain and not any(str(x).startswith("-") for row in rows for x in row):
                return rows
    return None


def given(source: object, options: dict[str, Any]) -> tuple[Rows, Domain]:
    """The user's own instance. A saved one keeps its types: a program may treat 1.0 and 1 differently."""
    kinds: set[type] = {int, float}
    if isinstance(source, str | os.PathLike) and Path(source).suffix == SAVED_ENDING:
        with suppress(OSError, ValueError, RecursionError):  # read_instance says why
            if isinstance(saved := json.loads(Path(source).read_bytes()), dict):
                source = saved
                kinds = {int, float, str}  # a proof can fail on Fractions alone, which are saved as "1/3"
    v = read_instance(source, chores=options["chores"], weights=options["weights"])
    if options["valuations"] is not None and v.m > MOST_GOODS_IN_TABLES:
        raise InputError(f"--instance: --class takes at most {MOST_GOODS_IN_TABLES} goods, and it has {v.m}")
    written = source.get("weights") if isinstance(source, dict) else None
    lists = (x for x in (options["weights"], written) if isinstance(x, str | list | tuple))
    options = {**options, "chores": v.chores, "weights": next(lists, v.weights)}
    domain = parse_domain(v.n, v.m, **options)
    if not (v.is_additive or domain.has_tables):
        raise InputError(
            "--instance: its valuations are not rows of values, so name a wider class with --class"
        )
    rows = _as_written(source, domain.has_tables, kinds) or rows_of(v, tables=domain.has_tables)
    if not domain.admits(rows):
        raise InputError("--instance: it lies outside the class or the restrictions that were given")
    return rows, domain


def tiny(domain: Domain) -> list[Rows]:
    """Every tiny instance, in every order of agents and goods: a program need not be symmetric."""
    values, found = domain.values or ((1, 2, 3) if domain.positive else (0, 1, 2)), list[Rows]()
    for n, m in domain.smallest_first():
        free = 1 if domain.identical else n
        if (entries := free * len(domain.columns(m))) <= MOST_TINY_ENTRIES and len(
            values
        ) ** entries <= MOST_TINY:
            name = domain.valuations or ""
            options = tables_with_values(name, m, values) if domain.has_tables else product(values, repeat=m)
            rows = [[receivable(x, "--values") for x in row] for row in options]
            found += [list(chosen) * (n // free) for chosen in product(rows, repeat=free)]
    return found


def as_tables(domain: Domain, rows: Rows) -> list[Rows]:
    """If the class needs tables, some with these values of the goods. `Domain.fitted` brings them into it."""
    if not domain.has_tables:
        return [rows]
    sums = [Additive(tuple(row)).table() for row in rows]
    best = [[max((row[g] for g in bundle_of(S)), default=0) for S in range(len(sums[0]))] for row in rows]
    return [
        sums,
        best,  # unit demand
        [[min(x, (table[-1] + 1) // 2) for x in table] for table in sums],  # a budget
        [[min(x * ((S.bit_count() + 1) // 2), LARGEST_VALUE) for S, x in enumerate(table)] for table in best],
        [
            [min(x * S.bit_count(), LARGEST_VALUE) for S, x in enumerate(table)] for table in sums
        ],  # complements
    ]


def _hard(n: int, m: int) -> Iterator[Rows]:
    agents, goods = range(n), range(m)
    yield [[m - g for g in goods] for _ in agents]  # all agree
    yield [[1] * m for _ in agents]  # all is tied
    yield [[(g + 1) * (i > 0) for g in goods] for i in agents]  # the first agent values nothing
    yield [[10 * m if g == 0 else 1 for g in goods] for _ in agents]  # one good outweighs the rest
    yield [[g * (i + 1) for g in goods] for i in agents]  # nobody wants the first good
    yield [[(m - g) * (i < n - 1) for g in goods] for i in agents]  # the last agent values nothing
    yield [[0] * m for _ in agents]
    yield [[int(g == 0) for g in goods] for _ in agents]  # only one agent can get anything of value
    yield [[2 ** (g % 40) for g in goods] for _ in agents]
    yield [[(g + i) % m + 1 for g in goods] for i in agents]  # rotated tastes
    yield [[(g + 1) * 1000 ** (i % 4) for g in goods] for i in agents]  # unlike scales
    yield [[LARGEST_VALUE - (g + i) % 3 for g in goods] for i in agents]  # near ties
    if 1 < n <= (m + 1) // 2:
        for a in (110, 162, 201):  # hundredths, just above 1/α for α = 1, φ−1 and 1/2
            family = rows_of(tight_family(n, a))
            yield [[100 if x == 1 else x for x in row] + [0] * (m - len(row)) for row in family]


def stored(domain: Domain) -> list[Rows]:
    """Hard patterns at the allowed sizes, mixed so that a slow program meets many patterns and sizes."""
    every = domain.smallest_first()
    chosen = every[:: -(len(every) // 30 + 1)]
    if domain.has_tables:  # fitting a large table into its class is slow
        chosen = [(n, m) for n, m in chosen if n * 3**m * len(chosen) <= _MOST_INEQUALITIES]
    ranked = [
        ((size - pattern) % len(chosen), domain.fitted(form))
        for size, (n, m) in enumerate(chosen)
        for pattern, rows in enumerate(_hard(n, m))
        for form in as_tables(domain, rows)
    ]
    return list({repr(rows): rows for _, rows in sorted(ranked, key=lambda pair: pair[0]) if rows}.values())


def uniform(domain: Domain, chance: Random) -> Iterator[Rows | None]:
    """Endless, and far cheaper than Hypothesis. Larger sizes are likelier. It gives None at a dead end."""
    while True:
        n, m = (max(chance.choices(counts, k=2)) for counts in (domain.agents, domain.goods))
        low, high = chance.choice(_RANGES)
        rows: Rows = [[*chance.choices(range(low, high + 1), k=m)] for _ in range(n)]
        yield domain.fitted(chance.choice(as_tables(domain, rows)))


def random_rows(domain: Domain, floats: bool) -> Any:
    """A Hypothesis strategy for small and large integers, or else for floats. It gives None at a dead end."""
    from hypothesis import strategies as st

    from fairproof.strategies import instances

    def integers(largest: int) -> st.SearchStrategy[Rows]:
        agents, goods = ((counts[0], counts[-1]) for counts in (domain.agents, domain.goods))
        drawn = instances(domain.valuations or "additive", agents=agents, goods=goods, max_value=largest)
        return drawn.map(lambda v: rows_of(v, tables=domain.has_tables))

    @st.composite
    def decimals(draw: st.DrawFn) -> Rows:
        n, m = draw(st.sampled_from(domain.agents)), draw(st.sampled_from(domain.goods))
        top, scale = draw(st.sampled_from([(10, 10), (100, 100), (100, 10), (10**4, 100), (2**53, 2**53)]))
        return [[draw(st.integers(0, top)) / scale for _ in range(m)] for _ in range(n)]

    return (decimals() if floats else integers(100) | integers(LARGEST_VALUE)).map(domain.fitted)
