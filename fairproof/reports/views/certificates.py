"""A certificate as `checkers` judges it now. Nothing that a rejected one claims is shown as a finding."""

import hashlib
from dataclasses import dataclass, field
from typing import NamedTuple

import checkers
from checkers.certificate import Certificate
from checkers.failures import OutOfWork
from checkers.reading import non_negative
from checkers.statements import outside_range
from checkers.statements.table import STATEMENTS
from checkers.work import Work
from fairproof.files.writing import Json
from fairproof.reports.views.runs import Run, runs_of
from fairproof.reports.views.tables import Marks, Table, inequality_marks, value_table, violation_marks

_STATUS = {0: "confirmed", 1: "rejected", 2: "rejected", 3: "unchecked"}


class Refutation(NamedTuple):
    id: str
    form: str
    part: str
    in_range: bool  # if not, α is beyond the statement's, and the paper is not contradicted


@dataclass
class Checked:
    anchor: str
    status: str
    established: list[str]
    problems: list[str]
    notes: dict[str, str]  # the file's own words, which nothing checks
    headline: str = "Certificate"
    sources: list[str] = field(default_factory=list)
    refutations: list[Refutation] = field(default_factory=list)
    table: Table | None = None
    runs: list[Run] = field(default_factory=list)
    too_large_to_show: bool = False

    def to_json(self) -> Json:
        return {key: getattr(self, key) for key in ("sources", "status", "established", "problems")}


def anchor_of(document: Json) -> str:
    """The same for each copy of a certificate."""
    return "c" + hashlib.sha256(repr(document).encode()).hexdigest()[:32]


def _listed(properties: Json) -> str:
    return ",".join(
        p["claim"] + (f":{p['factor']}" if p.get("factor", 1) not in (1, "1") else "") for p in properties
    )


def _headline(claims: list[Json], refutations: list[Refutation]) -> str:
    """From the confirmed claims, as the title in a file's notes could say anything."""
    if refutations:
        id, form, part, in_range = refutations[0]
        return (
            f"Counterexample to {id}, part {part} ({form} form{'' if in_range else ', α beyond its range'})"
        )
    for claim in claims:
        if claim["claim"] == "proof":
            return f"Proof of {claim['id']} at {claim['agents']}×{claim['goods']}"
        if claim["claim"] == "no-allocation":
            return f"An instance with no allocation that is {_listed(claim['properties'])}"
    if false := [claim for claim in claims if claim.get("holds") is False]:
        return f"An allocation that is not {_listed(false).replace(',', ', nor ')}"
    true = [claim for claim in claims if claim.get("holds") and claim["claim"] != "statement"]
    return f"An allocation that is {_listed(true)}" if true else "Claims about one instance"


def _marks(certificate: Certificate, document: Json) -> Marks:
    claims = document["claims"]
    for claim in claims if "allocation" in document else ():
        name, factor = claim["claim"], claim.get("factor", 1)
        if claim.get("holds") is not False:
            continue
        if name == "statement":
            name = claim["part"]
            factor = document.get("alpha", 1) if name in ("efx", "separated") else 1
        if marks := violation_marks(certificate, name, non_negative(factor, "a factor", certificate.work)):
            return marks
    return inequality_marks([claim for claim in claims if claim["claim"] == "inequality"])


def _describe(checked: Checked, document: Json) -> None:
    certificate, claims = Certificate(document, Work(checkers.DEFAULT_WORK_LIMIT)), document["claims"]
    checked.refutations = [
        Refutation(c["id"], c["form"], c["part"], not outside_range(certificate, STATEMENTS[c["id"]]))
        for c in claims
        if c["claim"] == "statement" and not c["holds"]
    ]
    checked.headline = _headline(claims, checked.refutations)
    if "instance" in document:
        holding = "allocation" if "allocation" in document else "start"
        A = certificate.read_allocation(document, holding)
        checked.table = value_table(certificate.instance, A, _marks(certificate, document), holding)
    if "run" in document:
        checked.runs = runs_of(certificate, document["run"])


def check_certificate(document: Json) -> Checked:
    report = checkers.check(document, work_limit=checkers.DEFAULT_WORK_LIMIT)
    notes = document.get("notes") if isinstance(document, dict) else None
    words = {key: x for key, x in notes.items() if isinstance(x, str)} if isinstance(notes, dict) else {}
    checked = Checked(
        anchor_of(document), _STATUS[report.exit_code], report.established, report.problems, words
    )
    if checked.status == "confirmed":
        try:
            _describe(checked, document)
        except OutOfWork:
            checked.too_large_to_show = True
    return checked
