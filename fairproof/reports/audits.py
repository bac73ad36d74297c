"""The result of an audit, for a terminal."""

import json
from textwrap import shorten

from fairproof.auditing.audits import Audit
from fairproof.auditing.domains import Domain
from fairproof.auditing.failures import Failure
from fairproof.auditing.proving.proofs import Proof
from fairproof.files.shapes import counted
from fairproof.files.writing import Json
from fairproof.model.allocations import mask_of
from fairproof.model.instance import Instance
from fairproof.model.verdicts import Verdict
from fairproof.reports.text import printable, table_lines
from fairproof.reports.views.tables import Values

_STAGES = {
    "given": "given",
    "tiny": "tiny",
    "stored": "stored",
    "paths": "from symbolic paths",
    "climbed": "by climbing",
    "integers": "random with integers",
    "floats": "random with floats",
}


def failure_heading(failure: Json) -> str:
    kind = f"violation of {failure['cause']}" if failure["kind"] == "violation" else failure["kind"]
    return f"{kind}: {failure['message']}"


def _failure(failure: Failure, domain: Domain, label: str = "") -> list[str]:
    rows, column = failure.rows, mask_of if domain.has_tables else min  # shown as the program received them
    names = Instance((), chores=domain.chores)
    values = Values(names, *domain.size(rows), not domain.has_tables, lambda i, S: str(rows[i][column(S)]))
    details = table_lines(values, failure.allocation)
    details += [f"certificate: {path}" for path in failure.files if path.suffix == ".json"]
    if failure.replay:
        details.append(f"replay: {failure.replay}")
    return [label + failure_heading(failure.to_json()), *(f"  {line}" for line in details), ""]


def _span(scope: Json, key: str) -> str:
    low, high = scope[key]
    noun = "agent" if key == "agents" else "chore" if scope.get("chores") else "good"
    return counted(low, noun) if low == high else f"{low} to {high} {noun}s"


def _restrictions(scope: Json) -> list[str]:
    """A stored result may lack the keys."""
    noun = "costs" if scope.get("chores") else "values"
    parts = [
        scope.get("weights") and f"weights {':'.join(map(str, scope['weights']))}",
        scope.get("identical") and "identical agents",
        scope.get("values") and f"{noun} from {{{', '.join(map(str, scope['values']))}}}",
        scope.get("positive") and f"positive {noun}",
        scope.get("where") and f"only where {scope['where']} is true",
    ]
    return [part for part in parts if part]


def _narrowing(scope: Json) -> list[str]:
    kind = "costs" if scope.get("chores") else "valuations"
    return [*([f"{scope['class']} {kind}"] if scope.get("class") else []), *_restrictions(scope)]


def domain_text(scope: Json) -> str:
    """The `scope` of an audit's JSON, in words."""
    return ", ".join([f"{_span(scope, 'agents')} and {_span(scope, 'goods')}", *_narrowing(scope)])


def worst_text(document: Json) -> str | None:
    factors = [f"{name} {worst['factor']}" for name, worst in document.get("worst", {}).items()]
    return f"Worst factor seen: {', '.join(factors)}." if factors else None


def _convention(audit: Audit) -> str:
    """How the program was called in its first failure."""
    domain, rows = audit.domain, audit.failures[0].rows
    if audit.is_command:
        request = shorten(json.dumps(domain.request(rows)), 100)
        return f"The command gets one line of JSON on standard input, such as {request}, and no arguments."
    words, each = [shorten(str(rows), 60)], f"a plain list of {'costs' if domain.chores else 'values'}"
    if domain.valuations:
        words, each = ["oracles", f"goods={domain.size(rows)[1]}"], "a function of a frozenset of goods"
    words += [f"weights={list(domain.weights)}"] if domain.weights else []
    return (
        f"The function is called as f({', '.join(words)}), with {each} for each agent"
        f"{'' if domain.weights else '; only --weights adds the keyword weights'}. "
        "If it expects anything else, wrap it."
    )


