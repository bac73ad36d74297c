"""A command's `--json` document, as it was recorded. Only the certificates in it can be checked again."""

from base64 import b64encode
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from checkers.interface import Viewer
from fairproof.files.writing import Json, format_field
from fairproof.model.verdicts import Verdict
from fairproof.reports import frontiers, statements
from fairproof.reports.audits import domain_text, failure_heading, worst_text
from fairproof.reports.batches import with_direction
from fairproof.reports.plots import can_plot, frontier_svg
from fairproof.reports.searches import best_factor_words, claim_with_factor, trust_words
from fairproof.reports.views.certificates import anchor_of, values_of, violation_marks
from fairproof.reports.views.tables import Table, table_of
from fairproof.searching.conjectures import Conjecture
from fairproof.verifying.results import evidence_kind

_MOST_NAMED = 3


class Line(NamedTuple):
    """A statement, a property or a point."""

    name: str
    verdict: str
    cells: list[str]
    notes: list[str]
    anchor: str | None = None  # of its certificate
    group: str | None = None
    marks: str = ""  # beside its verdict; the record's caveats explain them


@dataclass
class Record:
    title: str
    scope: str
    facts: list[str] = field(default_factory=list)
    columns: tuple[str, ...] = ()  # the heading of the names, then those of the cells
    lines: list[Line] = field(default_factory=list)
    failures: list[tuple[str, Table]] = field(default_factory=list)
    certificates: dict[str, Json] = field(default_factory=dict)  # by anchor
    plot: str | None = None  # SVG in base 64: as an image, it can neither run nor load anything
    command: str = ""
    verdict: str = ""
    source: str = ""
    only_measured: bool = False  # nothing was required, so its verdict of holds claims nothing
    group_by: str | None = None  # the heading of the lines' groups
    answers: list[tuple[str, str]] = field(default_factory=list)  # a verdict and a sentence for each group
    caveats: list[str] = field(default_factory=list)  # shown wherever the verdict is

    @property
    def badge(self) -> str:
        return "measured" if self.only_measured and self.verdict == "holds" else self.verdict

    def keep(self, certificate: Json) -> str | None:
        if certificate is None:
            return None
        self.certificates[anchor := anchor_of(certificate)] = certificate
        return anchor


def _verdict(entry: Json) -> str:
    return Verdict(entry["verdict"]).value


def _texts(listed: Json) -> list[str]:
    return [str(text) for text in listed if text]


def _named(results: list[Json]) -> str:
    return (
        ", ".join(str(r["id"]) for r in results) if len(results) <= _MOST_NAMED else f"{len(results)} of them"
    )


def _verify(document: Json) -> Record:
    by_verdict = {v.value: [r for r in document["results"] if _verdict(r) == v] for v in Verdict}
    title = "Statements: " + "; ".join(f"{_named(some)} ({v})" for v, some in by_verdict.items() if some)
    scopes = dict.fromkeys(
        f"{statements.scopes_text(r)} ({evidence_kind(r['engine'], r['verdict'])})"
        if r["verdict"] == Verdict.HOLDS
        else statements.scopes_text(r)
        for r in document["results"]
    )
    kinds = ", ".join(dict.fromkeys(evidence_kind(r["engine"], "holds") for r in by_verdict["holds"]))
    in_rows = "in each statement's row" + f" ({kinds})" * bool(kinds)
    record = Record(title, "; ".join(scopes) if len(scopes) <= _MOST_NAMED else in_rows)
    for mark, (applies, words) in statements.MARKS.items():
        if marked := [*filter(applies, document["results"])]:
            record.caveats.append(f"{mark} {_named(marked)}: {words.format(details='the row')}")
    record.columns = ("statement", "form", "scope", "evidence")
    if any(r["engine"] == "inductive" for r in document["results"]):
        record.facts.append("A sketch is a proof by hand with machine-checked steps, and no machine proof.")
    if any(r["engine"] == "coq" for r in document["results"]):
        record.facts.append(
            "Coq's theorems are about the algorithms as Spec.v defines them. The Python code is only tested "
            "against those definitions. Making this page did not run Coq again."
        )
    if skipped := _texts(document.get("skipped", ())):
        record.facts.append(statements.skipped_text(skipped))
    for r in document["results"]:
        cells = [str(r["form"]), statements.scopes_text(r), statements.evidence_text(r)]
        notes = _texts([r["form"] == "yours" and r.get("title") and f"It says: {r['title']}", *r["notes"]])
        anchor = record.keep(r["certificate"])
        record.lines.append(
            Line(str(r["id"]), _verdict(r), cells, notes, anchor, marks=statements.marks_of(r))
        )
    return record


def _frontier(document: Json) -> Record:
    title = "The frontier: the worst ratio of the best α-EFX Nash welfare to the optimum"
    record = Record(
        title, frontiers.scope_text(document["scope"]), columns=("α", "lower", "upper", "gap", "1/(1+α)", "")
    )
    points = [p | {"lower": float(p["lower"]), "upper": float(p["upper"])} for p in document["points"]]
    for p in points:
        if not 0 <= p["lower"] <= p["upper"] <= 1:
            raise ValueError("the bounds of a point are not in order between 0 and 1")
        _, alpha, *cells = frontiers.point_row(p)
        cells.append("")  # the certificate's column
        record.lines.append(
            Line(str(alpha), _verdict(p), cells, _texts([p["note"]]), record.keep(p["certificate"]))
        )
    record.facts.append(
        "Each lower bound is a solver's proof for this size, and each upper bound an instance. "
        f"A point holds when they are within {document['tolerance']}."
    )
    if can_plot():
        record.plot = b64encode(frontier_svg(document | {"points": points}).encode()).decode()
    else:
        record.facts.append(
            "There is no plot, as that needs matplotlib; in the checkout, run: pip install '.[plot]'"
        )
    return record


