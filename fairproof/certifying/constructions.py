"""The paper's constructions: which algorithms to run, and what a certificate of their output claims."""

from typing import Any, NamedTuple

from fairproof.algorithms.additive import ADDITIVE
from fairproof.algorithms.envy_cycles import ENVY_CYCLES
from fairproof.algorithms.repeating import REPEATING
from fairproof.algorithms.singleton_swaps import SINGLETON_SWAPS
from fairproof.algorithms.steps import Algorithm
from fairproof.algorithms.subadditive import SUBADDITIVE
from fairproof.files.writing import Json
from fairproof.model.instance import Instance
from fairproof.model.numbers import HALF, PHI_MINUS_1, Number, parse_factor
from fairproof.model.verdicts import InputError

_ALGORITHM_1_STATEMENTS = (
    "additive-matching",
    "additive-steps",
    "additive-envy",
    "additive-bound",
    "additive-separation",
    "last-touch",
)
# Not new-bundles and remove-one, which cost `checkers` far more than the replay does.
_ALGORITHM_2_STATEMENTS = (
    "subadditive-basics",
    "subadditive-disjoint",
    "subadditive-chains",
    "subadditive-steps",
    "subadditive-efx",
    "subadditive-welfare",
    "white-decreases",
    "subadditive-gain",
    "subadditive-potential",
)


class Construction(NamedTuple):
    alpha: Number
    algorithms: tuple[Algorithm[Any], ...]
    invariants: tuple[Json, ...]  # claims about the run
    reason: str  # why the output is complete, or why it may not be

    @property
    def completes(self) -> bool:
        return self.algorithms[-1] is ENVY_CYCLES


def construction_for(v: Instance, alpha: object, *, partial: bool, from_start: bool) -> Construction:
    """The construction that promises most for this instance. An `alpha` of None is the default."""
    default = PHI_MINUS_1 if v.is_additive else HALF
    factor = default if alpha is None else parse_factor(alpha, "alpha")
    if v.is_additive:
        return (_additive_from_start if from_start else _additive)(factor, partial=partial)
    if factor > HALF:
        raise InputError(
            f"alpha: {factor} is above 1/2, the paper's limit for subadditive valuations; "
            "a larger one needs additive valuations, each a row of values"
        )
    return _subadditive(factor, partial=partial)


def _additive(alpha: Number, *, partial: bool) -> Construction:
    invariants = tuple(map(_statement, _ALGORITHM_1_STATEMENTS))
    if partial:
        return Construction(alpha, (ADDITIVE,), invariants, "only Algorithm 1 was asked for")
    if alpha > PHI_MINUS_1:
        reason = "the paper promises a complete allocation only for alpha up to phi-1, about 0.618"
        return Construction(alpha, (ADDITIVE,), invariants, reason)
    invariants += (_statement("make-complete") | {"gamma": str(alpha)},)
    reason = "alpha is at most phi-1, so Algorithm 6 can hand out what Algorithm 1 leaves"
    return Construction(alpha, (ADDITIVE, ENVY_CYCLES), invariants, reason)


def _additive_from_start(alpha: Number, *, partial: bool) -> Construction:
    if partial:
        reason = "a partial allocation was asked for, which Algorithm 5 finds from any start"
    elif alpha > HALF:
        reason = (
            "from a start not known to be optimal, the paper promises a complete allocation only for alpha "
            "up to 1/2; beyond that Algorithm 5 promises a partial one"
        )
    else:
        return _subadditive(alpha, partial=False)
    return Construction(alpha, (REPEATING,), (_statement("poly-additive"),), reason)


def _subadditive(alpha: Number, *, partial: bool) -> Construction:
    invariants = tuple(map(_statement, _ALGORITHM_2_STATEMENTS))
    if partial:
        return Construction(alpha, (SUBADDITIVE,), invariants, "only Algorithm 2 was asked for")
    invariants += (_statement("singleton-swaps"), _statement("make-complete") | {"gamma": "1"})
    reason = "alpha is at most 1/2, so Algorithms 7 and 6 can hand out what Algorithm 2 leaves"
    return Construction(alpha, (SUBADDITIVE, SINGLETON_SWAPS, ENVY_CYCLES), invariants, reason)


def _statement(name: str) -> Json:
    return {"claim": "statement", "id": name, "form": "corrected", "holds": True}
