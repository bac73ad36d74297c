"""Which of our statements Spec.v has, and how much of each. They were compared by reading, not by machine."""

from fairproof.statements.catalog import OURS, PAPER, as_printed
from fairproof.statements.statement import Family, Statement

# The parts that the statement of the same name in Spec.v implies. A part that is not named is left out.
_PARTS = {
    "additive-partial": "efx mnw ef1",
    "additive-matching": "i ii iii",
    "additive-steps": "bound",
    "additive-envy": "i ii iii iv v",
    "additive-bound": "bound",
    "additive-separation": "separated",
    "make-complete": "complete efx nash ef1",
    "additive-complete": "efx mnw ef1 complete",
    "mnw-ef1": "ef1",
    "tightness": "",
    "subadditive-partial": "efx mnw",
    "subadditive-basics": "i ii iii iv",
    "subadditive-disjoint": "i ii iii iv",
    "subadditive-chains": "chains",
    "subadditive-steps": "bound",
    "subadditive-efx": "invariant efx",
    "subadditive-welfare": "nash",
    "white-decreases": "decreases",
    "subadditive-gain": "gain",
    "subadditive-potential": "potential",
    "singleton-swaps": "efx bound separated values",
    "subadditive-complete": "efx mnw complete",
    "monotone-impossibility": "",
    "poly-additive": "efx nash",
    "poly-subadditive": "efx nash complete",
    "poly-welfare": "efx nash invariants",
    "poly-improvement": "complete gain",
    "poly-steps": "bound",
    "poly-rounds": "bound",
    "shares": "efx mnw ef1 complete pmms gmms",
    "share-facts": "i ii",
    "mnw-facts": "i ii",
    "bundle-bounds": "i ii iii",
    "frontier-formula": "efx mnw",
}
_TIME = "polynomial time: the iterations are bounded, and not the work within one"
_ALSO_LEFT_OUT = {
    "subadditive-disjoint": [
        "in part i, that no empty white bundle has two holders (see subadditive-chains)"
    ],
    "poly-additive": [
        _TIME,
        "a bound in n and m alone: the one proved grows with 1/β",
        "a polynomial bound from a start of Nash welfare 0 (every run is proved to end)",
    ],
    "poly-subadditive": [_TIME],
    "poly-welfare": ["part invariants after the step that returns a new start"],
    "poly-rounds": ["that each call of Algorithm 4 ends (see poly-steps and poly-additive)"],
}
LIMITS = {
    "tightness": "for α > 0 and β > 1/(1+α), some additive instance has no α-EFX, β-MNW allocation",
    "monotone-impossibility": "for α, β > 0, some monotone instance has no α-EFX, β-MNW allocation",
}
_LISTED = {statement.id: statement for statement in (*PAPER, *OURS) if statement.id in _PARTS}


def why_no_theorem(statement: Statement) -> str:
    """Nothing if Coq has a theorem for this very statement: another may bear the same id."""
    if (listed := _LISTED.get(statement.id)) is None or statement not in (listed, as_printed(listed)):
        return "the Coq development has no theorem for it"
    if statement is not listed and listed.correction:
        return "Coq has only the corrected form; another engine judges the printed one"
    return ""  # the model of Algorithm 3 allows every printed choice


def has_coq_proof(statement: Statement) -> bool:
    """Whether the development claims one. This checks nothing."""
    return not why_no_theorem(statement)


def left_out(statement: Statement) -> tuple[str, ...]:
    """What the other engines judge, or the paper says, and Coq's theorem does not."""
    missing = [part for part in statement.parts if part not in _PARTS[statement.id].split()]
    if isinstance(statement.valuations, Family):
        return (f"the exact ratio of the paper's family (parts {', '.join(missing)})",)
    parts = [f"part {part}: {statement.parts[part]}" for part in missing]
    return (*parts, *_ALSO_LEFT_OUT.get(statement.id, ()))
