"""The results of `verify` and the list of statements, as text."""

import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby, starmap
from typing import TypeVar

from fairproof.files.writing import Json
from fairproof.model.allocations import Allocation
from fairproof.model.instance import Instance
from fairproof.model.verdicts import Verdict
from fairproof.reports.latex import latex_table
from fairproof.reports.text import LOG_WIDTH, describe_run, fitted, printable, value_table, wrapped
from fairproof.statements.outline import OUTLINE
from fairproof.verifying.coq_coverage import has_coq_proof
from fairproof.verifying.results import (
    ASSUMES_ANONYMITY,
    COMPLETE_MAXIMA,
    FROM_A_SEEDED_RUN,
    ONLY_EMPTY,
    OUTSIDE_RANGE,
    READ_AS,
    SELDOM_MET,
    Result,
    Verification,
    evidence_kind,
)
from fairproof.verifying.witness import Witness

T = TypeVar("T")

_MOST_INEQUALITIES = 6


def scope_text(result: Json, comma: str = ", ") -> str:
    agents, goods, alpha = (result["scope"][key] for key in ("agents", "goods", "alpha"))
    size = "any size" if agents == goods == "all" else f"{agents}×{goods}".replace("all", "any")
    limit = bool((result.get("coq") or {}).get("limit"))
    alphas = f"{'0<' * limit}α≤{result['alpha_limit']}" if alpha == "all" else f"α={alpha}"
    return ("some size" if limit else size) + comma + alphas


def scopes_text(result: Json, comma: str = ", ") -> str:
    """The scope, or if it holds in several, all of them with each size once."""
    if result["verdict"] != Verdict.HOLDS or not result.get("proved"):
        return scope_text(result, comma)
    sizes = groupby(result["proved"], key=lambda scope: f"{scope['agents']}×{scope['goods']}")
    return "; ".join(f"{size}{comma}α={','.join(scope['alpha'] for scope in same)}" for size, same in sizes)


def evidence_text(result: Json) -> str:
    """A saved result may lack `evidence_kind`, and call a sketch a proof."""
    engine, words = result["engine"], result["evidence"]
    kind = evidence_kind(engine, result["verdict"])
    if kind == "sketch" and words.startswith("proved "):
        words = f"a proof by hand, with machine-checked steps, {words.removeprefix('proved ')}"
    if words.startswith(FROM_A_SEEDED_RUN):
        return str(words)
    return f"{engine} ({kind}): {words}" if result["verdict"] == Verdict.HOLDS else f"{engine}: {words}"


def _bundles(v: Instance, allocation: Allocation) -> str:
    return ", ".join(map(v.bundle_name, allocation))


def _witness_lines(result: Result, witness: Witness, width: int) -> Iterator[str]:
    v = witness.instance
    yield from value_table(v, witness.run[-1].output if witness.run else witness.start).splitlines()
    if witness.start is not None:
        yield f"start:  {_bundles(v, witness.start)}"
    for step in describe_run(v, [stage for stage in witness.run if stage.algorithm.cases]):
        yield from wrapped(step, width, "  ")
    if witness.run:
        yield f"result: {_bundles(v, witness.run[-1].output)}"
    part = f"part {witness.part}: {result.statement.parts[witness.part]}"
    hers = (
        "a condition of the lemma is false here"
        + "; on the branch that these values take, it fails as" * bool(witness.inequalities)
    )
    yield from wrapped(hers if result.form == "yours" else f"false is {part}", width, "  ")
    yield from (f"  {inequality}" for inequality in witness.inequalities[:_MOST_INEQUALITIES])
    if len(witness.inequalities) > _MOST_INEQUALITIES:
        yield f"  and {len(witness.inequalities) - _MOST_INEQUALITIES} more in the certificate"
    if result.saved and (witness.inequalities or result.form != "yours"):
        word = "the inequalities" if result.form == "yours" else "replay"  # `checkers` cannot know her lemma
        yield printable(f"{word}: fairproof check {shlex.quote(str(result.saved))}")
    if result.form == "yours" and (notes := witness.certificate.get("notes")):
        yield printable(f"replay: {notes['found_by']}")


def witness_latex(result: Result, witness: Witness) -> str:
    held = witness.run[-1].output if witness.run else witness.start
    boxed = f" The {'result' if witness.run else 'start'} is boxed." * bool(held)
    return latex_table(witness.instance, held, f"A counterexample to {result.id}.{boxed}") + "\n"


def result_text(result: Result, width: int = LOG_WIDTH) -> str:
    """Everything about one result, with the counterexample if there is one."""
    document = result.to_json()
    facts = [result.statement.title, evidence_text(document), *result.notes]
    facts += [f"cases reached in the scope: {', '.join(result.cases)}"] if result.cases else []
    lines = [line for fact in facts for line in wrapped(fact, width - 4, "  ")]
    lines += _witness_lines(result, result.witness, width - 4) if result.witness else ()
    head = f"{result.verdict.value}  {result.id}  {scope_text(document)}  {result.seconds:.1f} s"
    return "\n".join([printable(head), *(f"    {line}" for line in lines)])


