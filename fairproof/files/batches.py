"""Splitting a file of many instances and allocations into its entries, as a stream."""

import csv
import io
import re
import sys
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, islice
from typing import Any, NamedTuple

from fairproof.files.constraints import CONSTRAINTS
from fairproof.files.decoding import STANDARD_INPUT, announced_encoding, decode
from fairproof.files.grids import Row
from fairproof.files.labels import folded
from fairproof.files.limits import MAX_BYTES
from fairproof.files.notices import notice
from fairproof.files.other_kinds import refuse_other_formats
from fairproof.files.workbooks import is_workbook, parse_workbook
from fairproof.model.numbers import abridged
from fairproof.model.verdicts import InputError

_HEADERS = {
    "values": ("valuations", "instance", "costs", "valuation", "values", "value", "utilities", "utility"),
    "allocation": ("allocation", "allocations", "bundles"),
}
_EXPECTED = 'an instance under "valuations" or "costs", and an "allocation"'
_CHOOSE = "choose with --columns VALUES,ALLOCATION"
_TOO_LONG = f"it is longer than the limit of {MAX_BYTES >> 20} MiB"
_MOST_TITLES = 30  # lines above the header
_LONGEST_HEADER = 100_000  # characters
_SWALLOWED_ROW = re.compile(r"\n[^\n\[]*\[\[")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_COMMENT = re.compile(r"\s*(#|//) +[^\W\d][^\[{]*$")
_RULE = re.compile(r"[-:=]*")  # a blank cell, or the line under a header
_TOKEN = re.compile(r'[{}]|"(?:[^"\\]++|\\.)*+"|[^\s,\[\]{}"]+|"')


class Entry(NamedTuple):
    place: str
    content: object  # JSON text, fields by name, or the InputError that stands in their place
    size: int = 0  # in characters


def is_constraint(key: str) -> bool:
    """Weights count as one."""
    return key.lower() in ("weight", "entitlement") or key.lower().endswith(CONSTRAINTS)


def role_keys(keys: Sequence[str], columns: Sequence[str] | None) -> tuple[str, str, str | None]:
    """Which of the keys or headers stand for the instance, the allocation and the id."""

    def among(words: Sequence[str]) -> list[str]:
        return [key for key in keys if folded(key) in words]

    chosen = [among([folded(column)]) for column in columns or ()]
    for column, found in zip(columns or (), chosen, strict=True):
        if len(found) != 1:
            raise InputError(f"--columns: {abridged(column)} must stand once among {abridged(list(keys))}")
    if not chosen:
        chosen = [among(words) for words in _HEADERS.values()]
        if len(chosen[0]) > 1:  # "instance" may then be a label, and "costs" prices
            chosen[0] = among(["valuations"]) or [key for key in chosen[0] if folded(key) != "instance"]
        if not all(chosen):
            raise InputError(f"expected {_EXPECTED}, found {abridged(list(keys))}; for others, {_CHOOSE}")
        if several := next((found for found in chosen if len(found) > 1), None):
            raise InputError(f"any of {abridged(several)} could be meant; {_CHOOSE}")
    ids = chosen[2] if len(chosen) > 2 else among(["id"])
    return chosen[0][0], chosen[1][0], ids[0] if ids else None


def entries_in(
    path: str, columns: Sequence[str] | None, group_by: str | None, encoding: str | None, sheet: str | None
) -> Generator[Entry, None, None]:
    """The content tells the format. Only a workbook is held whole."""
    with ExitStack() as stack:
        try:
            if path == STANDARD_INPUT and sys.stdin is None:
                raise InputError("cannot read: it is closed")
            file: Any = sys.stdin.buffer if path == STANDARD_INPUT else stack.enter_context(open(path, "rb"))
            head = file.peek(4096)[:4096] if hasattr(file, "peek") else file.getvalue()[:4096]
            refuse_other_formats(head)
            if is_workbook(head):
                rows = parse_workbook(file.read(MAX_BYTES), sheet, "instance").rows
                yield from _table(iter(rows), columns, group_by, "row")
                return
            announced = announced_encoding(head)
            text = io.TextIOWrapper(file, announced or "utf-8", "surrogateescape")
            stack.callback(text.detach)  # standard input stays open
            yield from _text(_lines(text, encoding), columns, group_by)
        except OSError as error:
            raise InputError(f"cannot read: {error.strerror}") from None
        except UnicodeError as error:
            raise InputError(f"it is not text throughout ({error}); save it as UTF-8") from None


def _lines(text: io.TextIOWrapper, encoding: str | None) -> Iterator[str]:
    """A byte that fits no encoding stays escaped, so that it spoils only its own entry."""
    while line := text.readline(MAX_BYTES):
        if len(line) == MAX_BYTES:
            raise InputError(f"a line: {_TOO_LONG}")
        if not line.isascii():
            line = line.replace("\ufeff", "")  # also where files were joined
            if _ESCAPED_BYTE.search(line):
                try:
                    line = decode(line.encode(errors="surrogateescape"), encoding)
                except InputError as error:
                    if str(error).startswith("--encoding"):
                        raise
        yield "\n" if _COMMENT.match(line) else line.rstrip("\x1a")


def _entry(place: str, content: object, text: str) -> Entry:
    if not text.isascii() and _ESCAPED_BYTE.search(text):
        content = InputError("it is not UTF-8 text; name the code page with --encoding")
    return Entry(place, content, len(text))


