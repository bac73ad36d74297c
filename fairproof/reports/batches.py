"""The result of `certify --batch` in words, from its JSON, for a terminal and for a page."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction

from fairproof.certifying.batch_results import INVALID, Batch, EntryResult, group_text
from fairproof.files.writing import Json
from fairproof.model.factors import Factor
from fairproof.properties.base import REGISTRY
from fairproof.reports.text import aligned, printable

COLUMNS = ["property", "holds", "refuted", "undecided", "worst factor", "at"]

_LONGEST_ID = 60  # characters
_LONGEST_FACTOR = 44
_MOST_REPEATS = 3


def entries_text(count: int) -> str:
    return f"{count:,} {'entry' if count == 1 else 'entries'}"


def _short(label: object) -> str:
    return text if len(text := str(label)) <= _LONGEST_ID else text[:_LONGEST_ID] + "…"


def place_text(result: Json, *, with_group: bool = True) -> str:
    labels = [f"id {_short(result['id'])}"] if "id" in result else []
    labels += [_short(result["group"])] if with_group and "group" in result else []
    return str(result["place"]) + (f" ({', '.join(labels)})" if labels else "")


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


class FailureLines:
    """A line for each entry that does not hold. One mistake in the whole file gets a few lines."""

    def __init__(self, emit: Callable[[str], None]) -> None:
        self._emit, self._message, self._count, self._last = emit, "", 0, ""

    def show(self, result: EntryResult) -> None:
        if not result.message or result.message != self._message:
            self.flush()
        self._message, self._count, self._last = result.message or "", self._count + 1, result.place
        if not result and self._count <= _MOST_REPEATS:
            self._emit(failure_line(result.to_json()))

    def flush(self) -> None:
        if (more := self._count - _MOST_REPEATS) > 0:
            self._emit(f"{INVALID:<9} and {more:,} more for the same reason, up to {self._last}")
        self._count = 0


def summaries_by_group(document: Json) -> Iterator[tuple[Json, str | None, Json]]:
    """Each property's summaries side by side, with their group's totals and name if there are groups."""
    for whole in document["summary"]:
        if "groups" not in document:
            yield document, None, whole
        for group in document.get("groups", ()):
            for summary in group["summary"]:
                if all(summary[key] == whole[key] for key in ("property", "chores")):
                    yield group, "(none)" if group["group"] is None else _short(group["group"]), summary


def summary_row(summary: Json) -> list[str]:
    """The property, the three counts, the worst factor, and where if anything keeps it from being better."""
    worst = summary["worst"]
    return [
        summary["property"] + (" (chores)" if summary["chores"] else ""),
        *(f"{summary[verdict]:,}" for verdict in ("holds", "refuted", "undecided")),
        with_direction(summary["property"], _factor(worst)) if worst else "",
        place_text(worst, with_group=False) if worst and worst["witness"] else "",
    ]


def summary_notes(summary: Json) -> list[str]:
    return [
        f"{x['note']} ({entries_text(x['entries'])}{'' if x['entries'] == 1 else ' with such a note'})"
        for x in summary["notes"]
    ]


def scope_text(totals: Json) -> str:
    """In brackets, the entries that are not plain goods with equal weights. Empty if there are none."""
    if "scope" not in totals:
        return " (saved without a record of any weights or ignored constraints)"
    scope = totals["scope"]
    ratio = ":".join(map(str, scope["weights"] or ()))
    weights = f"weights {ratio}" if 0 < len(ratio) <= _LONGEST_ID else "unequal weights"
    kinds = {
        "of chores": scope["chores"],
        f"with {weights}": scope["weighted"],
        **{f"with {kind} ignored": count for kind, count in scope["ignored"].items()},
    }
    text = ", ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count)
    return text and f" ({text})"


def answer(document: Json, group: Json = None, *, with_scope: bool = True) -> str:
    totals = group or document
    counts, total = totals["counts"], entries_text(totals["entries"])
    scope = f"in {document['source']}"
    if group:
        scope = group_text(document["group_by"], group["group"] and _short(group["group"]))
    scope += scope_text(totals) if with_scope else ""
    rest = [f"{counts[kind]:,} {kind}" for kind in ("refuted", "undecided", INVALID) if counts[kind]]
    if totals["verdict"] == "undecided" and not rest:
        rest = ["an invalid entry may belong here"]
    if document["required"]:
        head = f"{','.join(document['required'])} holds for {counts['holds']:,} of {total}"
    else:
        head = f"Measured {counts['holds']:,} of {total}"
    return "; ".join([f"{head} {scope}", *rest])


def caveats(document: Json) -> list[str]:
    found = (
        [f"Goods are left unallocated in {entries_text(document['partial'])}."] if document["partial"] else []
    )
    if not document["required"]:
        found.append("Each verdict is for factor 1. Nothing was required; see --require.")
    return found


def summary_text(document: Json) -> str:
    table = [(document.get("group_by"), COLUMNS)]
    table += [(name, summary_row(summary)) for _, name, summary in summaries_by_group(document)]
    rows = [[row[0], *([] if name is None else [name]), *row[1:]] for name, row in table]
    lines = aligned(rows, "<" * ("groups" in document) + "<>>><<") if rows[1:] else []
    lines += [f"{x['property']}: {note}" for x in document["summary"] for note in summary_notes(x)]
    lines += caveats(document)
    for group in (*document.get("groups", ()), None):
        totals = group or document
        verdict = INVALID if totals["counts"][INVALID] else document["required"] and totals["verdict"]
        lines.append((f"{verdict}: " if verdict else "") + f"{answer(document, group)}.")
    return "\n".join(map(printable, lines))


def batch_report(batch: Batch) -> str:
    """As the command prints it. Where the results were not kept, only the first failures have a line."""
    lines: list[str] = []
    failures, results = FailureLines(lines.append), batch.results or batch.failures
    for result in results:
        failures.show(result)
    failures.flush()
    if rest := batch.counts.total() - batch.counts["holds"] - sum(not result for result in results):
        lines.append(f"and {rest:,} more")
    return "\n".join([*lines, summary_text(batch.to_json())])
