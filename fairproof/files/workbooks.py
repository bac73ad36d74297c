"""From an xlsx workbook to rows of cells."""

import io
import re
import warnings
import zipfile
from datetime import date, time, timedelta
from typing import Any
from xml.parsers import expat

from fairproof.files.grids import WORKBOOK, Grid, Row
from fairproof.files.labels import folded
from fairproof.files.limits import MAX_UNPACKED_BYTES, require_cells
from fairproof.files.notices import notice
from fairproof.files.numerals import DateCell
from fairproof.files.parsing import Numeral
from fairproof.model.numbers import abridged
from fairproof.model.verdicts import InputError

_LAST_ROW = 2**20  # Excel's own limit
_MAX_PARTS = 10_000
_UNCALCULATED = re.compile(rb"fullCalcOnLoad=.(1|true)")  # XlsxWriter then saves 0 for every formula
_FORMULA = re.compile(rb"[<:]f[\s/>]")
_HIDDEN = re.compile(rb"<(?:\w+:)?(row|col)\s(?=[^<>]*hidden=.(?:1|true))[^<>]*")
_MERGED = re.compile(rb"mergeCell\s+ref=.([A-Z0-9:]{1,30})")
_PROSE_TITLES = ("read me", "readme", "notes", "info", "about", "instructions")
_USUAL_TITLES = {
    "instance": ("instance", "valuations", "values"),
    "allocation": ("allocation", "allocations", "bundles"),
}


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def parse_workbook(data: bytes, sheet: str | None, content: str) -> Grid:
    """`content` is "instance" or "allocation"."""
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            archive = _unpacked(data)
            book = load_workbook(archive, read_only=True, data_only=True, keep_links=False)
            chosen = _chosen(book.worksheets, sheet, content)
            with zipfile.ZipFile(archive) as parts:
                settings = b"".join(parts.read(x) for x in parts.namelist() if x.endswith("workbook.xml"))
                xml = parts.read(chosen._worksheet_path)  # read-only mode tells nothing of the layout
            _require_order(xml)
            chosen._shared_strings = dict(enumerate(chosen._shared_strings))  # or -1 would be the last one
            rows, valueless = _rows(chosen, zero_is_no_value=bool(_UNCALCULATED.search(settings)))
            _warn_of_layout(xml, rows)
            if valueless and _FORMULA.search(xml):
                formulas = load_workbook(archive, read_only=True, keep_links=False)
                _refuse_unsaved_formulas(formulas[chosen.title], valueless)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part causes
        raise InputError(f"not a readable xlsx workbook: {abridged(str(error))}") from None
    if not rows:
        raise InputError(f"the sheet {abridged(chosen.title)} is empty")
    width = max(len(row.cells) for row in rows)
    require_cells(width * len(rows))
    return Grid([Row(line, cells + [""] * (width - len(cells))) for line, cells in rows], WORKBOOK)