def _text(lines: Iterator[str], columns: Sequence[str] | None, group_by: str | None) -> Iterator[Entry]:
    start, first = next(((k, line) for k, line in enumerate(lines, 1) if line.strip()), (1, ""))
    numbered = enumerate(chain([first], lines), start)
    if "\0" in first:
        raise InputError("it is not text; expected JSON Lines, CSV, TSV or xlsx")
    if first.strip() == "{" or re.match(r"\s*\[\s*($|[\[\]{])", first):
        return _objects(numbered)
    if first.lstrip().startswith("{") or not first:
        return _json_lines(numbered)
    head, marks = [first, *islice(lines, _MOST_TITLES)], "\t;,| "
    for k, line in enumerate(head):
        for mark in marks:
            if _is_header(
                next(csv.reader([line[:_LONGEST_HEADER]], delimiter=mark, skipinitialspace=True), []), columns
            ):
                _note_titles([x.strip() for x in head[:k] if x.strip(marks + "\n") and "sep=" not in x[:5]])
                return _table(_rows(chain(head[k:], lines), mark, start + k), columns, group_by)
    if any(line.lstrip().startswith('{"') for line in head):  # JSON Lines with a bad first line
        return _json_lines(enumerate(chain(head, lines), start))
    return _table(_rows(head, max(marks[:-1], key=first.count), start), columns, None)  # it says what lacks


def _note_titles(titles: Sequence[str]) -> None:
    if titles:
        notice(f"skipped what stands above the header: {abridged(titles)}")


def _json_lines(lines: Iterator[tuple[int, str]]) -> Iterator[Entry]:
    return (_entry(f"line {k}", line.rstrip(), line) for k, line in lines if line.strip())


def _objects(lines: Iterator[tuple[int, str]]) -> Iterator[Entry]:
    """The objects of a JSON list, or objects that each take several lines."""
    depth = start = size = count = 0
    pieces: list[str] = []
    is_open = False  # whether a list has begun and not ended
    for k, line in lines:
        begin = 0
        for token in _TOKEN.finditer(line):
            if token[0] == "{" and (depth := depth + 1) == 1:
                is_open |= "[" in line[begin : token.start()]
                start, begin, pieces, size = k, token.start(), [], 0
            elif not depth:
                raise InputError(f"line {k}: expected an object with {_EXPECTED}, found {abridged(token[0])}")
            elif token[0] == "}" and not (depth := depth - 1):
                text, begin, count = "".join([*pieces, line[begin : token.end()]]), token.end(), count + 1
                yield _entry(f"entry {count} on line {start}", text, text)
        if not depth:
            is_open = (is_open or "[" in line[begin:]) and "]" not in line[begin:]
            continue
        pieces.append(line[begin:])
        if (size := size + len(pieces[-1])) > MAX_BYTES:
            raise InputError(f"the object on line {start}: {_TOO_LONG}")
    if depth or is_open:
        raise InputError(f"it ends inside {f'the object on line {start}' if depth else 'the list'}")


def _rows(lines: Iterable[str], separator: str, start: int) -> Iterator[Row]:
    ended = False

    def watched() -> Iterator[str]:
        nonlocal ended
        yield from lines
        ended = True

    reader, line = csv.reader(watched(), delimiter=separator, skipinitialspace=True), start
    while True:
        usual = csv.field_size_limit(MAX_BYTES)
        try:
            cells = next(reader, None)
        except csv.Error as error:
            raise InputError(f"line {line}: not a valid table: {error}") from None
        finally:
            csv.field_size_limit(usual)
        if cells is None:
            return
        if ended:  # the cell has swallowed every later row
            raise InputError(f"line {line}: a quotation mark is never closed")
        if any(_SWALLOWED_ROW.search(cell) for cell in cells):
            notice(
                f"line {line}: a quoted cell runs to line {start + reader.line_num - 1}, and may hide rows"
            )
        yield Row(line, [cell.strip() for cell in cells])
        line = start + reader.line_num


def _is_header(row: Sequence[str], columns: Sequence[str] | None) -> bool:
    wanted = [[folded(column)] for column in columns] if columns else _HEADERS.values()
    cells = {folded(cell) for cell in row if len(cell) < 1000}
    return all(cells.intersection(words) for words in wanted)


def _table(
    rows: Iterator[Row], columns: Sequence[str] | None, group_by: str | None, unit: str = "line"
) -> Iterator[Entry]:
    above: list[Row] = []
    for start, header in islice(rows, _MOST_TITLES + 1):
        if _is_header(header, columns):
            _note_titles([" ".join(filter(None, row.cells)) for row in above])
            break
        above.append(Row(start, header))
    else:
        start, header = above[0]
    try:
        values, allocation, label = role_keys(header, columns)
        if twice := [cell for k, cell in enumerate(header) if cell and cell in header[:k]]:
            raise InputError(f"the header {abridged(twice[0])} is repeated")
    except InputError as error:
        raise InputError(f"{unit} {start}: {error}") from None
    used = (values, allocation, label, "")
    also_used = ("chores", folded(group_by or ""))
    unused = [x for x in header if x not in used and not is_constraint(x) and folded(x) not in also_used]
    notice(
        f"read instances from the column {abridged(values)}, and allocations from {abridged(allocation)}"
        + (f"; ignored {abridged(unused)}" if unused else "")
        + (" (for a summary of each value of one, pass --group-by)" if unused and group_by is None else "")
    )
    width = max(k for k, cell in enumerate(header, 1) if cell)
    for line, cells in rows:
        if cells == header or all(map(_RULE.fullmatch, cells)):
            continue
        content: object = {key: cell or None for key, cell in zip(header, cells, strict=False) if key}
        if len(cells) < width or any(cells[len(header) :]):
            content = InputError(
                f"the header has {width} cells, and this {unit} {len(cells)}; "
                "a matrix needs quotation marks around it"
            )
        elif beyond := [*filter(None, cells[width:])]:
            notice(f"{unit} {line}: ignored what stands beyond the last header: {abridged(beyond)}")
        yield _entry(f"{unit} {line}", content, "".join(cells))