def _noted(words: str) -> Callable[[Json], bool]:
    return lambda result: any(str(note).startswith(words) for note in result["notes"])


MARKS: dict[str, tuple[Callable[[Json], object], str]] = {
    "*": (lambda r: r["form"] == "corrected", "false as printed; this is the corrected form"),
    "†": (_noted(READ_AS), "the words needed a reading, which {details} gives"),
    "§": (_noted(ASSUMES_ANONYMITY), "this assumes anonymous=True, which is only tested and not proved"),
    "¶": (_noted(COMPLETE_MAXIMA), 'start="mnw+" covers only the maxima that leave no good over'),
    "∅": (_noted(ONLY_EMPTY), 'only from the empty allocation; for others, set start="any" or "complete"'),
    "°": (_noted(SELDOM_MET), f"{SELDOM_MET}: make sure that such values exist"),
    "‡": (
        lambda r: r.get("coq") and r["coq"]["left_out"],
        "Coq's theorem leaves something out, as listed below",
    ),
    "+": (lambda r: r.get("only_tested"), "some case or part came up in the seeded runs alone"),
    "!": (lambda r: r.get("not_reached"), "some case or part never came up"),
    ">": (_noted(OUTSIDE_RANGE), "α is outside the statement's range"),
}
"""What qualifies a verdict. They are read off the JSON, so that a page shows them for a saved result too."""


def marks_of(result: Json) -> str:
    return "".join(mark for mark, (applies, _) in MARKS.items() if applies(result))


_KINDS = {
    "proof": "by machine, for all real values, at this size (agents×goods) and α",
    "sketch": "a proof by hand with machine-checked steps, and no machine proof",
    "test": "some instances of this size (agents×goods): testing, not proof",
}
_BY_COQ = "checked by Coq in this run, for all real values; it is about the algorithms as Spec.v defines them"
_NOT_CHECKED = "Only fairproof verify --engine coq checks them, and says which parts they leave out."


def _grouped(entries: Iterable[tuple[str, str, T]]) -> dict[str, list[tuple[str, T]]]:
    """Things with their statement's id and title, under their headings and with their few words."""
    places = {name: (heading, words) for heading, part in OUTLINE.items() for name, words in part.items()}
    order = {name: k for k, name in enumerate(places)}
    groups: dict[str, list[tuple[str, T]]] = {}
    for name, title, thing in sorted(entries, key=lambda entry: order.get(entry[0], len(order))):
        heading, words = places.get(name, ("Your own", title * (title != name)))
        groups.setdefault(heading, []).append((words, thing))
    return groups


def _legend(results: Sequence[Result], kinds: Iterable[str], width: int) -> list[str]:
    entries = [[kind, _BY_COQ if results[0].engine == "coq" else _KINDS[kind]] for kind in kinds]
    if any(result.coq and result.coq.replayed for result in results):
        entries.append(["runs", "of the Python code, up to this size, as listed below: testing, not proof"])
    if tests := [result.tests for result in results if result.tests and result.tests.runs]:
        runs, replayed = sum(each.runs for each in tests), sum(each.replayed for each in tests)
        alpha = "from 0 to its limit" if tests[0].alpha == "all" else f"= {tests[0].alpha}"
        each = f" (at least {min(each.runs for each in tests):,} for each row)" * (len(tests) > 1)
        words = f"{runs:,} seeded runs{each} up to this size, α {alpha}"
        words += f"; checkers replayed {replayed:,}" * bool(replayed)
        entries.append(["runs", f"{words}. This is testing, not proof"])
    marks = "".join(marks_of(result.to_json()) for result in results)
    entries += [
        [mark, words.format(details="--verbose")] for mark, (_, words) in MARKS.items() if mark in marks
    ]
    return fitted(entries, 1, width)


def _coq_blocks(results: Sequence[Result], width: int) -> Iterator[str]:
    """What the theorems leave out, and apart from the theorems, how far our code was tested."""
    proofs = {result.id: result.coq for result in results if result.coq}
    replays = dict.fromkeys(coq.replayed for coq in proofs.values() if coq.replayed)
    lists = {
        "Not proved by Coq:": [f"{id}, {words}" for id, coq in proofs.items() for words in coq.left_out],
        "The Python code is tested against the model, not proved. Coq accepted each step of:": replays,
    }
    for heading, entries in lists.items():
        if lines := [f"  {line}" for entry in entries for line in wrapped(str(entry), width - 2, "  ")]:
            yield "\n".join([*wrapped(heading, width), *lines])


