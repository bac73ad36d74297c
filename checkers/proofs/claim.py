"""The claim `proof`: the evidence must settle each case that the checker derives, and hold nothing else."""

from ..certificate import Certificate
from ..exact import Surd, show
from ..failures import Failure, Malformed, Wrong
from ..reading import Object, fields, integer, mapping, one_of, quote
from .cases import BOUND, ENVY, SEPARATION, STATEMENTS, Case, Induction
from .rows import Rows, cut, leaf

MAX_AGENTS, MAX_GOODS = 20, 100
SAYS = {
    ENVY: "from every complete start, the five invariants hold after every step",
    BOUND: "from every complete mnw+ start, each Z_i is worth 1/(1+alpha) of X_i or more after every step",
    SEPARATION: "from every complete mnw+ start, the final Z is alpha-separated",
}


def refute(induction: Induction, case: Case, rows: Rows, raw: object) -> None:
    if "allocation" not in mapping(raw, "a refutation"):
        leaf(rows, raw, induction.work)
    elif induction.statement == ENVY:
        raise Wrong(f"{ENVY} does not assume an mnw+ start, so it allows no cut")
    else:
        cut(rows, case.state.X, raw, induction.work)


def settle(induction: Induction, case: Case, evidence: Object) -> bool:
    """Whether a run may take this case. Only the premises can be cited, so no goal can support a goal."""
    if list(evidence) == ["impossible"]:
        refute(induction, case, case.premises, evidence["impossible"])
        return False
    for name, goal in case.goals.items():
        if name not in evidence:
            raise Wrong(f"the goal '{name}' has no proof")
        induction.work.spend(30 + len(case.premises) // 4)
        refute(induction, case, {**case.premises, "not": goal.negated()}, evidence[name])
    for name in evidence:
        if name not in case.goals:
            raise Wrong(f"{quote(name)} is not a goal")
    return True


def proof(certificate: Certificate, claim: Object) -> str:
    fields(claim, "the claim", "claim id agents goods evidence")
    statement, alpha = one_of(claim["id"], "id of a proof", STATEMENTS), certificate.alpha
    n, m = integer(claim["agents"], "agents"), integer(claim["goods"], "goods")
    if not (1 <= n <= MAX_AGENTS and 0 <= m <= MAX_GOODS):
        raise Malformed(f"a proof needs 1 to {MAX_AGENTS} agents and 0 to {MAX_GOODS} goods")
    if isinstance(alpha, Surd):
        raise Malformed("a proof needs a rational alpha")
    induction = Induction(statement, n, m, alpha, certificate.work)
    certificate.work.spend(len(mapping(claim["evidence"], "the evidence")))
    unused = dict(claim["evidence"])

    def settle_from_evidence(case: Case) -> bool:
        place = f"{case.state}: {case.name}"
        if place not in unused:
            raise Wrong(f"the case '{place}' has no proof")
        try:
            return settle(induction, case, mapping(unused.pop(place), "a case"))
        except Failure as failure:
            failure.violation.what = f"at '{place}', {failure.violation.what}"
            raise

    states = induction.walk(settle_from_evidence)
    for place in unused:
        raise Wrong(f"{quote(place)} is not a case of this proof")
    return (
        f"Proof of {statement} for all non-negative additive valuations with {n} agents and {m} goods, at "
        f"alpha {show(alpha)}, under every choice of Algorithm 1: {SAYS[statement]} ({states} states)."
    )