def _unpacked(data: bytes) -> io.BytesIO:
    """A copy without compression, in which no part is longer than it claimed to be."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(copy, "w") as plain:
        parts = packed.infolist()
        if len(parts) > _MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES >> 20} MiB or {_MAX_PARTS:,} parts"
            raise InputError(f"unpacked, the workbook is beyond the limit of {limit}")
        if "[Content_Types].xml" not in packed.namelist():
            raise InputError("it is a zip archive, but not an xlsx workbook; save it as xlsx or as CSV")
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("the workbook is compressed in a way that xlsx does not allow")
            with packed.open(part) as file:
                xml = file.read(part.file_size)
            if b"<!ENTITY" in xml.replace(b"\0", b""):
                raise InputError("the workbook defines XML entities, which xlsx does not allow")
            plain.writestr(part.filename, xml)
    return copy


def _chosen(sheets: list[Any], wanted: str | None, content: str) -> Any:
    flag = "--sheet" if content == "instance" else "--allocation-sheet"
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs state them wrongly
    if wanted is not None:
        found = [sheet for sheet in sheets if folded(sheet.title) == folded(wanted)]
        if not found:
            titles = abridged([sheet.title for sheet in sheets])
            raise InputError(f"{flag}: there is no sheet called {abridged(wanted)}, only {titles}")
        return found[0]
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    used = [sheet for sheet in visible if len(visible) == 1 or _is_used(sheet)] or visible[:1]
    if len(used) == 1:
        return used[0]
    titled = [sheet for sheet in used if folded(sheet.title) in _USUAL_TITLES[content]]
    titled = titled or [sheet for sheet in used if folded(sheet.title) not in _PROSE_TITLES]
    if len(titled) != 1:
        titles = abridged([sheet.title for sheet in used])
        raise InputError(f"the {content} could be on any of the sheets {titles}; name one with {flag}")
    notice(f"read the sheet {abridged(titled[0].title)}; for another, pass {flag}")
    return titled[0]


def _is_used(sheet: Any) -> bool:
    rows = zip(range(_LAST_ROW), sheet.iter_rows(values_only=True), strict=False)
    return any(row.count(None) < len(row) for _, row in rows)


def _require_order(xml: bytes) -> None:
    """openpyxl silently drops a row or a cell that is repeated or comes late."""
    from openpyxl.utils import coordinate_to_tuple
    from openpyxl.xml.constants import SHEET_MAIN_NS

    row = column = 0

    def advance(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        address = attributes.get("r")
        if tag == f"{SHEET_MAIN_NS} row":
            r, c = int(float(address)) if address else row + 1, 0
            kind, is_in_order = "row", r > row
        elif tag == f"{SHEET_MAIN_NS} c":
            r, c = coordinate_to_tuple(address) if address else (row, column + 1)
            kind, is_in_order = "cell", c > column and (r == row if column else r >= row)
        else:
            return
        if not is_in_order:
            raise InputError(f"the sheet is damaged: {kind} {str(address)[:20]} is repeated or out of order")
        if r > _LAST_ROW:
            raise InputError(f"the sheet has more than the limit of {_LAST_ROW:,} rows")
        row, column = r, c

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = advance
    parser.Parse(xml, True)


def _rows(sheet: Any, *, zero_is_no_value: bool) -> tuple[list[Row], set[tuple[int, int]]]:
    """The rows that are not blank, and the cells that are present without a saved value."""
    from openpyxl.cell.read_only import EMPTY_CELL

    rows, valueless, count = [], set(), 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells)
        require_cells(count)
        texts = ["" if cell is EMPTY_CELL else _text(cell.value) for cell in cells]
        if "" in texts:
            present = (cell for cell in cells if cell is not EMPTY_CELL)
            valueless |= {(x.row, x.column) for x in present if x.value is None and x.data_type != "str"}
        if zero_is_no_value and "0" in texts:
            valueless |= {(line, k) for k, text in enumerate(texts, 1) if text == "0"}
        if any(texts):
            rows.append(Row(line, texts))
    return rows, valueless


def _warn_of_layout(xml: bytes, rows: list[Row]) -> None:
    """What the user sees in a spreadsheet program is not what is read."""

    def attribute(name: bytes, tag: bytes) -> int:
        found = re.search(rb"\s" + name + rb"=.(\d{1,9})", tag)
        return int(found[1]) if found else 0

    tags = [(found[1], found[0]) for found in _HIDDEN.finditer(xml)] if b"hidden" in xml else []
    lines = {attribute(b"r", tag) for kind, tag in tags if kind == b"row"}
    if hidden := [row.line for row in rows if row.line in lines]:
        notice(f"hidden rows are read too: {abridged(hidden)}")
    spans = [range(attribute(b"min", x), attribute(b"max", x) + 1) for kind, x in tags if kind == b"col"]
    filled = {k for row in rows for k, cell in enumerate(row.cells, 1) if cell} if spans else set()
    if hidden := [k for k in sorted(filled) if any(k in span for span in spans)]:
        notice(f"hidden columns are read too: {abridged(hidden)}; to leave them out, choose with --columns")
    if merged := _MERGED.search(xml):
        notice(f"merged cells, such as {merged[1].decode()}, count only in their first cell")


def _text(value: object) -> str:
    if isinstance(value, date | time | timedelta):
        return DateCell(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Numeral(repr(value).removesuffix(".0"))
    return "" if value is None else str(value).replace("\u200b", "").strip()


def _refuse_unsaved_formulas(sheet: Any, valueless: set[tuple[int, int]]) -> None:
    sheet.reset_dimensions()
    for cells in sheet.iter_rows():
        for cell in cells:
            if cell.data_type == "f" and (cell.row, cell.column) in valueless:
                raise InputError(
                    f"cell {cell.coordinate}: the formula has no saved value, or only the 0 of a program "
                    "that does not calculate; recalculate the workbook in a spreadsheet program and save it"
                )