def _coverage_block(results: Sequence[Result], width: int) -> str:
    """Of the statements that hold: that their scopes reached every part and case, or which they did not."""
    holding = [result for result in results if result]
    gaps = [
        f"{result.id}: {', '.join(names)} ({where})"
        for result in holding
        for names, where in ((result.only_tested, "in seeded runs alone"), (result.not_reached, "nowhere"))
        if names
    ]
    full = sum(not (result.only_tested or result.not_reached) for result in holding)
    heading = (
        f"Within the proved scopes, every part applied and every case was reached for {full} of "
        f"{len(results)} statement{'s' * (len(results) != 1)}.{' Not reached there:' * bool(gaps)}"
    )
    lines = [f"  {line}" for gap in gaps for line in wrapped(gap, width - 2, "  ")]
    return "\n".join([*wrapped(heading, width), *lines])


def skipped_text(ids: Iterable[str]) -> str:
    return f"Not judged, as Coq has no theorem for them: {', '.join(ids)}."


def _unchecked_proofs(proved: Sequence[tuple[str, bool]]) -> str:
    """Which of these ids have a Coq proof, by the shorter of the two lists."""
    having, lacking = ([id for id, has in proved if has is wanted] for wanted in (True, False))
    which = ", ".join(having)
    if len(having) > len(lacking) + 1:
        which = f"all of these but {', '.join(lacking)}" if lacking else "all of these"
    return f"Coq proofs for any size and α in range exist for {which}. {_NOT_CHECKED}" if having else ""


def _closing(results: Sequence[Result]) -> str:
    counts = Counter(result.verdict for result in results)
    holding = f"{counts[Verdict.HOLDS]} of {len(results)} hold{'s' * (counts[Verdict.HOLDS] == 1)}"
    others = [f"{counts[v]} {v.value}" for v in (Verdict.REFUTED, Verdict.UNDECIDED) if counts[v]]
    corrected = sum(bool(result.statement.correction) for result in results)
    errata = f" {corrected} needed a correction." if corrected else ""
    return f"{', '.join([holding, *others])}, each for the scope beside it.{errata}"


def verification_text(verification: Verification, width: int, *, verbose: bool = False) -> str:
    """A table with one legend, then each result that does not hold. `verbose` has printed them all."""
    results = verification.results
    kinds = list(dict.fromkeys(result.evidence_kind for result in results if result))
    all_proofs = kinds == ["proof"] and all(results)

    def row(words: str, result: Result) -> list[str]:
        tests = result.coq.replayed if result.coq else result.tests
        runs = f"{tests.agents}×{tests.goods}" if tests and tests.runs else ""
        kind = f"{result.evidence_kind}: " if result and not all_proofs else ""
        return [
            result.verdict.value,
            result.id + marks_of(result.to_json()),
            words,
            kind
            + scopes_text(result.to_json(), " ")
            + f" {result.statement.valuations}" * result.statement.is_users,
            runs,
        ]

    groups = _grouped((result.id, result.statement.title, result) for result in results)
    tested = any(r.coq.replayed if r.coq else r.tests for r in results)
    header = ["", "", "", "proof" if all_proofs else "scope", "runs" * tested]
    rows: list[str | list[str]] = [header]
    for heading, entries in groups.items():
        rows += [*([heading] if len(groups) > 1 else []), *starmap(row, entries)]
    blocks = ["\n".join(fitted(rows, 2, width)), "\n".join(_legend(results, kinds, width))]
    blocks += _coq_blocks(results, width)
    blocks += [_coverage_block(results, width)] if verification.thorough else []
    blocks += [
        result_text(result, width) for result in results if not verbose and (not result or result.saved)
    ]
    more = ["--verbose"] * (not verbose) + ["docs/verify.md", "docs/errata.md", "docs/trust.md"]
    unchecked = [(r.id, has_coq_proof(r.statement)) for r in results if r.engine != "coq"]
    on_coq = skipped_text(verification.skipped) if verification.skipped else _unchecked_proofs(unchecked)
    closing = [*filter(None, [on_coq]), _closing(results), f"Read on: {', '.join(more)}."]
    blocks.append("\n".join(line for sentence in closing for line in wrapped(sentence, width)))
    return "\n\n".join(filter(None, blocks))


def statements_text(listing: Json, width: int) -> str:
    rows: list[str | list[str]] = []
    for heading, entries in _grouped((s["id"], s["title"], s) for s in listing["statements"]).items():
        rows.append(heading)
        for _, s in entries:
            words = f"{s['title']} [{s['label']}]" if s["label"] else s["title"]
            rows.append([f"  {s['id']}{'*' * bool(s['correction'])}", f"α ≤ {s['alpha_limit']}", words])
    legend = f"* {MARKS['*'][1]}. In brackets: the label in the paper's source."
    on_coq = _unchecked_proofs([(s["id"], s["has_coq_proof"]) for s in listing["statements"]])
    return "\n".join([*fitted(rows, 2, width), "", *wrapped(on_coq, width), *wrapped(legend, width)])
