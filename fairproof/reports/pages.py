"""HTML: one self-contained page for a folder or some results, and the same tables in a notebook."""

import json
import os
from collections.abc import Sequence
from functools import cache
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined

from checkers.interface import load
from fairproof.auditing.audits import Audit
from fairproof.certifying.batch_results import Batch
from fairproof.certifying.certification import Certification
from fairproof.files.shapes import counted
from fairproof.files.writing import Json
from fairproof.model.atomic import write_atomically
from fairproof.model.judged import Judged
from fairproof.model.numbers import abridged
from fairproof.model.verdicts import InputError
from fairproof.reports.folders import Contents, read_folder, require_page_name
from fairproof.reports.text import printable
from fairproof.reports.views.paper import errata, recorded_lines
from fairproof.reports.views.records import record_of
from fairproof.statements.catalog import BY_ID

_LONGEST_TEXT = 1000  # characters
_WORST_FIRST = ("rejected", "unchecked", "confirmed")


def _as_text(value: object) -> object:
    """Whatever a template prints is cut short and loses its control characters, before it is escaped."""
    if not isinstance(value, str) or hasattr(value, "__html__"):
        return value
    return printable(value if len(value) <= _LONGEST_TEXT else value[:_LONGEST_TEXT] + "… (abridged)")


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("fairproof.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_as_text,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(counted=counted, statements=BY_ID)
    return environment


def page(contents: Contents) -> str:
    certificates = sorted(contents.certificates.values(), key=lambda c: _WORST_FIRST.index(c.status))
    recorded = recorded_lines(contents.records)
    of_the_paper = any(name in BY_ID and not BY_ID[name].is_users for name in recorded)
    return (
        _templates()
        .get_template("page.html")
        .render(
            contents=contents,
            certificates=certificates,
            recorded=recorded,
            disputed=[
                name
                for name, lines in recorded.items()
                if {"holds", "refuted"} <= {x.verdict for x in lines if x.cells[0] == "yours"}
            ],
            of_the_paper=of_the_paper,
            errata=errata(certificates, recorded),
            version=version("fairproof"),
        )
    )


def _contents_of(results: Sequence[Json], name: str = "") -> Contents:
    """With a name, as on a page, the results are numbered in place of the files that they would be in."""
    contents = Contents(name)
    for k, result in enumerate(results, 1):
        document: Json = load(json.dumps(result.to_json()).encode())  # floats become decimals, as printed
        command = document["format"]["name"].removeprefix("fairproof-")
        record = record_of(command, document, name and f"result {k}")
        if isinstance(result, Certification):
            record.keep(result.certificate)
        for failure in result.failures if isinstance(result, Audit) else ():
            record.keep(failure.certificate)
        contents.add_record(record)
        if isinstance(result, Batch):  # a notebook has room for the failures only
            for entry in (name and result.results) or result.failures:
                if entry.certificate:
                    source = ", ".join(filter(None, [record.source, entry.place, entry.group]))
                    contents.add_certificate(entry.certificate, source)
    return contents


def report(
    folder: str | os.PathLike[str] | Judged | Sequence[Judged], out: str | os.PathLike[str] | None = None
) -> str:
    """One self-contained page from the results and certificates below the folder, written to `out` if given.

    In place of the folder, give the result of any command's function, or a list of such results.
    `checkers` checks each certificate now; results are shown as they were recorded. A rejected certificate
    or an unreadable file is shown on the page, and raises nothing. Nothing to show is an InputError.
    """
    if isinstance(folder, str | os.PathLike):
        contents = read_folder(folder, out)
    else:
        results = folder if isinstance(folder, list | tuple) and folder else [folder]
        if others := [x for x in results if not isinstance(x, Judged)]:
            raise InputError(f"expected a folder, a result or a list of results, found {abridged(others[0])}")
        require_page_name(out)
        contents = _contents_of(results, counted(len(results), "result"))
    text = page(contents)
    if out is not None:
        write_atomically(out, text)
    return text


def fragment(result: Judged) -> str:
    """The `_repr_html_` of any command's result."""
    return _templates().get_template("fragment.html").render(contents=_contents_of([result]))