def _tried(audit: Audit) -> list[str]:
    def amount(stage: str, count: int) -> str:
        if stage != "tiny" or not audit.tiny_instances:
            return str(count)
        return f"all {count}" if count == audit.tiny_instances else f"{count} of {audit.tiny_instances}"

    lines = [
        f"Tried {counted(sum(audit.tried.values()), 'instance')} "
        f"with {domain_text(audit.domain.to_json())} in {audit.seconds:.1f} s (seed {audit.seed}):",
        "  " + ", ".join(f"{amount(stage, count)} {_STAGES[stage]}" for stage, count in audit.tried.items()),
    ]
    if audit.excluded:
        lines.append(f"--where left out {counted(audit.excluded, 'more instance')}.")
    if worst := worst_text(audit.to_json()):
        lines.append(worst)
    if audit.failures and audit.crashes == sum(audit.tried.values()) and "given" not in audit.tried:
        lines.append(f"Every call crashed. {_convention(audit)}")
    elif audit.usual_error:
        lines.append(
            f"{audit.usual_error[1]} of these calls ended in {audit.usual_error[0]}. If the program is "
            "meant for some instances only, say which with --identical, --positive, --values or --where."
        )
    if audit.abandoned:
        lines.append(f"Did not wait for {counted(audit.abandoned, 'more slow call')}.")
    return lines + [f"Undecided on {counted(n, 'instance')}: {what}." for what, n in audit.undecided.items()]


def _coverage(proof: Proof, domain: Domain) -> str:
    if domain.lists_floats:
        return "The proof is of the function as loaded. It only compares, so the listed floats are covered."
    if not proof.rounding:
        return "The proof is of the function as loaded, on rows of ints or Fractions. Floats are not covered."
    return (
        f"Python computes in floats in {proof.rounding}. The proof is of the function as loaded. On rows of "
        f"ints up to {proof.integers_up_to:,}, rounding changes no branch; on other rows it is not covered."
    )


def _explored(audit: Audit, proof: Proof) -> list[str]:
    lines = [
        f"Closed {counted(proof.paths_closed, 'path')} with {domain_text(audit.domain.to_json())} "
        f"in {audit.seconds:.1f} s, and replayed {proof.replayed} on numbers."
    ]
    if proof.complete:
        lines.append(_coverage(proof, audit.domain))
    if not proof.paths_closed and {failure.kind for failure in audit.failures} == {"crash"}:
        lines.append(_convention(audit))
    return lines


def _advice(audit: Audit) -> list[str]:
    lines = []
    if audit.partial and all(requirement.name != "complete" for requirement in audit.requirements):
        where = (
            f"on {counted(audit.partial, 'path')}"
            if audit.proof
            else f"in {counted(audit.partial, 'output')}"
        )
        lines.append(f"Goods are left unallocated {where}. To rule that out, add complete to --require.")
    if audit.proof and audit.verdict is Verdict.UNDECIDED:
        lines.append("Without --prove, the function can still be tested.")
    is_no_use = audit.proof or audit.is_command or "given" in audit.tried or audit.tried.get("paths") == 0
    if audit.verdict is Verdict.HOLDS and not is_no_use:
        lines.append("To cover all values at one small size, try --prove.")
    return lines


def _conclusion(audit: Audit) -> str:
    if audit.verdict is Verdict.REFUTED:
        return f"{counted(len(audit.failures), 'kind')} of failure in {audit.program}"
    scope, required = audit.domain.to_json(), ", ".join(map(str, audit.requirements))
    if audit.proof and audit.proof.complete:
        numbers = f"{scope['class'] or 'additive'} {'costs' if scope['chores'] else 'values'}"
        limits = f" ({', '.join(parts)})" if (parts := _restrictions(scope)) else ""
        return (
            f"{audit.program} is proved {required} for {_span(scope, 'agents')}, {_span(scope, 'goods')} "
            f"and all non-negative real {numbers}{limits}, in exact arithmetic"
        )
    if audit.proof:
        return "; ".join(audit.proof.obstacles)
    if audit.verdict is Verdict.HOLDS:
        limits = f" for {domain_text(scope)}" if scope["chores"] or _narrowing(scope) else ""
        return f"no failure of {required} found in {audit.program}{limits}. This was testing, not proof"
    if audit.flaky:
        return "a failure did not replay; the program may be random, keep state, or be near --call-timeout"
    if audit.starved:
        few = "too few" if any(audit.tried.values()) else "none"
        return f"--where admits {few} of the generated instances; narrow them with --values, or use --prove"
    if not any(audit.tried.values()):
        return "no call ended in time; raise --timeout"
    return "no failure found, but not everything was decided"


def audit_report(audit: Audit) -> str:
    lines = [line for failure in audit.failures for line in _failure(failure, audit.domain)]
    lines += [line for failure in audit.flaky for line in _failure(failure, audit.domain, "flaky ")]
    lines += _explored(audit, audit.proof) if audit.proof else _tried(audit)
    if audit.queries:
        lines.append(
            f"Most value queries in one call: {audit.queries[0]}; most distinct ones: {audit.queries[1]}."
        )
    lines += [*_advice(audit), f"{audit.verdict.value}: {_conclusion(audit)}."]
    return "\n".join(map(printable, lines))
