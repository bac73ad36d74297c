"""Having Coq confirm that a theorem proves its statement, from nothing but the allowed axioms.

The sources are searched only to learn where a theorem is. What counts is Coq's answer to a file that is
written anew for each call. It imports nothing, so no notation or short name of the development applies in it.
"""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from fairproof.coq.building import SOURCES, Development, Library, read_sources
from fairproof.coq.compiler import ROOT, CoqFailure
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.verdicts import Verdict

ALLOWED_AXIOMS = (
    "Coq.Logic.Classical_Prop.classic",
    "Coq.Logic.FunctionalExtensionality.functional_extensionality_dep",  # the reals are built with it
    "Coq.Reals.ClassicalDedekindReals.sig_forall_dec",
    "Coq.Reals.ClassicalDedekindReals.sig_not_dec",
)
_THEOREM = re.compile(r"\b(?:Theorem|Lemma|Corollary)\s+(\w+)_holds\s*:", re.ASCII)
_UNREADABLE = "Coq's list of assumptions could not be read"


class Theorem(NamedTuple):
    module: str
    name: str
    statement: str  # a Coq term, in fully qualified names
    stated_in: str = "Spec"


class Proof(NamedTuple):
    """`holds`, or `undecided` with the reason: a proof that fails refutes nothing."""

    verdict: Verdict
    theorem: str = ""  # its full name, if the sources have it
    reason: str = ""

    def __bool__(self) -> bool:
        return bool(self.verdict)


REPLAY_SOUND = Theorem(
    "Replay",
    "replay_sound",
    f"forall r, Coq.Init.Logic.eq ({ROOT}.Replay.replay r) {ROOT}.ReplaySpec.Accepted"
    f" -> {ROOT}.ReplaySpec.is_run r",
    "ReplaySpec",
)
NON_VACUITY = Theorem("NonVacuity", "non_vacuity", f"{ROOT}.NonVacuitySpec.not_vacuous", "NonVacuitySpec")


def _without_comments(text: str) -> str:
    kept, depth = [], 0
    for piece in re.split(r"(\(\*|\*\))", text):
        depth += piece == "(*"
        kept.append(" " if depth else piece)
        depth -= piece == "*)" and depth > 0
    return "".join(kept)


def _theorems(sources: Mapping[str, bytes]) -> dict[str, Theorem]:
    return {
        name.replace("_", "-"): Theorem(module, f"{name}_holds", f"{ROOT}.Spec.{name}")
        for module, text in sources.items()
        for name in _THEOREM.findall(_without_comments(text.decode(errors="replace")))
    }


def ids_with_theorems(sources: Path = SOURCES) -> frozenset[str]:
    """The statements for which the sources claim a proof. This needs no Coq, and checks nothing."""
    return frozenset(_theorems(read_sources(sources)))


def _full_name(theorem: Theorem) -> str:
    return f"{ROOT}.{theorem.module}.{theorem.name}"


def _uses(names: Iterable[str]) -> str:
    """A term that rests on all of these, so that one traversal finds their assumptions."""
    return "".join(f"let _ := @{name} in " for name in names) + "Coq.Init.Logic.I"


def _query(theorems: list[Theorem]) -> str:
    modules = {f"{ROOT}.{module}" for theorem in theorems for module in (theorem.stated_in, theorem.module)}
    modules |= {axiom.rpartition(".")[0] for axiom in ALLOWED_AXIOMS}
    lines = [f"Require {' '.join(sorted(modules))}."]
    for k, theorem in enumerate(theorems):
        name, statement = _full_name(theorem), theorem.statement
        # The kernel checks the definition. The tactic only refuses a type that is written differently.
        lines.append(
            f"Definition checked_{k} : {statement} := ltac:(let t := type of @{name} in"
            f' tryif constr_eq t ({statement}) then exact (@{name}) else fail "its type is" t).'
        )
    lines += [
        f"Definition allowed := {_uses(ALLOWED_AXIOMS)}.",
        f"Definition used := {_uses(f'checked_{k}' for k in range(len(theorems)))}.",
        "Set Printing All. Set Printing Width 1000000. Set Printing Depth 1000000.",
        'Redirect "allowed" Print Assumptions allowed.',
        'Redirect "used" Print Assumptions used.',
    ]
    return "\n".join(lines) + "\n"


