"""Algorithms 1, 4 and 5, for additive valuations."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ..exact import Number
from ..failures import Wrong
from ..instance import Allocation, Instance, replaced
from ..properties import efx
from ..reading import Object
from .script import Script, Stage, expect_case

CASES_1 = {"keep": "agent", "take": "agent bundle good"}
CASES_4 = CASES_1 | dict.fromkeys(["free", "cycle", "improve"], "agent bundle good")


class State(NamedTuple):
    Z: Allocation
    M: tuple[int | None, ...]  # M[i] = j: agent i is matched to the bundle Z[j].

    def matching(self, i: int, j: int) -> "State":
        """Agent i gets Z[j], and whoever held it is unmatched."""
        return State(self.Z, replaced(tuple(None if held == j else held for held in self.M), i, j))

    def removing(self, j: int, g: int) -> "State":
        return State(replaced(self.Z, j, self.Z[j] - {g}), self.M)

    def allocation(self) -> Allocation:
        return tuple(self.Z[j] for j in self.M if j is not None)


@dataclass(frozen=True)
class MatchingRun(Stage):
    """A run of Algorithm 1 or 4."""

    states: list[State]  # states[t] is the state after t steps.
    last_touch: dict[int, int]  # For each bundle that lost a good, the last agent to remove one.
    improved: bool = False  # Whether the output is X-hat and not a matching.


@dataclass(frozen=True)
class RepeatedRun(Stage):
    """A run of Algorithm 5."""

    calls: list[MatchingRun]


def require_rows(instance: Instance) -> None:
    if not instance.additive:
        raise Wrong("Algorithms 1, 4 and 5 need additive rows")


def choice(
    instance: Instance, alpha: Number, X: Allocation, state: State, step: Object
) -> tuple[int, tuple[int, int] | None]:
    """The test that opens each step: the agent, and her (bundle, good) unless she keeps her own bundle."""
    i, Z = instance.agent(step["agent"]), state.Z
    if state.M[i] is not None:
        raise Wrong("the agent is already matched", agent=i)
    v = instance.v[i]
    best = max(map(v.most_without_one, Z))
    if v(Z[i]) >= (alpha * best if Z[i] == X[i] else best):
        expect_case(step, "keep")
        return i, None
    if step["case"] == "keep":
        raise Wrong("wrong case: her own bundle is not good enough", agent=i, own=v(Z[i]), best=best)
    j, g = instance.agent(step["bundle"]), instance.good(step["good"])
    if g not in Z[j]:
        raise Wrong("the good is not in the bundle", bundle=j, good=g)
    if (value := v(Z[j] - {g})) != best:
        raise Wrong("the choice is not a maximiser", agent=i, value=value, best=best)
    return i, (j, g)


def algorithm_1(instance: Instance, alpha: Number, X: Allocation, script: Script) -> MatchingRun:
    require_rows(instance)
    state = State(X, (None,) * instance.n)
    states, last_touch = [state], {}
    while None in state.M:
        i, taken = choice(instance, alpha, X, state, script.take(CASES_1, state.Z))
        if taken is None:
            state = state.matching(i, i)
        else:
            j, g = taken
            state, last_touch[j] = state.removing(j, g).matching(i, j), i
        states.append(state)
    return MatchingRun(1, X, state.allocation(), states, last_touch)


def improving_sequence(state: State, j: int) -> list[int] | None:
    """From j, go to the holder of each agent's Z until one has none. None if it comes back to j."""
    holder = {held: i for i, held in enumerate(state.M)}
    path = [j]
    while path[-1] in holder:
        if holder[path[-1]] == j:
            return None
        path.append(holder[path[-1]])
    return path


def lost_too_much(instance: Instance, alpha: Number, X: Allocation, Z: Allocation, j: int) -> bool:
    """v(Z_j) < (1 + alpha)^(-n/(n-1)) v(X_j), with both sides raised to the power n - 1."""
    v, n, work = instance.v[j], instance.n, instance.work
    return work.product([1 + alpha, work.power((1 + alpha) * v(Z[j]), n - 1)]) < work.power(v(X[j]), n - 1)


def x_hat(X: Allocation, Z: Allocation, path: list[int]) -> Allocation:
    """Each agent on the path but the last hands her Z to the next."""
    result = list(X)
    for giver, taker in pairwise(path):
        result[giver] -= Z[giver]
        result[taker] |= Z[giver]
    return tuple(result)


def algorithm_4(instance: Instance, alpha: Number, X: Allocation, script: Script) -> MatchingRun:
    require_rows(instance)
    state = State(X, (None,) * instance.n)
    states: list[State] = [state]
    last_touch: dict[int, int] = {}
    while None in state.M:
        step = script.take(CASES_4, state.Z)
        i, taken = choice(instance, alpha, X, state, step)
        if taken is None:
            state = state.matching(i, i)
        else:
            j, g = taken
            was_free, state = j not in state.M, state.matching(i, j)
            if was_free:
                expect_case(step, "free")
            elif (path := improving_sequence(state, j)) is None:
                expect_case(step, "cycle")
            else:
                state, last_touch[j] = state.removing(j, g), i
                if lost_too_much(instance, alpha, X, state.Z, j):
                    expect_case(step, "improve")
                    instance.work.spend(10 * instance.m)
                    return MatchingRun(4, X, x_hat(X, state.Z, path), [*states, state], last_touch, True)
                expect_case(step, "take")
        states.append(state)
    return MatchingRun(4, X, state.allocation(), states, last_touch)


def algorithm_5(instance: Instance, alpha: Number, start: Allocation, script: Script) -> RepeatedRun:
    require_rows(instance)
    X, calls = start, []
    while any(efx(instance, X, alpha)):
        calls.append(algorithm_4(instance, alpha, X, script))
        X = calls[-1].output
    return RepeatedRun(5, start, X, calls)
