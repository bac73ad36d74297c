"""The parts of the statements about Algorithm 2."""

from collections.abc import Iterator

from ..exact import Number
from ..failures import Violation, Violations
from ..replay.subadditive import Move, SplitRun, State
from ..valuations import EMPTY, Bundle
from .scene import Scene, at_most, rising, self_matched


def states(s: Scene) -> Iterator[tuple[int, State]]:
    return s.each(s.stage(SplitRun).states)


def steps(s: Scene) -> Iterator[tuple[int, State, Move, State]]:
    """Each step's number, the state before it, its local variables and the state after it."""
    run = s.stage(SplitRun)
    return ((t, run.states[t - 1], move, run.states[t]) for t, move in s.each(run.moves, 1))


def red_is_small(s: Scene) -> Violations:
    for t, state in states(s):
        for i, v in enumerate(s.instance.v):
            red, whole = v(state.red[i]), v(state.X(i))
            if (1 + s.alpha) * red > s.alpha * whole:
                yield Violation("a red bundle is worth too much", step=t, agent=i, red=red, whole=whole)


def white_is_large(s: Scene) -> Violations:
    for t, state in states(s):
        for i, v in enumerate(s.instance.v):
            white, whole = v(state.Z[i]), v(state.X(i))
            if (1 + s.alpha) * white < whole:
                yield Violation(
                    "a white bundle is worth too little", step=t, agent=i, white=white, whole=whole
                )


def agents_differ(s: Scene) -> Violations:
    for t, _, move, _ in steps(s):
        agents = [a for a in (move.i, move.j, move.k) if a is not None]
        if len(set(agents)) < len(agents):
            yield Violation("i, j and k are not distinct", step=t)


def sets_are_not_empty(s: Scene) -> Violations:
    """J counts only outside Case 1, which does not use it."""
    for t, _, move, _ in steps(s):
        if (move.j is not None and not move.J) or (move.k is not None and not move.S):
            yield Violation("J or S is empty", step=t)


def overlap(bundles: list[Bundle]) -> bool:
    return len(EMPTY.union(*bundles)) < sum(map(len, bundles))


def held_white(state: State) -> list[int]:
    return [held for held in state.M if isinstance(held, int)]


def white_is_disjoint(s: Scene) -> Violations:
    for t, state in states(s):
        held = held_white(state)
        if len(set(held)) < len(held) or overlap([state.Z[j] for j in held]):
            yield Violation("matched white bundles overlap", step=t)


def blue_is_disjoint(s: Scene) -> Violations:
    for t, state in states(s):
        if overlap([*state.blue(), *map(state.X, s.instance.agents)]):
            yield Violation("the blue bundles and the X overlap", step=t)


def bystanders(s: Scene) -> Iterator[tuple[int, State, int, State]]:
    """The agents who are matched before and after a step, and not matched anew in it."""
    for t, before, move, after in steps(s):
        anew = (move.i, move.k) if move.case in ("2.4", "2.6") else (move.i,)
        for a in s.instance.agents:
            if a not in anew and before.M[a] is not None and after.M[a] is not None:
                yield t, before, a, after


def held_goods_stay(s: Scene) -> Violations:
    for t, before, a, after in bystanders(s):
        if before.goods_of(a) != after.goods_of(a):
            yield Violation("a matched agent's goods change", step=t, agent=a)


def held_white_stays(s: Scene) -> Violations:
    for t, before, a, after in bystanders(s):
        if isinstance(j := before.M[a], int) and before.Z[j] != after.Z[j]:
            yield Violation("a matched white bundle changes", step=t, agent=a, bundle=j)


def chains(s: Scene) -> Violations:
    """With no white bundle held twice, the agents fall into paths and cycles. A path must begin at Z = X."""
    for t, state in states(s):
        held = held_white(state)
        if len(set(held)) < len(held):
            yield Violation("two agents hold the same white bundle", step=t)
        for i in set(s.instance.agents).difference(held):
            if state.red[i]:
                yield Violation("a chain begins at an agent whose Z is not her X", step=t, agent=i)