def _search(document: Json) -> Record:
    lists = (document["conjecture"].get(kind, ()) for kind in Conjecture._fields)
    scope, best = document["scope"], document.get("best")
    limits = [
        key if x is True else f"{key}: {','.join(map(str, x)) if isinstance(x, list) else x}"
        for key, x in scope.items()
        if x and key not in ("agents", "goods")
    ]
    refuted, sizes = document["verdict"] == "refuted", document.get("sizes", ())
    covered = [f"{size['agents']}×{size['goods']}" for size in ([scope] if refuted or not sizes else sizes)]
    claim = claim_with_factor(lists, _verdict(document), best)
    record = Record(f"The {claim}", ", ".join([*covered, *limits]))
    by_size = "; ".join(f"{size['agents']}×{size['goods']} {_verdict(size)}" for size in sizes)
    methods = " and ".join(map(str, document.get("proved_by") or [document["method"]]))
    record.facts = _texts([best and best_factor_words(best), f"Method: {methods}."])
    record.caveats = _texts(str(document.get("note") or "").split(". "))
    record.facts += [f"By size: {by_size}."] if sizes and not best else []
    # With a witness, the cases are only those that its search had got to.
    if (cases := document.get("cases")) and (cases["closed"] or cases["left"]) and "instance" not in document:
        record.facts.append(f"Cases closed: {len(cases['closed'])}; left: {len(cases['left'])}.")
    if document.get("checked") is True:  # as recorded: the certificate is another file, and is judged there
        record.facts.append("The search saved its proof as a certificate of its own.")
    elif "checked" in document:
        record.facts.append(trust_words(False, document.get("why_no_proof"), best and best["holds"]))
    record.keep(document.get("certificate"))
    record.keep(document.get("full_size"))
    return record


def _failure(failure: Json, label: str) -> tuple[str, Table]:
    parts = {key: failure[key] for key in ("instance", "allocation") if failure[key] is not None}
    version = 2 if isinstance(failure["instance"], dict) else 1  # it has costs or weights
    read = Viewer({"format": format_field("certificate", version), **parts})
    marks = None
    if failure["kind"] == "violation":
        name, _, factor = failure["cause"].partition(":")
        marks = violation_marks(read, name, factor or 1)
    return label + failure_heading(failure), table_of(values_of(read), read.allocation(), marks, "allocation")


def _audit(document: Json) -> Record:
    title = f"Audit: {document['program']} is {','.join(document['require'])}"
    record = Record(title, f"{domain_text(document['scope'])}; {document['evidence']}")
    if proof := document["proof"]:
        beyond = f" beyond ints up to {top:,}" if (top := proof.get("integers_up_to")) else ""
        if proof["rounding"]:
            record.caveats.append(f"The rounding of floats in {proof['rounding']} is not covered{beyond}")
        record.facts = _texts([f"Paths closed: {proof['paths_closed']}.", *proof["obstacles"]])
    else:
        record.facts = _texts([f"Instances tried: {sum(document['tried'].values())}.", worst_text(document)])
    if document.get("partial") and "complete" not in document["require"]:
        record.caveats.append("Some outputs leave goods unallocated, and complete was not required")
    record.facts += [
        f"Undecided on {count} of the instances: {what}." for what, count in document["undecided"].items()
    ]
    record.failures = [_failure(failure, "") for failure in document["failures"]]
    record.failures += [_failure(failure, "did not replay, ") for failure in document["flaky"]]
    return record


def _allocate(document: Json) -> Record:
    record = Record(f"Allocation at α = {document['alpha']}", "this instance")
    guarantees = ", ".join(document.get("guarantees", ()))
    record.facts = _texts([document["reason"], guarantees and f"Guarantees: {guarantees}."])
    record.facts += _texts([*document.get("notes", ()), *document["assumptions"]])
    if not record.keep(document.get("certificate")) and (A := document["allocation"]):
        bundles = A.items() if isinstance(A, dict) else ((f"agent {i}", goods) for i, goods in enumerate(A))
        record.facts += [
            f"{agent} gets {{{', '.join(map(str, goods))}}}, worth {value} to her."
            for (agent, goods), value in zip(bundles, document["values"], strict=True)
        ]
    return record


def _certify(document: Json) -> Record:
    required = ",".join(document["required"])
    scope = f"this allocation, {required} required" if required else "nothing was required, only measured"
    if setting := document.get("scope"):
        weights = setting["weights"] and f"weights {':'.join(map(str, setting['weights']))}"
        ignored = (f"{kind} ignored" for kind in setting["ignored"])
        scope = "; ".join(_texts([scope, setting["chores"] and "chores", weights, *ignored]))
    record = Record(
        "Properties of an allocation", scope, columns=("property", "at factor", "best factor", "witness")
    )
    record.only_measured = not required
    for name, p in document["properties"].items():
        best = p["factor"] or (f"between {p['lower']} and {p['upper']}" if "lower" in p else "")
        cells = [str(x or "") for x in (p["required"], with_direction(name, best), p["witness"])]
        record.lines.append(Line(name, _verdict(p), cells, _texts([p["note"]])))
    return record


def _batch(document: Json) -> Record:
    from fairproof.reports.views.batches import batch_record  # which imports this module

    return batch_record(document)


READERS: dict[str, Callable[[Json], Record]] = {
    "verify": _verify,
    "frontier": _frontier,
    "search": _search,
    "audit": _audit,
    "allocate": _allocate,
    "certify": _certify,
    "batch": _batch,
}


def record_of(command: str, document: Json, source: str = "") -> Record:
    record = READERS[command](document)
    record.command, record.verdict, record.source = command, _verdict(document), source
    return record