def _assumptions(printed: str) -> list[str]:
    """The entries that `Print Assumptions` wrote. Any further heading counts as one."""
    heading, *entries = [" ".join(entry.split()) for entry in re.split(r"\n(?=\S)", printed.strip())]
    if heading != ("Axioms:" if entries else "Closed under the global context"):
        raise CoqFailure(f"{_UNREADABLE}: {heading[:100]!r}")
    return entries


def _confirm(development: Development, theorems: Mapping[Theorem, list[Library]], deadline: Deadline) -> None:
    """Coq prints the shortest name that is unambiguous, and an impostor can take that from the real axiom.

    So we name the allowed axioms in full, and have them printed in the same context, where equal names are
    the same axiom.
    """
    libraries = [library for needed in theorems.values() for library in needed]
    answers = development.ask(_query(list(theorems)), libraries, deadline)
    allowed, used = (_assumptions(answers.get(name, "")) for name in ("allowed", "used"))
    if len(allowed) != len(ALLOWED_AXIOMS):
        raise CoqFailure(f"{_UNREADABLE}: it has {len(allowed)} entries for {len(ALLOWED_AXIOMS)} axioms")
    if others := [entry.partition(" : ")[0].rstrip(".") for entry in used if entry not in allowed]:
        raise CoqFailure(f"it rests on more than the allowed axioms of Coq's library: {'; '.join(others)}")


def _reasons(
    development: Development, theorems: Mapping[Theorem, list[Library]], deadline: Deadline
) -> dict[Theorem, str]:
    """Why some are not proved. All are checked at once, and a group that fails is halved."""
    try:
        if theorems:
            _confirm(development, theorems, deadline)
    except CoqFailure as failure:
        if len(theorems) == 1:
            return dict.fromkeys(theorems, re.sub(r'^File ".*?Error: (Tactic failure: )?', "", str(failure)))
        listed, half = list(theorems.items()), len(theorems) // 2
        first, second = (
            _reasons(development, dict(part), deadline) for part in (listed[:half], listed[half:])
        )
        return first | second
    return {}


def check_theorems(development: Development, theorems: list[Theorem], deadline: Deadline) -> list[Proof]:
    needs = {theorem: (theorem.stated_in, theorem.module) for theorem in theorems}
    built = development.build((module for modules in needs.values() for module in modules), deadline)
    reasons, compiled = {}, {}
    for theorem, modules in needs.items():
        results = [built[module] for module in modules]
        if reason := next((result for result in results if isinstance(result, str)), None):
            reasons[theorem] = reason
        else:
            compiled[theorem] = [result for result in results if isinstance(result, Library)]
    reasons |= _reasons(development, compiled, deadline)
    return [
        Proof(Verdict.UNDECIDED, _full_name(theorem), reasons[theorem])
        if theorem in reasons
        else Proof(Verdict.HOLDS, _full_name(theorem))
        for theorem in theorems
    ]


def check(
    development: Development, ids: Iterable[str], deadline: Deadline = NEVER, guard: Theorem | None = None
) -> dict[str, Proof]:
    """For each statement, whether Coq confirms its theorem now, and the guard without which none counts.

    Only what these need is compiled.
    """
    known = _theorems(development.sources)
    proofs = {id: Proof(Verdict.UNDECIDED, reason="the Coq development has no theorem for it") for id in ids}
    present = [id for id in proofs if id in known]
    guards = [guard] if guard and present else []
    answers = check_theorems(development, [*(known[id] for id in present), *guards], deadline)
    if guards and not (guarded := answers.pop()):
        reason = f"it counts only together with {guarded.theorem}: {guarded.reason}"
        answers = [Proof(Verdict.UNDECIDED, each.theorem, each.reason or reason) for each in answers]
    return proofs | dict(zip(present, answers, strict=True))