def step_potential(s: Scene) -> Violations:
    def measure(state: State) -> tuple[int, ...]:
        white, blue, red = EMPTY.union(*state.Z), EMPTY.union(*state.blue()), EMPTY.union(*state.red)
        triple = s.instance.m - len(white | blue | red), len(blue), len(red)
        return triple if s.printed else (*triple, self_matched(state.M))

    return rising(measure(state) for _, state in states(s))


def step_bound(s: Scene) -> Violations:
    return at_most(
        len(s.stage(SplitRun).moves), (s.instance.m + 1) ** 3 * (1 if s.printed else s.instance.n + 1)
    )


def matched_are_content(s: Scene) -> Violations:
    for t, state in states(s):
        for i, v in enumerate(s.instance.v):
            if state.M[i] is not None:
                own, best = v(state.goods_of(i)), state.best_available(v)
                if own < s.alpha * best:
                    yield Violation("a matched agent has too much envy", step=t, agent=i, own=own, best=best)


def available(s: Scene, state: State) -> set[Bundle]:
    whole = [*state.Z, *state.blue()]
    s.instance.work.spend(sum(len(bundle) * (10 + 5 * len(bundle)) for bundle in whole))
    return {*state.red, *(bundle - {g} for bundle in whole for g in bundle)}


def may_be_new(H: Bundle, move: Move) -> bool:
    if move.case in ("2.2", "2.3"):
        return H.issubset(move.R)
    return move.case in ("2.4", "2.5", "2.6") and (H < move.S <= move.R or H.issubset(move.R - move.S))


def new_bundles(s: Scene) -> Violations:
    for t, before, move, after in steps(s):
        old = available(s, before)
        for H in available(s, after) - old:
            s.instance.work.spend(len(move.R) + len(old) * (2 + len(H) // 4))
            if not any(bundle >= H for bundle in old) and not may_be_new(H, move):
                yield Violation(f"the bundle {sorted(H)} becomes available in case {move.case}", step=t)


def misses_a_good(s: Scene, t: int, move: Move, r: int) -> Violations:
    """Some good of Z_j, as it was before step r, is outside R, and R is inside that X_j."""
    if move.j is not None and move.case.startswith("2."):
        then = s.stage(SplitRun).states[r - 1]
        s.instance.work.spend(len(s.start[move.j]))
        if not (then.X(move.j) >= move.R and then.Z[move.j] - move.R):
            yield Violation("R is not inside X less a good of Z", step=t, r=r, bundle=move.j)


def misses_an_earlier_good(s: Scene) -> Violations:
    for t, _, move, _ in steps(s):
        s.instance.work.spend(20 * t)
        for r in range(1, t):
            yield from misses_a_good(s, t, move, r)


def misses_a_current_good(s: Scene) -> Violations:
    for t, _, move, _ in steps(s):
        yield from misses_a_good(s, t, move, t)


def white_decreases(s: Scene) -> Violations:
    for t, before, _, after in steps(s):
        for i, v in enumerate(s.instance.v):
            if v(after.Z[i]) > v(before.Z[i]):
                yield Violation("Z gains value", step=t, agent=i, before=v(before.Z[i]), after=v(after.Z[i]))


def movers_gain(s: Scene) -> Violations:
    for t, state in states(s):
        for i, v in enumerate(s.instance.v):
            if state.M[i] not in (None, i) and s.alpha * v(state.goods_of(i)) <= v(state.Z[i]):
                yield Violation(
                    "too small a gain", step=t, agent=i, held=v(state.goods_of(i)), own=v(state.Z[i])
                )


def welfare_potential(s: Scene, *, local: bool = False) -> Violations:
    """((1 + alpha)/alpha)^l times the product over X never falls, where l counts the blue bundles.

    With `local`, the product is only over the agents whose X changes in the step.
    """
    work, v = s.instance.work, s.instance.v

    def side(state: State, other: State) -> Number:
        agents = [i for i in s.instance.agents if not local or state.X(i) != other.X(i)]
        product = work.product([v[i](state.X(i)) for i in agents])
        powers = work.power(1 + s.alpha, len(state.blue())), work.power(s.alpha, len(other.blue()))
        return work.product([product, *powers])

    for t, before, _, after in steps(s):
        if (now := side(after, before)) < (then := side(before, after)):
            yield Violation("the potential, multiplied through, falls", step=t, before=then, after=now)
