"""A table with a row for each agent and a column for each good, names optional."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from fairproof.files.grids import Grid, Row
from fairproof.files.instances import additive_instance
from fairproof.files.labels import label_of, outside_the_model
from fairproof.files.limits import require_size
from fairproof.files.notices import notice
from fairproof.files.numerals import is_value_like, table_values
from fairproof.files.options import InstanceOptions
from fairproof.files.shapes import counted
from fairproof.model.instance import Instance
from fairproof.model.numbers import Rational, abridged
from fairproof.model.verdicts import InputError


def wide_instance(grid: Grid, titles: list[Row], options: InstanceOptions) -> Instance:
    grid = _rectangular(grid).with_names_first(is_value_like)
    has_header, has_stub = _names_present(grid, options)  # the stub is a first column of names
    if titles and has_stub and not has_header:
        notice(f"{grid.place(titles[-1])} has no values, and is read as a title")
    grid = _without_constraints(grid, has_header, has_stub, options)
    first, rows = grid.rows[0], grid.rows[has_header:]
    if not rows or len(first.cells) == has_stub:
        raise InputError(f"found names but no values, from {grid.place(first)} on: {abridged(first.cells)}")
    header = first.cells[has_stub:] if has_header else []
    stub = [row.cells[0] for row in rows] if has_stub else []
    if options.transpose is None:
        _require_agents_in_rows(first.cells[0] if has_header and has_stub else "", stub, header)
    require_size(*options.oriented(len(rows), len(first.cells) - has_stub))
    _require_names(header, lambda k: grid.place(first, k + has_stub))
    _require_names(stub, lambda i: grid.place(rows[i], 0))
    cells = [row.cells[has_stub:] for row in rows]
    values = table_values(grid, cells, options.decimal, lambda i, k: grid.place(rows[i], k + has_stub))
    if blanks := sum(row.count("") for row in cells):
        i = next(i for i, row in enumerate(cells) if "" in row)
        place = grid.place(rows[i], cells[i].index("") + has_stub)
        notice(f"{counted(blanks, 'blank cell')} read as 0, the first at {place}")
    if _ends_in_total(stub, lambda: list(zip(*values, strict=True))):
        stub, values = stub[:-1], values[:-1]
    if _ends_in_total(header, lambda: values):
        header, values = header[:-1], [row[:-1] for row in values]
    return additive_instance(values, tuple(map(str, stub)), tuple(map(str, header)), options)


def _rectangular(grid: Grid) -> Grid:
    first, *rest = grid.rows
    if rest and len(first.cells) == len(rest[0].cells) - 1 and not is_value_like(rest[0].cells[0]):
        corner = first.cells[0]
        if corner and not _corner_label(corner) and not any(map(is_value_like, first.cells)):
            first = Row(first.line, ["", *first.cells])  # R leaves the corner out
    for row in rest:
        if len(row.cells) != len(first.cells):
            found = counted(len(row.cells), "cell")
            raise InputError(
                f"{grid.place(row)}: has {found}, but {grid.place(first)} has {len(first.cells)}"
            )
    return replace(grid, rows=[first, *rest])


def _corner_label(corner: str) -> str | None:
    """What the corner says that the rows are. In "agent/good" the first word speaks of the rows."""
    label = label_of(re.split(r"[/\\]", corner)[0])
    return label if label in ("agent", "good", "name") else None


def _names_present(grid: Grid, options: InstanceOptions) -> tuple[bool, bool]:
    """Whether the first row holds names, and whether the first column does."""
    if options.names:
        agents, goods = (options.names in (axis, "both") for axis in ("agents", "goods"))
        return (agents, goods) if options.transpose else (goods, agents)
    first, *rest = grid.rows
    corner, *across = first.cells
    down = [row.cells[0] for row in rest]
    if not across:
        return _is_text(corner), False
    if _corner_label(corner) and rest:
        return True, True
    header = _all_text(across, lambda k: grid.place(first, k + 1), bool(corner))
    stub = _all_text(down, lambda i: grid.place(rest[i], 0), bool(corner))
    if not corner:
        if header or stub or (_is_numbering(across) and _is_numbering(down)):
            return True, True
        raise InputError(
            f"{grid.place(first, 0)} is blank, so the first row and column could be names or values; "
            "pass --names both or --names none"
        )
    if not rest:
        return header, _is_text(corner)
    if _is_text(corner) and not header and not stub:
        raise InputError(
            f"{grid.place(first, 0)}: {abridged(corner)} is not a number; if the first row or column holds "
            "names, pass --names agents, goods or both"
        )
    if stub and not header and len(across) > 2 and _is_numbering(across):
        notice(f"{grid.place(first)} is read as values; if it numbers the columns, pass --names both")
    if header and not stub and len(down) > 1 and _is_numbering(down):
        notice(f"the column {abridged(corner)} is read as values; if it numbers the rows, pass --names both")
    return header, stub


def _is_text(cell: str) -> bool:
    return bool(cell) and not cell.isdigit() and not is_value_like(cell)


def _all_text(cells: list[str], place: Callable[[int], str], refuse_mixed: bool) -> bool:
    """A typing error must not turn a row of values into names."""
    texts = [k for k, cell in enumerate(cells) if _is_text(cell)]
    if texts and refuse_mixed and len(texts) < len(cells) - cells.count(""):
        raise InputError(
            f"{place(texts[0])}: {abridged(cells[texts[0]])} is not a number, but stands among numbers; "
            "if they are all names, pass --names agents, goods or both"
        )
    return bool(texts)


def _is_numbering(cells: list[str]) -> bool:
    return any(all(cell == str(k) for k, cell in enumerate(cells, first)) for first in (0, 1))


def _without_constraints(grid: Grid, has_header: bool, has_stub: bool, options: InstanceOptions) -> Grid:
    first = grid.rows[0]
    header = first.cells if has_header else []
    columns = {k for k, name in enumerate(header) if k >= has_stub and label_of(name) == "constraint"}
    rows = [row for row in grid.rows[1:] if has_stub and label_of(row.cells[0]) == "constraint"]
    if (columns or rows) and not options.ignore_constraints:
        raise outside_the_model(grid.place(first, min(columns)) if columns else grid.place(rows[0]))
    lines = {row.line for row in rows}
    return replace(grid, rows=[row for row in grid.rows if row.line not in lines]).without_columns(columns)


def _require_agents_in_rows(corner: str, stub: list[str], header: list[str]) -> None:
    def all_are(kind: str, names: list[str]) -> bool:
        return bool(names) and all(label_of(name.rstrip("0123456789")) == kind for name in names)

    if _corner_label(corner) == "good" or all_are("good", stub):
        cause = f"{abridged(corner if _corner_label(corner) == 'good' else stub[0])} in the first column"
    elif all_are("agent", header):
        cause = f"{abridged(header[0])} in the header"
    else:
        return
    raise InputError(
        f"{cause} suggests that the rows are goods; if so pass --transpose, and if they are agents, "
        "--no-transpose"
    )


def _require_names(names: list[str], place: Callable[[int], str]) -> None:
    seen: dict[str, int] = {}
    for k, name in enumerate(names):
        if not name:
            raise InputError(f"{place(k)}: the name is missing")
        if seen.setdefault(name, k) != k:
            raise InputError(
                f"{place(k)}: the name {abridged(name)} is repeated from {place(seen[name])} "
                "(for agent, good, value rows, pass --names long)"
            )


def _ends_in_total(names: list[str], lines: Callable[[], Sequence[Sequence[Rational]]]) -> bool:
    if len(names) < 2 or label_of(names[-1]) != "total":
        return False
    if any(sum(line[:-1]) != line[-1] for line in lines()):
        notice(f"{abridged(names[-1])} is not the exact sum of the others, so it is read as one of them")
        return False
    notice(f"left out {abridged(names[-1])}, which is the sum of the others")
    return True
