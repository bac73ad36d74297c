"""The result of `certify --batch` in words, from its JSON, for a terminal and for a page."""

from decimal import Decimal
from fractions import Fraction

from fairproof.certifying.batch_results import INVALID
from fairproof.files.writing import Json
from fairproof.model.factors import Factor
from fairproof.properties.base import REGISTRY
from fairproof.reports.text import aligned, printable

_LONGEST_ID = 60  # characters
_LONGEST_FACTOR = 44


def entries_text(count: int) -> str:
    return f"{count:,} {'entry' if count == 1 else 'entries'}"


def place_text(result: Json) -> str:
    if "id" not in result:
        return str(result["place"])
    label = str(result["id"])
    return f"{result['place']} (id {label if len(label) <= _LONGEST_ID else label[:_LONGEST_ID] + '…'})"


def _factor(measured: Json) -> str:
    if (factor := measured["factor"]) is None:
        return f"between {measured['lower']} and {measured['upper']}" if "lower" in measured else ""
    if factor == "inf" or (len(factor) <= _LONGEST_FACTOR and "/" not in factor):
        return str(factor)
    power, _, degree = factor.partition("^")
    top, _, bottom = power.strip("()").partition("/")
    if not (top + bottom).isdecimal():
        raise ValueError("a factor is not a number")
    exact = Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))  # `int` refuses many digits
    rough = Factor(exact, int(degree[3:-1] or 1)).approximately(4)
    return f"{factor} ≈ {rough}" if len(factor) <= _LONGEST_FACTOR else f"≈ {rough}"


def with_direction(requirement: str, factor: str) -> str:
    """The best factor of `separated` is 0, which would otherwise read as a total failure."""
    notion = REGISTRY.get(requirement.partition(":")[0])
    return f"{factor} (smaller is better)" if factor and notion and notion.reciprocal else factor


def failure_line(result: Json) -> str:
    """Each required property that does not hold, or why the entry is invalid."""
    causes = [result["message"]] if result["verdict"] == INVALID else []
    for name, measured in result.get("properties", {}).items():
        if measured["verdict"] != "holds":
            cause = name if measured["required"] in (None, "1") else f"{name}:{measured['required']}"
            cause += "" if measured["verdict"] == result["verdict"] else f" {measured['verdict']}"
            cause += f", factor {factor}" if (factor := _factor(measured)) else ""
            details = "; ".join(filter(None, [measured["witness"], measured["note"]]))
            causes.append(f"{cause}: {details}" if details else cause)
    return printable(f"{result['verdict']:<9} {place_text(result)}: {' | '.join(causes)}")


def summary_row(summary: Json) -> list[str]:
    """The property, the three counts, the worst factor, and where if anything keeps it from being better."""
    worst = summary["worst"]
    return [
        summary["property"] + (" (chores)" if summary["chores"] else ""),
        *(f"{summary[verdict]:,}" for verdict in ("holds", "refuted", "undecided")),
        with_direction(summary["property"], _factor(worst)) if worst else "",
        place_text(worst) if worst and worst["witness"] else "",
    ]


def summary_notes(summary: Json) -> list[str]:
    return [
        f"{x['note']} ({entries_text(x['entries'])}{'' if x['entries'] == 1 else ' with such a note'})"
        for x in summary["notes"]
    ]


def answer(document: Json) -> str:
    counts, total = document["counts"], entries_text(document["entries"])
    rest = [f"{counts[kind]:,} {kind}" for kind in ("refuted", "undecided", INVALID) if counts[kind]]
    if document["required"]:
        head = f"{','.join(document['required'])} holds for {counts['holds']:,} of {total}"
    else:
        head = f"Measured {counts['holds']:,} of {total}"
    return "; ".join([f"{head} in {document['source']}", *rest])


def caveats(document: Json) -> list[str]:
    found = (
        [f"Goods are left unallocated in {entries_text(document['partial'])}."] if document["partial"] else []
    )
    if not document["required"]:
        found.append("Each verdict is for factor 1. Nothing was required; see --require.")
    return found


def summary_text(document: Json) -> str:
    rows = [summary_row(summary) for summary in document["summary"]]
    header = ["property", "holds", "refuted", "undecided", "worst factor", "at"]
    lines = aligned([header, *rows], "<>>><<") if rows else []
    lines += [f"{x['property']}: {note}" for x in document["summary"] for note in summary_notes(x)]
    verdict = INVALID if document["counts"][INVALID] else document["required"] and document["verdict"]
    lines += [*caveats(document), f"{verdict}: {answer(document)}." if verdict else f"{answer(document)}."]
    return "\n".join(map(printable, lines))
