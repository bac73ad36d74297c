"""The result of `search` as text, and as a table for a paper."""

from collections.abc import Iterable

from fairproof.files.scopes import ignored_note
from fairproof.files.shapes import counted
from fairproof.files.writing import Json
from fairproof.model.instance import Instance
from fairproof.model.verdicts import Verdict
from fairproof.reports.latex import latex_table
from fairproof.reports.text import printable, value_table
from fairproof.reports.views.tables import MAX_GOODS_FOR_ALL_BUNDLES
from fairproof.searching.conjectures import claim_words
from fairproof.searching.restrictions import in_words
from fairproof.searching.results import Search

_MOST_CASES_SHOWN = 10


def _finding(result: Search) -> str:
    """What the instance shows, or the allocation."""
    exists, assume, conclude = (",".join(map(str, listed)) for listed in result.conjecture)
    if result.allocation is not None:
        return f"This allocation is {exists}" if exists else f"This allocation is {assume} but not {conclude}"
    return f"No allocation is {exists}" if exists else f"Every allocation that is {assume} is {conclude}"


def _witness(result: Search, v: Instance) -> list[str]:
    lines = [value_table(v, result.allocation)]
    if result.space and not v.is_additive and v.m > MAX_GOODS_FOR_ALL_BUNDLES:
        lines.append("These are only some of the bundles; --out and --json give them all.")
    if result.allocation is not None:
        bundles = (f"{v.agent_name(i)} gets {v.bundle_name(b)}" for i, b in enumerate(result.allocation))
        lines.append(printable("; ".join(bundles)))
    by_whom = (
        ", by fairproof's own enumeration"
        if result.conjecture.users_notions
        else "; checkers has confirmed it"
    )
    return [*lines, f"{_finding(result)}{by_whom}."]


def _sizes(result: Search, v: Instance, goods: int) -> list[str]:
    lines, items = [], f"{v.item}s"
    if v.m < goods:
        lines.append(f"After a counterexample with {goods} {items}, this one was found with {v.m}.")
    if v.m > 1 and len(result.none_with_goods) == v.m - 1:
        lines.append(f"With {counted(v.n, 'agent')}, none has fewer {items}: that is proved.")
    elif result.none_with_goods:
        proved = ", ".join(map(str, result.none_with_goods))
        lines.append(f"Numbers of {items} proved to have none: {proved}. Other smaller ones are undecided.")
    return lines


def _cases(result: Search) -> list[str]:
    lines = [f"Closed {len(result.closed)} of {counted(len(result.closed) + len(result.left), 'case')}."]
    for word, listed in (("closed", result.closed), ("left", result.left)):
        lines += [f"  {word}: {case}" for case in listed[:_MOST_CASES_SHOWN]]
        if len(listed) > _MOST_CASES_SHOWN:
            lines.append(f"  {word}: {len(listed) - _MOST_CASES_SHOWN} more, which --json lists")
    return lines


def _by_size(result: Search) -> list[str]:
    sizes: dict[Verdict, list[str]] = {}
    for space, verdict in result.sizes:
        sizes.setdefault(verdict, []).append(f"{space.agents}×{space.goods}")
    found = "; ".join(f"{verdict.value} at {', '.join(listed)}" for verdict, listed in sizes.items())
    return [f"By size: {found}."] if sizes else []


def claim_with_factor(lists: Iterable[Iterable[str]], verdict: str, best: Json) -> str:
    """The words after a verdict. `best` is as in the JSON, and only a proved factor stands after "holds"."""
    claim = f"claim that {claim_words(*map(','.join, lists))}"
    if not best:
        return claim
    if verdict == Verdict.UNDECIDED:
        return f"best factor f in the {claim.replace(':best', ':f')}"
    return claim.replace(":best", f":{best['holds' if verdict == Verdict.HOLDS else 'fails']}")


def best_factor_words(best: Json) -> str:
    proved = "none is proved" if best["holds"] is None else f"{best['holds']} is proved"
    refuted = "none was refuted" if best["fails"] is None else f"{best['fails']} is refuted"
    empty = " A factor of 0 is no guarantee." if str(best["holds"]) == "0" else ""
    return f"Best factor: {proved}, and {refuted}.{empty}"


def trust_words(checked: bool, why_no_proof: str | None, factor: object = None) -> str:
    subject = "The proof" if factor is None else f"The proof with factor {factor}"
    if checked:
        return f"{subject} has a certificate, which checkers has confirmed with no solver."
    because = f"; it has no certificate, as {why_no_proof}" if why_no_proof else ""
    return f"{subject} rests on the solver and on our encoding{because}."


def search_report(result: Search) -> str:
    v, space, lines = result.instance, result.space, []
    if v is not None and result.certificate:
        lines += _witness(result, v) + (_sizes(result, v, space.goods) if space else [])
    elif result.verdict is Verdict.HOLDS:
        extent = "such instances" if space and space.values else "real values"
        cases = "" if result.sizes else f"in {counted(len(result.closed), 'case')}, "
        solvers = " and ".join(f"the {x.upper()} solver" for x in result.proved_by or [result.method])
        lines.append(f"Proved for all {extent}, {cases}by {solvers}.")
    elif result.left and result.method != "local":
        lines += _cases(result)
    if result.checked is not None:
        lines.append(trust_words(result.checked, result.why_no_proof, result.best and result.best.holds))
    lines += [] if result.best else _by_size(result)
    for note in filter(None, result.note.split(". ")):
        lines.append(f"{note}." if note.startswith(("mnw", "checkers")) else f"{note[0].upper()}{note[1:]}.")
    others = [each for each, _ in result.sizes if result.verdict is not Verdict.REFUTED]
    scope = in_words(space, *others) if space else "this instance"
    lines += [note] if v is not None and (note := ignored_note(v)) else []
    best = result.best and result.best._asdict()
    lines += [best_factor_words(best)] if best else []
    claim = claim_with_factor(result.asked().values(), result.verdict, best)
    return "\n".join([*lines, f"{result.verdict.value}: the {claim}, for {scope}."])


def search_latex(result: Search, v: Instance) -> str:
    setting = [f"{result.space.valuations} valuations"] if result.space and not v.is_additive else []
    setting += ["the numbers are costs of chores"] * v.chores
    setting += [f"weights {', '.join(map(str, v.weights))}"] if v.weights else []
    setting += ["each agent's bundle is boxed"] * (result.allocation is not None)
    return latex_table(
        v, result.allocation, _finding(result) + f" ({'; '.join(setting)})" * bool(setting) + "."
    )
