"""HTML: one self-contained page for a folder, and the same tables for a result in a notebook."""

import json
import os
from functools import cache
from importlib.metadata import version

from jinja2 import Environment, PackageLoader, StrictUndefined

from checkers.interface import load
from fairproof.auditing.audits import Audit
from fairproof.certifying.certification import Certification
from fairproof.files.shapes import counted
from fairproof.files.writing import Json
from fairproof.model.atomic import write_atomically
from fairproof.reports.folders import Contents, read_folder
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
            of_the_paper=of_the_paper,
            errata=errata(certificates, recorded),
            version=version("fairproof"),
        )
    )


def report(folder: str | os.PathLike[str], out: str | os.PathLike[str] | None = None) -> str:
    """One self-contained page from the results and certificates below the folder, written to `out` if given.

    `checkers` checks each certificate now; saved results are shown as they were recorded. A rejected
    certificate or an unreadable file is shown on the page, and raises nothing. A folder with nothing to show
    raises InputError.
    """
    text = page(read_folder(folder, out))
    if out is not None:
        write_atomically(out, text)
    return text


def fragment(result: Json) -> str:
    """The `_repr_html_` of any command's result."""
    document: Json = load(json.dumps(result.to_json()).encode())  # floats become the decimals they print as
    record, contents = record_of(document["format"]["name"].removeprefix("fairproof-"), document), Contents()
    if isinstance(result, Certification):
        record.keep(result.certificate)
    if isinstance(result, Audit):
        for failure in result.failures:
            record.keep(failure.certificate)
    contents.add_record(record)
    return _templates().get_template("fragment.html").render(contents=contents)
