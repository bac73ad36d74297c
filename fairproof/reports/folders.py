"""Reading a folder for `report`. Its files are untrusted, and each is accounted for."""

import os
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from checkers.interface import MAX_BYTES, Failure, load
from fairproof.files.shapes import counted
from fairproof.files.writing import Json, format_field
from fairproof.model.verdicts import InputError, Verdict
from fairproof.reports.text import printable
from fairproof.reports.views.certificates import Checked, anchor_of, check_certificate
from fairproof.reports.views.records import READERS, Record, record_of

_ENDINGS = (".json", ".result")
_HEAD = 4096  # bytes by which a file under another name is known for ours
_FROM_PYTHON = "in Python, give report the result itself, or a list of results, in place of a folder"
_WRONG_SHAPE = (ArithmeticError, AttributeError, Failure, LookupError, TypeError, ValueError)


class _Unreadable(Exception):
    pass


@dataclass
class Contents:
    name: str = ""
    records: list[Record] = field(default_factory=list)
    certificates: dict[str, Checked] = field(default_factory=dict)  # by anchor
    unreadable: dict[str, str] = field(default_factory=dict)  # the reason, by path
    other: list[str] = field(default_factory=list)  # neither results nor certificates

    def add_certificate(self, document: Json, source: str) -> None:
        if (anchor := anchor_of(document)) not in self.certificates:
            self.certificates[anchor] = check_certificate(document)
        self.certificates[anchor].sources.append(source)

    def add_record(self, record: Record) -> None:
        self.records.append(record)
        for document in record.certificates.values():
            self.add_certificate(document, record.source)

    @property
    def counts(self) -> Counter[str]:
        return Counter(checked.status for checked in self.certificates.values())

    @property
    def verdict(self) -> Verdict:
        """Of the certificates, where a true counterexample holds. Recorded verdicts do not count."""
        if self.counts["rejected"]:
            return Verdict.REFUTED
        return Verdict.UNDECIDED if self.counts["unchecked"] or self.unreadable else Verdict.HOLDS

    def to_json(self) -> Json:
        return {
            "format": format_field("report"),
            "verdict": self.verdict.value,
            "certificates": [checked.to_json() for checked in self.certificates.values()],
            "results": [{"path": r.source, "command": r.command, "verdict": r.verdict} for r in self.records],
            "unreadable": [{"path": path, "reason": reason} for path, reason in self.unreadable.items()],
            "other": self.other,
        }


def _document(path: Path) -> Json:
    """None for a file that neither its name nor its beginning marks as ours."""
    try:
        if not path.is_file():
            raise _Unreadable("it is not a regular file, or is a link to a folder")
        with path.open("rb") as file:
            head = file.read(_HEAD)
            ours = head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and b'"fairproof-' in head
            if path.suffix.lower() not in _ENDINGS and (not ours or b'"fairproof-journal"' in head):
                return None
            return load(head + file.read(MAX_BYTES))
    except OSError as error:
        raise _Unreadable(error.strerror) from None
    except Failure as failure:
        raise _Unreadable(str(failure)) from None


def _add_file(contents: Contents, path: Path, source: str) -> None:
    document = _document(path)
    header = document.get("format") if isinstance(document, dict) else None
    kind = str(header.get("name")).removeprefix("fairproof-") if isinstance(header, dict) else None
    if kind == "certificate" or (isinstance(document, dict) and "claims" in document):
        contents.add_certificate(document, source)
    elif kind in READERS:
        if header != format_field(kind):
            raise _Unreadable(f"it is a result of {kind} in an unknown version of the format")
        try:
            record = record_of(kind, document, source)
        except _WRONG_SHAPE as error:
            cause = f"it lacks the field {error}" if isinstance(error, KeyError) else str(error)
            raise _Unreadable(f"it is not a result as {kind} writes it: {cause}") from None
        contents.add_record(record)
    elif path.suffix == ".result":
        raise _Unreadable("it is no result of a command that a report shows")
    else:
        contents.other.append(source)


def require_page_name(out: object) -> None:
    """So that the page replaces no result."""
    is_page = isinstance(out, str | os.PathLike) and Path(out).suffix.lower() in (".html", ".htm")
    if out is not None and not is_page:
        raise InputError(f"--out: {out} must be a file whose name ends in .html")


def read_folder(folder: str | os.PathLike[str], out: str | os.PathLike[str] | None = None) -> Contents:
    """Every file below the folder, with each certificate checked. `out` is where the page will go."""
    if not os.path.isdir(folder):
        cause = "it is not a folder" if os.path.exists(folder) else f"no such folder; {_FROM_PYTHON}"
        raise InputError(f"{folder}: {cause}")
    require_page_name(out)
    contents, errors = Contents(Path(folder).resolve().name), list[OSError]()
    paths = [
        Path(top, name)
        for top, folders, files in os.walk(folder, onerror=errors.append)
        for name in (*files, *(name for name in folders if os.path.islink(Path(top, name))))
    ]
    contents.unreadable = {os.path.relpath(error.filename, folder): str(error.strerror) for error in errors}
    for path in sorted(paths):
        if out is None or os.path.abspath(path) != os.path.abspath(out):
            try:
                _add_file(contents, path, source := path.relative_to(folder).as_posix())
            except _Unreadable as reason:
                contents.unreadable[source] = str(reason)
    if not contents.records and not contents.certificates:
        advice = "; ".join(f"{path} cannot be read: {reason}" for path, reason in contents.unreadable.items())
        advice = advice or f"verify, search, frontier and audit leave theirs with --out DIR; {_FROM_PYTHON}"
        raise InputError(f"{folder}: it holds no result and no certificate; {advice}")
    return contents


def folder_text(contents: Contents, out: Path) -> str:
    lines = [
        f"{checked.status}: {', '.join(checked.sources)}: {checked.problems[0]}"
        for checked in contents.certificates.values()
        if checked.problems
    ]
    lines += [f"unreadable: {path}: {reason}" for path, reason in contents.unreadable.items()]
    lines.append(
        f"Wrote {out}: {contents.counts['confirmed']} of "
        f"{counted(len(contents.certificates), 'certificate')} confirmed; "
        f"{counted(len(contents.records), 'result')} shown as recorded, not rechecked."
    )
    return "\n".join(map(printable, lines))
