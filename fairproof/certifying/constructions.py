"""The paper's constructions: which algorithms to run, and what a certificate of their output claims."""

from typing import Any, NamedTuple

from fairproof.algorithms.additive import ADDITIVE
from fairproof.algorithms.envy_cycles import ENVY_CYCLES
from fairproof.algorithms.steps import Algorithm
from fairproof.files.writing import Json
from fairproof.model.instance import Instance
from fairproof.model.numbers import PHI_MINUS_1, Number, parse_factor
from fairproof.model.valuations import Additive
from fairproof.model.verdicts import InputError

_ALGORITHM_1_STATEMENTS = (
    "additive-matching",
    "additive-steps",
    "additive-envy",
    "additive-bound",
    "additive-separation",
    "last-touch",
)


class Construction(NamedTuple):
    alpha: Number
    algorithms: tuple[Algorithm[Any], ...]
    invariants: tuple[Json, ...]  # claims about the run
    reason: str  # why the output is complete, or why it may not be


def construction_for(v: Instance, alpha: object, *, partial: bool) -> Construction:
    """The construction that promises most for this instance. An `alpha` of None is the default."""
    for i, valuation in enumerate(v):
        if not isinstance(valuation, Additive):
            raise InputError(f"{v.agent_name(i)}: allocate needs additive valuations, each a row of values")
    return _additive(PHI_MINUS_1 if alpha is None else parse_factor(alpha, "alpha"), partial=partial)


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


def _statement(name: str) -> Json:
    return {"claim": "statement", "id": name, "form": "corrected", "holds": True}
