"""A certificate as `checkers` judges it now. Nothing that a rejected one claims is shown as a finding."""

import hashlib
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import checkers
from checkers.interface import OutOfWork, Viewer
from fairproof.files.writing import Json
from fairproof.model.instance import Instance
from fairproof.reports.views.runs import Run, runs_of
from fairproof.reports.views.tables import Marks, Table, Values, table_of
from fairproof.searching.conjectures import Conjecture, claim_words

_STATUS = {0: "confirmed", 1: "rejected", 2: "rejected", 3: "unchecked"}
_MOST_INEQUALITIES = 6
_LESS = {  # of a rival's goods, and of one's own chores
    "ef": ("", ""),
    "ef1": (" without its best good", " without her worst chore"),
    "efx": (" without some good", " without some chore"),
    "efx+": (" without some good that she values", " without some chore that costs her something"),
}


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


def _conjecture(claim: Json) -> str:
    words = claim_words(*(_listed(claim.get(kind, ())) for kind in Conjecture._fields))
    limits = [key for key in ("chores", "identical", "positive") if claim.get(key)]
    limits += [f"weights {':'.join(map(str, claim['weights']))}"] if "weights" in claim else []
    return f"{words}, at {claim['agents']}×{claim['goods']} ({', '.join(['additive', *limits])})"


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
        if claim["claim"] == "conjecture":
            return f"Proof that {_conjecture(claim)}" + (", and further claims" if len(claims) > 1 else "")
        if claim["claim"] == "no-allocation":
            return f"An instance with no allocation that is {_listed(claim['properties'])}"
    if false := [claim for claim in claims if claim.get("holds") is False]:
        return f"An allocation that is not {_listed(false).replace(',', ', nor ')}"
    true = [claim for claim in claims if claim.get("holds") and claim["claim"] != "statement"]
    if true:
        return f"An allocation that is {_listed(true)}"
    has_inequalities = any(claim["claim"] == "inequality" for claim in claims)
    return "Inequalities that are true of one instance" if has_inequalities else "Claims about one instance"


def values_of(read: Viewer) -> Values:
    weights = tuple(Fraction(w, sum(read.weights)) for w in read.weights)
    names = Instance((), read.agent_names or None, read.good_names or None, read.chores, weights or None)
    return Values(names, read.n, read.m, read.additive, read.value)


def violation_marks(read: Viewer, name: str, raw_factor: Json) -> Marks | None:
    """Who envies whom, or covets which unallocated good, by more than the factor allows."""
    if not (A := read.allocation()) or not (found := read.envy(name, raw_factor)):
        return None
    (factor, own, seen, where), names = found, values_of(read).names
    roles = {(i := where["agent"]): "envies"}
    theirs, hers = _LESS.get(name, ("", ""))
    if "good" in where:
        bundle, what = frozenset({where["good"]}), f"{names.good_name(where['good'])}, which nobody holds,"
    else:
        roles[j := where["rival"]] = "envied"
        bundle, what = A[j], f"the bundle of {names.agent_name(j)}{'' if read.chores else theirs}"
    what += ", scaled by their weights," if read.weights else ""
    has, sees = (
        (f"bears {own}{hers}", f"would cost her {seen}")
        if read.chores
        else (f"has {own}", f"is worth {seen} to her")
    )
    sentence = f"Not {name} with factor {factor}: {names.agent_name(i)} {has}; {what} {sees}."
    return Marks(roles, {i: [bundle]}, sentence)


def _marks(read: Viewer, document: Json) -> Marks:
    """A violated property, or else the values on the larger side of the inequalities against a statement."""
    for claim in (claim for claim in document["claims"] if claim.get("holds") is False):
        name, factor = claim["claim"], claim.get("factor", 1)
        if name == "statement":
            name = claim["part"]
            factor = document.get("alpha", 1) if name in ("efx", "separated") else 1
        if marks := violation_marks(read, name, factor):
            return marks
    marks, inequalities = Marks(), [claim for claim in document["claims"] if claim["claim"] == "inequality"]
    for claim in inequalities[:_MOST_INEQUALITIES]:
        for i, goods in chain.from_iterable(term["values"] for term in claim["right"]):
            marks.compared.setdefault(i, []).append(frozenset(goods))
    return marks


def _describe(checked: Checked, document: Json) -> None:
    read, claims = Viewer(document) if "instance" in document else None, document["claims"]
    checked.refutations = [
        Refutation(c["id"], c["form"], c["part"], read.alpha_in_range(c["id"]))
        for c in claims
        if read and c["claim"] == "statement" and not c["holds"]
    ]
    checked.headline = _headline(claims, checked.refutations)
    if read:
        values, holding = values_of(read), "allocation" if "allocation" in document else "start"
        checked.table = table_of(values, read.allocation(holding), _marks(read, document), holding)
        checked.runs = runs_of(values.names, read, document["run"]) if "run" in document else []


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
