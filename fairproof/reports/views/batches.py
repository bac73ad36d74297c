"""A recorded result of `certify --batch`: the answer, a line for each property, and the first failures."""

from fairproof.certifying.batch_results import INVALID
from fairproof.files.writing import Json
from fairproof.model.verdicts import Verdict, overall
from fairproof.reports.batches import (
    COLUMNS,
    answer,
    caveats,
    failure_line,
    scope_text,
    summaries_by_group,
    summary_notes,
    summary_row,
)
from fairproof.reports.views.records import Line, Record

_MOST_FAILURES = 19  # a page lists 20 facts


def batch_record(document: Json) -> Record:
    scope = f"the allocations in this batch{scope_text(document)}."
    record = Record(
        answer(document, with_scope=False),
        " ".join([scope, *caveats(document)]).removesuffix("."),
        columns=tuple(COLUMNS),
        group_by=str(document["group_by"]) if "groups" in document else None,
        only_measured=not document["required"],
    )
    groups = document.get("groups", ())
    if document["required"]:
        record.answers = [(Verdict(x["verdict"]).value, answer(document, x)) for x in groups]
    any_may_lack = any(x["group"] is None and x["counts"][INVALID] for x in groups)
    for totals, group, summary in summaries_by_group(document):
        name, *cells = summary_row(summary)
        seen = [verdict for verdict in Verdict if summary[verdict.value]]
        verdict = overall([*seen, Verdict.UNDECIDED] if any_may_lack or totals["counts"][INVALID] else seen)
        witness = summary["worst"] and summary["worst"]["witness"]
        notes = [str(note) for note in (witness, *summary_notes(summary)) if note]
        record.lines.append(Line(name, verdict.value, cells, notes, group=group))
    failures = [result for result in document["results"] if result["verdict"] != "holds"]
    record.facts = [*map(failure_line, failures[:_MOST_FAILURES])]
    if rest := document["entries"] - document["counts"]["holds"] - len(record.facts):
        record.facts.append(f"and {rest:,} more")
    return record
