"""A recorded result of `certify --batch`: the answer, a line for each property, and the first failures."""

from fairproof.certifying.batch_results import INVALID
from fairproof.files.writing import Json
from fairproof.model.verdicts import Verdict, overall
from fairproof.reports.batches import answer, caveats, failure_line, summary_notes, summary_row
from fairproof.reports.views.records import Line, Record

_MOST_FAILURES = 19  # a page lists 20 facts


def batch_record(document: Json) -> Record:
    record = Record(
        answer(document),
        " ".join(["the allocations in this batch.", *caveats(document)]).removesuffix("."),
        columns=("property", "holds", "refuted", "undecided", "worst factor", "at"),
        only_measured=not document["required"],
    )
    for summary in document["summary"]:
        name, *cells = summary_row(summary)
        seen = [verdict for verdict in Verdict if summary[verdict.value]]
        verdict = overall([*seen, Verdict.UNDECIDED] if document["counts"][INVALID] else seen)
        witness = summary["worst"] and summary["worst"]["witness"]
        notes = [str(note) for note in (witness, *summary_notes(summary)) if note]
        record.lines.append(Line(name, verdict.value, cells, notes))
    failures = [result for result in document["results"] if result["verdict"] != "holds"]
    record.facts = [*map(failure_line, failures[:_MOST_FAILURES])]
    if rest := document["entries"] - document["counts"]["holds"] - len(record.facts):
        record.facts.append(f"and {rest:,} more")
    return record
