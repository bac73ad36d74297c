"""The premise of the paper's theorems, that valuations are monotone and subadditive: tested, or assumed."""

from fairproof.model.classes import Inequality
from fairproof.model.deadline import Deadline
from fairproof.model.instance import Instance
from fairproof.model.membership import Violation, broken_by_answers, broken_inequality
from fairproof.model.valuations import Oracle
from fairproof.model.verdicts import InputError
from fairproof.optima.nash_bounds import MOST_TABULATED_GOODS


def large_oracles(v: Instance) -> dict[int, Oracle]:
    """By agent, the oracles that can be neither tested nor written into a certificate."""
    return {i: each for i, each in enumerate(v) if isinstance(each, Oracle) and v.m > MOST_TABULATED_GOODS}


def require_subadditive(v: Instance, deadline: Deadline) -> None:
    """Test every valuation but the large oracles."""
    assumed = large_oracles(v)
    for i, valuation in enumerate(v):
        if i not in assumed:
            _refuse(v, i, broken_inequality("subadditive", valuation, MOST_TABULATED_GOODS, deadline))


def require_consistent_answers(v: Instance, deadline: Deadline) -> None:
    """Refuse a large oracle whose answers so far, with those on single goods, contradict the premise."""
    for i, oracle in large_oracles(v).items():
        for g in v.goods:
            deadline.check()
            oracle(frozenset({g}))
        _refuse(v, i, broken_by_answers("subadditive", oracle.answers, deadline))


def assumptions(v: Instance) -> tuple[str, ...]:
    return tuple(
        f"The oracle of {v.agent_name(i)} is assumed to be monotone and subadditive: {v.m} goods make too "
        "many bundles to test."
        for i in large_oracles(v)
    )


def _refuse(v: Instance, agent: int, broken: Inequality | None) -> None:
    if broken:
        witness = Violation.of(agent, broken).describe(v)
        raise InputError(f"{witness}; allocate needs monotone subadditive valuations")
