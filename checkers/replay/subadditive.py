"""Algorithm 2, with Algorithm 3 as its Case 2."""

from dataclasses import dataclass
from typing import NamedTuple

from ..exact import Number, Rational
from ..failures import Wrong
from ..instance import Allocation, Instance, replaced
from ..reading import Object
from ..valuations import EMPTY, Bundle, Valuation
from ..work import COMPARISON
from .script import Script, Stage, expect_case

CASES = {
    "1": "agent",
    **dict.fromkeys(["2.1", "2.2", "2.3", "4"], "agent bundle good"),
    **dict.fromkeys(["2.4", "2.5", "2.6"], "agent bundle good subset other"),
    "3": "agent bundle",
}

Held = int | Bundle | None
"""What an agent is matched to: the index of a white bundle, a blue bundle, or nothing."""


class State(NamedTuple):
    Z: Allocation  # The white bundles.
    red: Allocation  # red[j] is X_j without Z_j, so shrinking X_j empties it.
    M: tuple[Held, ...]

    def X(self, j: int) -> Bundle:
        return self.Z[j] | self.red[j]

    def goods_of(self, i: int) -> Bundle:
        held = self.M[i]
        return self.Z[held] if isinstance(held, int) else held or EMPTY

    def blue(self) -> list[Bundle]:
        return [held for held in self.M if isinstance(held, frozenset)]

    def best_available(self, v: Valuation) -> Rational:
        """Available are the red bundles, and the white and blue ones less a good."""
        return max(*map(v, self.red), *map(v.most_without_one, [*self.Z, *self.blue()]))

    def matching(self, i: int, held: Held) -> "State":
        return self._replace(M=replaced(self.M, i, held))

    def unmatching(self, j: int) -> "State":
        return self._replace(M=tuple(None if held == j else held for held in self.M))

    def changing(self, j: int, white: Bundle, red: Bundle = EMPTY) -> "State":
        return State(replaced(self.Z, j, white), replaced(self.red, j, red), self.M)

    def shrinking(self, j: int) -> "State":
        return self.changing(j, self.Z[j])


class Move(NamedTuple):
    """The local variables of one step. Those that its case does not use are None or empty."""

    case: str
    i: int
    j: int | None = None
    J: Bundle = EMPTY
    R: Bundle = EMPTY
    S: Bundle = EMPTY
    k: int | None = None


@dataclass(frozen=True)
class SplitRun(Stage):
    states: list[State]  # states[t] is the state after t steps.
    moves: list[Move]  # moves[t - 1] is step t.


def algorithm_2(instance: Instance, alpha: Number, X: Allocation, script: Script) -> SplitRun:
    state = State(X, (EMPTY,) * instance.n, (None,) * instance.n)
    states, moves = [state], []
    while None in state.M:
        state, move = iterate(instance, alpha, state, script.take(CASES, X))
        states.append(state)
        moves.append(move)
    return SplitRun(2, X, tuple(map(state.goods_of, instance.agents)), states, moves)


def iterate(instance: Instance, alpha: Number, state: State, step: Object) -> tuple[State, Move]:
    i, case = instance.agent(step["agent"]), step["case"]
    if state.M[i] is not None:
        raise Wrong("the agent is already matched", agent=i)
    v = instance.v[i]
    own, best = v(state.Z[i]), state.best_available(v)
    if own >= alpha * best:
        expect_case(step, "1")
        return state.unmatching(i).matching(i, i), Move(case, i)
    if case == "1":
        raise Wrong("wrong case: her own bundle is not good enough", agent=i, own=own, best=best)
    j = instance.agent(step["bundle"])
    J = favourite(instance, state, j, step)
    if v(J) != best:
        raise Wrong("the choice is not a maximiser", agent=i, value=v(J), best=best)
    # J has positive value, so it is not empty, and the colours are disjoint: no earlier case fits it.
    if case == "3":
        return state.shrinking(j).matching(i, J), Move(case, i, j, J)
    if case == "4":
        return state.matching(j, None).matching(i, J), Move(case, i, j, J)
    return split(instance, alpha, state.unmatching(j).matching(i, J), step, i, j, J)


def favourite(instance: Instance, state: State, j: int, step: Object) -> Bundle:
    """The available bundle J that the step names."""
    if step["case"] == "3":
        return state.red[j]
    g, source = instance.good(step["good"]), state.M[j] if step["case"] == "4" else state.Z[j]
    if not isinstance(source, frozenset):
        raise Wrong("wrong case: the agent holds no blue bundle", agent=j)
    if g not in source:
        raise Wrong("the good is not in the bundle", bundle=j, good=g)
    return source - {g}


def enviers(instance: Instance, alpha: Number, state: State, S: Bundle) -> list[int]:
    """K_S: the agents who hold their own white bundle and value it below alpha times S."""
    instance.work.spend(COMPARISON * instance.n)
    return [k for k, v in enumerate(instance.v) if state.M[k] == k and v(state.Z[k]) < alpha * v(S)]


def split(
    instance: Instance, alpha: Number, state: State, step: Object, i: int, j: int, J: Bundle
) -> tuple[State, Move]:
    """Algorithm 3, after its first two lines. J is blue unless it becomes Z_j."""
    v, X, g = instance.v[j], state.X(j), state.Z[j] - J
    R = X - J
    move = Move(step["case"], i, j, J, R)

    def large(part: Bundle) -> bool:
        return (1 + alpha) * v(part) >= alpha * v(X)

    if large(g):
        expect_case(step, "2.1")
        return state.changing(j, g), move
    if not enviers(instance, alpha, state, R):  # By monotonicity, no subset of R has an envier either.
        expect_case(step, "2.3" if large(R) else "2.2")
        return (state.changing(j, R) if large(R) else state.changing(j, J, R).matching(i, j)), move
    S, k = minimal_subset(instance, alpha, state, R, step)
    move = move._replace(S=S, k=k)
    if v(J) >= alpha * v(X):
        expect_case(step, "2.4")
        return state.changing(j, J).matching(i, j).shrinking(k).matching(k, S), move
    if large(S):
        expect_case(step, "2.5")
        return state.changing(j, S), move
    expect_case(step, "2.6")
    return state.changing(j, R - S).shrinking(k).matching(k, S), move


def minimal_subset(
    instance: Instance, alpha: Number, state: State, R: Bundle, step: Object
) -> tuple[Bundle, int]:
    """The step's S and k. By monotonicity, S is minimal if dropping any one good leaves no envier."""
    if "subset" not in step:
        raise Wrong(f"wrong case: the algorithm takes case 2.4, 2.5 or 2.6, not {step['case']}")
    S, k = instance.bundle(step["subset"]), instance.agent(step["other"])
    if not S <= R:
        raise Wrong("the subset is not inside R", good=min(S - R))
    if k not in enviers(instance, alpha, state, S):
        raise Wrong("the other agent is not in K_S", agent=k)
    for a, v in enumerate(instance.v):
        if state.M[a] == a and v(state.Z[a]) < alpha * v.most_without_one(S):
            raise Wrong("the subset is not minimal: a smaller one is envied", agent=a)
    return S, k
