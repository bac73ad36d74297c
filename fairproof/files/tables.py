"""An instance in a table: which kind of table it is, and the kinds other than the wide one."""

import re
from dataclasses import replace

from fairproof.files.columns import with_chosen_columns
from fairproof.files.constraints import constrained, constraint_key, outside_the_model
from fairproof.files.grids import SPACES, Grid, Row
from fairproof.files.instances import additive_instance, as_headed, instance_of_triples
from fairproof.files.labels import label_of, says_costs
from fairproof.files.limits import require_size
from fairproof.files.notices import notice
from fairproof.files.numerals import column_values, is_numbering, is_text, is_value_like, table_values
from fairproof.files.options import InstanceOptions
from fairproof.files.other_kinds import RANKINGS, refuse_several_instances
from fairproof.files.other_readings import warn_of_contents, warn_of_words
from fairproof.files.parsing import SEVERAL
from fairproof.files.scopes import ignoring
from fairproof.files.shapes import counted
from fairproof.files.wide_tables import wide_instance
from fairproof.model.instance import Instance
from fairproof.model.numbers import Rational, abridged
from fairproof.model.verdicts import InputError

_SIZES = re.compile(r"([0-9]{1,9}) ([0-9]{1,9})")
_LONG = ("agent", "good", "value")


def table_instance(grid: Grid, options: InstanceOptions) -> Instance:
    if options.columns is not None:
        grid = with_chosen_columns(grid, options.columns)
    refuse_several_instances(grid)
    v = _of_any_kind(grid, options)
    warn_of_contents(v, options)
    return v


def _of_any_kind(grid: Grid, options: InstanceOptions) -> Instance:
    start = next((k for k, row in enumerate(grid.rows) if _has_long_header(row)), None)
    if start is not None and options.names in (None, "long"):
        warn_of_words([" ".join(row.cells).strip() for row in grid.rows[:start]], options)
        return _long(replace(grid, rows=grid.rows[start:]).without_empty_columns(), options)
    if len(grid.rows) > 1 and all(
        row.filled > 2 and all(map(is_text, filter(None, row.cells))) for row in grid.rows
    ):
        raise InputError(f"the table has no numbers; {RANKINGS}")
    grid, titles = grid.without_titles(is_value_like)
    if _begins_with_numbered_title(grid):
        notice(f"{grid.place(grid.rows[0])} is read as a title")
        grid, more = replace(grid, rows=grid.rows[1:]).without_titles(is_value_like)
        titles += more
    grid = grid.without_empty_columns()
    warn_of_words([" ".join(row.cells).strip() for row in titles], options)
    if options.names is None and grid.has_header is None and (sizes := _spliddit_sizes(grid)):
        return _spliddit(grid, *sizes, options)
    if options.names == "long" or (options.names is None and _is_long(grid)):
        return _long(grid, options)
    return wide_instance(grid, titles, options)


def _begins_with_numbered_title(grid: Grid) -> bool:
    """Spaces split "Run 7" into cells. The table below it has another width, and no name at its start."""
    if grid.separator != SPACES or len(grid.rows) < 2:
        return False
    first, second, last = (grid.rows[k].cells for k in (0, 1, -1))
    words = sum(map(is_text, first))
    if not 0 < words < len(first) or len(first) == len(last):
        return False
    lacks_no_name = words > 1 or len(first) < len(last)
    return lacks_no_name and (all(map(is_value_like, second)) or all(map(is_text, second)))


def _spliddit_sizes(grid: Grid) -> tuple[int, int] | None:
    first, *rest = grid.rows
    match = _SIZES.fullmatch(" ".join(first.cells).strip())
    if not match:
        return None
    n, m = map(int, match.groups())
    widths = {row.filled for row in rest}
    if widths <= {2}:  # the first line may just as well be an agent's values
        return (n, m) if grid.separator == SPACES and m == 2 and rest else None
    return (n, m) if grid.separator == SPACES or widths == {m} else None


def _spliddit(grid: Grid, n: int, m: int, options: InstanceOptions) -> Instance:
    """A line `n m`, a row for each agent, and perhaps a row with the number of copies of each good."""
    first, *rows = grid.rows
    announced = f"{grid.place(first)} announces {counted(n, 'agent')} and {counted(m, 'good')}"
    otherwise = "; if it is an agent's values, pass --names none" if m == 2 else ""
    require_size(*options.oriented(n, m))
    if len(rows) not in (n, n + 1):
        for row in rows[n : n + 2]:
            if m != 2 and _SIZES.fullmatch(" ".join(row.cells).strip()):
                raise InputError(f"{grid.place(row)} announces sizes again, so {SEVERAL}")
        raise InputError(f"{announced}, but is followed by {counted(len(rows), 'row')}{otherwise}")
    for row in rows:
        if row.filled != m or not all(row.cells[:m]):
            raise InputError(f"{grid.place(row)}: has {counted(row.filled, 'value')}, but {announced}")
    cells = [row.cells[:m] for row in rows]
    values = table_values(grid, cells, options.decimal, lambda i, k: grid.place(rows[i], k))
    has_copies = any(set(copies) != {1} for copies in values[n:])
    if has_copies and not options.ignore_constraints:
        place = f"{announced}, so {grid.place(rows[n])} counts the copies of each good"
        raise InputError(f"{outside_the_model(place)}{otherwise}")
    if otherwise and rows[0].line == first.line + 1:
        notice(f"{announced}, as in Spliddit's files{otherwise}")
    return ignoring(additive_instance(values[:n], None, None, options), ["constraints"] * has_copies)


