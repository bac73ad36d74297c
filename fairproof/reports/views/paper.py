"""The paper's statements beside what a folder says of them: which rests on which, and the errata."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fairproof.reports.views.certificates import Checked
from fairproof.reports.views.records import Line, Record
from fairproof.statements.catalog import BY_ID
from fairproof.statements.statement import Statement


class Erratum(NamedTuple):
    printed: Statement
    correction: str
    witnesses: list[Checked]


def recorded_lines(records: Sequence[Record]) -> dict[str, list[Line]]:
    """The results of `verify`, by statement."""
    lines: dict[str, list[Line]] = {}
    for line in (line for record in records if record.command == "verify" for line in record.lines):
        lines.setdefault(line.name, []).append(line)
    return lines


def errata(certificates: Sequence[Checked], recorded: Iterable[str]) -> list[Erratum]:
    """Of the statements that the folder speaks of.

    A witness is a confirmed counterexample to the printed form, at an α that the paper allows.
    """
    named = {*recorded, *(r.id for checked in certificates for r in checked.refutations)}

    def witnesses(id: str) -> list[Checked]:
        return [
            checked
            for checked in certificates
            if any(r.id == id and r.form == "printed" and r.in_range for r in checked.refutations)
        ]

    return [
        Erratum(s.printed, s.correction, witnesses(s.id))
        for s in BY_ID.values()
        if s.printed and s.correction and s.id in named
    ]
