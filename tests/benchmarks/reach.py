"""The largest size at which each statement is proved within a time limit."""

from fairproof import Verdict, verify
from fairproof.engines.inductive.engine import has_proof
from fairproof.statements.catalog import BY_ID
from fairproof.statements.statement import Family
from tests.benchmarks.measuring import Row, duration

SECONDS = 10
SIZES = [(2, 3), (2, 4), (3, 4), (3, 5), (3, 6), (4, 6), (4, 7)]


def _ladder(statement):
    first = SIZES.index(statement.quick) + 1 if statement.quick in SIZES else 2
    return [statement.quick] + ([] if isinstance(statement.valuations, Family) else SIZES[first:])


def reach():
    for statement in BY_ID.values():
        if has_proof(statement):
            result = verify([statement], jobs=2).results[0]
            yield Row(
                f"`{statement.id}`", f"{result.verdict.value}: any size, α ≤ {statement.alpha_limit}", "", ""
            )
            continue
        best = "none"
        for agents, goods in _ladder(statement):
            result = verify([statement], agents=agents, goods=goods, jobs=2, timeout=SECONDS).results[0]
            if result.verdict is not Verdict.HOLDS:
                break
            best = f"holds: {agents}×{goods}, α = {result.scope.alpha} ({duration(result.seconds)} of work)"
        yield Row(f"`{statement.id}`", best, "", "")