def _has_long_header(row: Row) -> bool:
    if not 3 <= row.filled <= 20 or any(map(is_value_like, row.cells)):
        return False
    labels = [label_of(cell) for cell in row.cells if cell]
    has_values = "value" in labels or any(map(says_costs, row.cells))
    return "good" in labels and has_values and ("agent" in labels or "name" in labels)


def _is_long(grid: Grid) -> bool:
    """Whether three columns without the usual header are agent, good and value."""
    if any(len(row.cells) != 3 for row in grid.rows):
        return False
    first = grid.rows[0].cells
    has_header = not is_value_like(first[2])
    if has_header and {label_of(first[0]), label_of(first[1])} == {"agent", "good"}:
        return True
    body = [row.cells for row in grid.rows[has_header:]]
    is_index = has_header and (not first[0] or label_of(first[0]) == "name") and label_of(first[1]) != "good"
    if is_index and len({cells[0] for cells in body if cells[0].isdigit()}) == len(body):
        return False  # row numbers, the agents' names and one good
    if body and all(good and not is_value_like(good) for _, good, _ in body):
        return True
    agents, goods = ({cells[k] for cells in body} for k in (0, 1))
    is_full = len({(agent, good) for agent, good, _ in body}) == len(body) == len(agents) * len(goods)
    if (
        is_full
        and not grid.has_stub
        and len(agents) > 1
        and len(goods) > 1
        and all(is_numbering(sorted(ids, key=lambda x: (len(x), x))) for ids in (agents, goods))
    ):
        raise InputError(
            "the three columns could be agent, good and value, or the values of three goods; "
            f"pass --names long or --names {'goods' if has_header else 'none'}"
        )
    return False


def _long(grid: Grid, options: InstanceOptions) -> Instance:
    first = grid.rows[0]
    has_header = not any(map(is_value_like, first.cells)) and first.filled >= 3
    agent, good, value = _long_columns(grid, options) if has_header else (0, 1, 2)
    rows = grid.rows[has_header:]
    width = len(first.cells) if has_header else 3
    for row in rows:
        if len(row.cells) <= max(agent, good, value) or any(row.cells[width:]):
            found = counted(len(row.cells), "cell")
            raise InputError(f"{grid.place(row)}: expected an agent, a good and a value, found {found}")
        for k, what in zip((agent, good, value), _LONG, strict=True):
            if not row.cells[k]:
                raise InputError(f"{grid.place(row, k)}: the {what} is missing")
    column = [[row.cells[value] for row in rows]]
    (values,) = table_values(grid, column, options.decimal, lambda _, k: grid.place(rows[k], value))
    triples = [(str(row.cells[agent]), str(row.cells[good]), x) for row, x in zip(rows, values, strict=True)]
    v = instance_of_triples(triples, lambda k: grid.place(rows[k]), options)
    if not has_header:
        return v
    lines = [k for k, cell in enumerate(first.cells) if label_of(cell) == "constraint"]
    for k in lines:
        key, cells = constraint_key(first.cells[k]), ["".join(row.cells[k : k + 1]) for row in rows]
        entries: object = cells
        if key == "entitlements" and not options.ignore_constraints:
            weights = column_values(grid, cells, options.decimal, grid.place(first, k))
            given = [(name, x) for (name, _, _), x, cell in zip(triples, weights, cells, strict=True) if cell]
            entries = _by_agent(given, grid.place(first, k))
        v = constrained(v, {key: entries}, options, {key: grid.place(first, k)})
    return as_headed(v, [first.cells[good], first.cells[value]], options)


def _by_agent(weights: list[tuple[str, Rational]], place: str) -> dict[str, Rational]:
    found: dict[str, Rational] = {}
    for agent, weight in weights:
        if found.setdefault(agent, weight) != weight:
            raise InputError(f"{place}: {abridged(agent)} has two different entitlements")
    return found


def _long_columns(grid: Grid, options: InstanceOptions) -> tuple[int, int, int]:
    header = grid.rows[0]
    labels = [label_of(cell) for cell in header.cells]
    if "agent" not in labels and "name" in labels:
        labels[labels.index("name")] = "agent"
    if "value" not in labels:
        labels = ["value" if says_costs(cell) else x for cell, x in zip(header.cells, labels, strict=True)]
    if twice := next((label for label in _LONG if labels.count(label) > 1), None):
        raise InputError(f"{grid.place(header)}: two columns could hold the {twice}; rename or remove one")
    spare = [k for k, label in enumerate(labels) if label not in (*_LONG, "constraint")]
    missing = [label for label in _LONG if label not in labels]
    if missing and len(spare) != len(missing):
        raise InputError(f"{grid.place(header)}: no column is headed {missing[0]!r}")
    agent, good, value = (labels.index(label) if label in labels else spare.pop(0) for label in _LONG)
    if spare:
        notice(f"ignored the columns {abridged([header.cells[k] for k in spare])}")
    return agent, good, value
