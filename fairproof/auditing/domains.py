"""The instances on which a program makes its promise, and the forms that one of them takes."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import product
from typing import Any

from fairproof.auditing.child import rows_in
from fairproof.auditing.programs import Function, Program, Rows
from fairproof.files.shapes import is_list
from fairproof.files.weights import parse_weights
from fairproof.files.writing import Json, number_json
from fairproof.model.classes import class_named, inequalities_at
from fairproof.model.instance import Instance
from fairproof.model.numbers import Rational, abridged, as_integers, parse_rational, plain
from fairproof.model.terms import Value
from fairproof.model.valuations import Additive, Table
from fairproof.model.verdicts import InputError

MOST_AGENTS, MOST_GOODS, MOST_GOODS_IN_TABLES = 50, 200, 12

Count = int | str | tuple[int, int]


def exact(number: object) -> Rational:
    """A float is the decimal that it prints as, and a string such as "1/3" a fraction."""
    return number if type(number) is int else plain(Fraction(str(number)))


def receivable(value: Rational, place: str) -> int | float:
    if value.denominator == 1:
        return int(value)
    with suppress(OverflowError):
        if exact(float(value)) == value:
            return float(value)
    raise InputError(
        f"{place}: a program receives integers and floats, and {abridged(str(value))} is neither"
    )


@cache
def _ceilings(name: str, S: int) -> list[tuple[int, int, int]]:
    """Bundles A, B, C such that the class bounds the value of S by v(A) + v(B) - v(C)."""
    rules = (rule for rule in inequalities_at(name, S) if rule.lesser[0] == S)
    return [(rule.greater[0], rule.greater[1], (*rule.lesser, 0)[1]) for rule in rules]


@dataclass(frozen=True)
class Domain:
    """A row has an agent's values of the goods; if the class is not additive, of all bundles, by mask.

    With `valuations`, the program gets oracles or tables. `weights` are as it gets them, even if equal.
    `values` and `positive` speak of single goods if additive, else of all non-empty bundles.
    """

    agents: range
    goods: range
    valuations: str | None = None
    identical: bool = False
    positive: bool = False
    values: tuple[Rational, ...] | None = None
    where: Program | None = None
    chores: bool = False
    weights: tuple[int, ...] | None = None

    @property
    def has_tables(self) -> bool:
        return self.valuations not in (None, "additive")

    @cached_property
    def entitlements(self) -> tuple[Fraction, ...] | None:
        return parse_weights(self.weights, self.agents[0])

    @cached_property
    def numbers(self) -> list[int | float]:
        """The listed values, as the program receives them."""
        return [receivable(value, "--values") for value in self.values or ()]

    @property
    def lists_floats(self) -> bool:
        return any(type(x) is float for x in self.numbers)

    def received(self, rows: Rows) -> Rows:
        """A solver's rows as the program gets them: a listed 1/10 is the float 0.1."""
        return [[receivable(exact(x), "--values") for x in row] for row in rows] if self.values else rows

    def size(self, rows: Rows) -> tuple[int, int]:
        return len(rows), len(rows[0]).bit_length() - 1 if self.has_tables else len(rows[0])

    def columns(self, goods: int) -> range:
        """The entries of a row that can vary."""
        return range(1, 1 << goods) if self.has_tables else range(goods)

    def smallest_first(self) -> list[tuple[int, int]]:
        return sorted(product(self.agents, self.goods), key=lambda size: (size[0] * size[1], size))

    def holding(self, rows: Iterable[Iterable[Value]]) -> Instance:
        """The instance with just these entries, which may be floats or unknowns."""
        kind = Table if self.has_tables else Additive
        return Instance(
            tuple(kind(tuple(row)) for row in rows), chores=self.chores, weights=self.entitlements
        )

    def instance(self, rows: Rows) -> Instance:
        return self.holding(map(exact, row) for row in rows)

    def _keyed(self, rows: Json) -> Json:
        weights = {"weights": list(self.weights)} if self.weights else {}
        return {"costs" if self.chores else "valuations": rows} | weights

    def document(self, rows: Rows, *, bare: bool = False) -> Json:
        """For a file. With `bare`, goods without weights stand under no key."""
        entries = [{"table": row} for row in rows] if self.has_tables else rows
        return entries if bare and not (self.chores or self.weights) else self._keyed(entries)

    def request(self, rows: Rows) -> Json:
        """What a command reads, and what a function's arguments are made from."""
        if self.valuations != "additive":
            return self.document(rows)
        broken = str if any(isinstance(x, str) for row in rows for x in row) else float
        tables = (valuation.table() for valuation in self.instance(rows))
        return self._keyed([{"table": [int(x) if x == int(x) else broken(x) for x in t]} for t in tables])

    def _nearest_table(self, wanted: list[Value]) -> list[Value] | None:
        """Each value in turn, moved between the bounds that the class sets. None at a dead end."""
        table: list[Value] = [0]
        for S, x in enumerate(wanted[1:], 1):
            low = max(table[S & ~(1 << g)] for g in range(S.bit_length()) if S >> g & 1)
            ceilings = (table[A] + table[B] - table[C] for A, B, C in _ceilings(self.valuations or "", S))
            high = min(ceilings, default=max(low, x))
            if not (options := [y for y in self.values or [min(max(x, low), high)] if low <= y <= high]):
                return None
            table.append(min(options, key=lambda y: abs(y - x)))
        return table

    def admits(self, rows: Rows) -> bool:
        """Whether the rows meet every restriction but `where`."""
        n, m = self.size(rows)
        if n not in self.agents or m not in self.goods:
            return False
        entries = [[*map(exact, row)] for row in rows]
        free = {row[k] for row in entries for k in self.columns(m)}
        return (
            not (self.identical and any(row != entries[0] for row in entries))
            and not (self.positive and 0 in free)
            and (self.values is None or free.issubset(self.values))
            and not (self.has_tables and any(self._nearest_table(row) != row for row in entries))
        )

    def fitted(self, rows: Rows) -> Rows | None:
        """Similar rows that meet every restriction but `where`. Those that do already stay as they are."""
        count, first, listed = len(rows), int(self.has_tables), self.numbers
        free = [row[first:] for row in (rows[:1] if self.identical else rows)]
        if listed and not all(x in listed for row in free for x in row):
            top = max(len(listed), *(int(max(row)) + 1 for row in free))
            free = [[listed[int(x) * len(listed) // top] for x in row] for row in free]
        elif self.positive:
            free = [[x or (1 if type(x) is int else 0.1) for x in row] for row in free]
        if self.has_tables:
            tables = [self._nearest_table([0, *map(exact, row)]) for row in free]
            if None in tables:
                return None
            free = [[receivable(x, "--values") for x in table or ()] for table in tables]
        return free * count if self.identical else free

    def to_json(self) -> Json:
        return {
            "agents": [self.agents[0], self.agents[-1]],
            "goods": [self.goods[0], self.goods[-1]],
            "class": self.valuations,
            "identical": self.identical,
            "positive": self.positive,
            "values": self.values and [*map(number_json, self.values)],
            "where": self.where and self.where.text,
            "chores": self.chores,
            "weights": self.weights and list(self.weights),
        }

    @staticmethod
    def from_json(scope: Json) -> "Domain":
        options = {
            key: scope[key] for key in ("identical", "positive", "values", "where", "chores", "weights")
        }
        return parse_domain(tuple(scope["agents"]), tuple(scope["goods"]), scope["class"], **options)

    def of_size(self, agents: int, goods: int) -> "Domain":
        return replace(self, agents=range(agents, agents + 1), goods=range(goods, goods + 1))


def rows_of_document(document: Json) -> Rows:
    """The inverse of `Domain.document`."""
    return [row["table"] if isinstance(row, dict) else row for row in rows_in(document)]


def _counts(raw: Count, place: str, least: int, most: int) -> range:
    text = "-".join(map(str, raw)) if isinstance(raw, tuple) else str(raw).strip()
    if not (match := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", text, re.ASCII)):
        raise InputError(f"{place}: expected a number or a range such as 2-4, found {abridged(raw)}")
    low, high = int(match[1]), int(match[2] or match[1])
    if not least <= low <= high <= most:
        raise InputError(f"{place}: {text} is not a number or a rising range within {least}-{most}")
    return range(low, high + 1)


def _listed(raw: object, place: str) -> list[Any]:
    if isinstance(raw, str):
        return raw.split(",")
    if not isinstance(raw, Iterable):
        raise InputError(f"{place}: expected a list such as 1,2,3, found {abridged(raw)}")
    return list(raw)


def _values(raw: object, positive: bool) -> tuple[Rational, ...]:
    values = {parse_rational(x, "--values") for x in _listed(raw, "--values")}
    if min(values, default=0) < 0:
        raise InputError(f"--values: {min(values)} is negative")
    if not (kept := sorted(values - {0} if positive else values)):
        raise InputError(f"--values: list at least one{' that is positive' * positive}, as in 1,2,3")
    for value in kept:
        receivable(value, "--values")
    return tuple(kept)


def _weights(raw: object, agents: range | None) -> tuple[int, ...]:
    """Whole numbers stay as the user gave them; others are scaled to be whole."""
    if agents is not None and len(agents) > 1:
        raise InputError("--weights: they fix the number of agents, so --agents cannot be a range")
    entries = _listed(raw, "--weights")
    count = agents[0] if agents else len(entries)
    shares = parse_weights(raw if isinstance(raw, Mapping) else entries, count)
    in_order = isinstance(raw, str) or is_list(raw)
    weights = [parse_rational(x, "--weights") for x in entries] if in_order else shares or [1] * count
    return tuple(as_integers(weights)[0])


def parse_domain(
    agents: Count | None,
    goods: Count | None,
    valuations: str | None = None,
    *,
    identical: bool = False,
    positive: bool = False,
    values: object = None,
    where: str | Function | None = None,
    chores: bool = False,
    weights: object = None,
) -> Domain:
    counts = None if agents is None else _counts(agents, "--agents", 1, MOST_AGENTS)
    whole = None if weights is None else _weights(weights, counts)
    if counts is None:
        counts = range(2, 5) if whole is None else _counts(len(whole), "--weights", 1, MOST_AGENTS)
    usual, most = (7, MOST_GOODS) if valuations is None else (5, MOST_GOODS_IN_TABLES)
    return Domain(
        counts,
        _counts((1, usual) if goods is None else goods, "--goods", 0, most),
        None if valuations is None else class_named(valuations),
        bool(identical),
        bool(positive),
        None if values is None else _values(values, positive),
        None if where is None else Program.of_function(where, "where"),
        bool(chores),
        whole,
    )
