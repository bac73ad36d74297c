"""The parts of the statements about Algorithms 1, 4 and 5."""

from collections.abc import Iterator

from .. import properties
from ..exact import Number, Rational
from ..failures import Violation, Violations
from ..replay.additive import MatchingRun, RepeatedRun, State
from . import scene
from .scene import Scene, at_most, rising, self_matched


def states(s: Scene) -> Iterator[tuple[int, State]]:
    return s.each(s.stage(MatchingRun).states)


def matches(s: Scene) -> Iterator[tuple[int, State, int, int]]:
    """Each (t, state, i, j) such that agent i holds Z_j after t steps."""
    return ((t, state, i, j) for t, state in states(s) for i, j in enumerate(state.M) if j is not None)


def bundles_only_shrink(s: Scene) -> Violations:
    for t, state in states(s):
        for i in s.instance.agents:
            if not state.Z[i] <= s.start[i]:
                yield Violation("Z is not inside X", step=t, agent=i)


def matched_to_bundles(s: Scene) -> Violations:
    for t, _, i, j in matches(s):
        if j not in s.instance.agents:
            yield Violation("an agent is matched to no Z", step=t, agent=i)


def matched_apart(s: Scene) -> Violations:
    for t, state in states(s):
        held = [j for j in state.M if j is not None]
        if len(set(held)) < len(held):
            yield Violation("two agents hold the same bundle", step=t)


def removed(s: Scene, state: State) -> int:
    return sum(len(X - Z) for X, Z in zip(s.start, state.Z, strict=True))


def potential(s: Scene) -> Violations:
    return rising((removed(s, state), self_matched(state.M)) for _, state in states(s))


def step_bound(s: Scene) -> Violations:
    return at_most(len(s.stage(MatchingRun).states) - 1, (s.instance.m + 1) * s.instance.n)


def content(s: Scene, touched: bool, factor: Number) -> Violations:
    for t, state, i, j in matches(s):
        if (state.Z[i] != s.start[i]) == touched:
            v = s.instance.v[i]
            own, best = v(state.Z[j]), max(map(v.most_without_one, state.Z))
            if own < factor * best:
                yield Violation("a matched agent has too much envy", step=t, agent=i, own=own, best=best)


def untouched_are_content(s: Scene) -> Violations:
    return content(s, False, s.alpha)


def touched_are_content(s: Scene) -> Violations:
    return content(s, True, 1)


def prefers(s: Scene, t: int, state: State, i: int, j: int, factor: Number) -> Violations:
    """Agent i values her own Z strictly below `factor` times Z_j."""
    own, other = s.instance.v[i](state.Z[i]), s.instance.v[i](state.Z[j])
    if factor * other <= own:
        yield Violation("too small a gain", step=t, agent=i, bundle=j, own=own, other=other, factor=factor)


def movers_gain(s: Scene) -> Violations:
    for t, state, i, j in matches(s):
        if j != i:
            yield from prefers(s, t, state, i, j, 1)


def untouched_movers_gain_more(s: Scene) -> Violations:
    for t, state, i, j in matches(s):
        if j != i and state.Z[i] == s.start[i]:
            yield from prefers(s, t, state, i, j, s.alpha)


def touched_are_held(s: Scene) -> Violations:
    for t, state in states(s):
        for i in set(s.instance.agents).difference(state.M):
            if state.Z[i] < s.start[i]:
                yield Violation("a touched bundle is unmatched", step=t, bundle=i)


def value_is_kept(s: Scene) -> Violations:
    for t, state in states(s):
        for i, v in enumerate(s.instance.v):
            if (1 + s.alpha) * v(state.Z[i]) < v(s.start[i]):
                yield Violation(
                    "Z has lost too much", step=t, agent=i, now=v(state.Z[i]), start=v(s.start[i])
                )


def separated(s: Scene) -> Violations:
    return properties.separated(s.instance, s.stage(MatchingRun).states[-1].Z, s.alpha)


def last_toucher_gains(s: Scene) -> Violations:
    run = s.stage(MatchingRun)
    for _, (i, k) in s.each(run.last_touch.items()):
        yield from prefers(s, len(run.states) - 1, run.states[-1], k, i, 1)


def untouched_last_toucher_gains_more(s: Scene) -> Violations:
    run = s.stage(MatchingRun)
    for _, (i, k) in s.each(run.last_touch.items()):
        if run.states[-1].Z[k] == s.start[k]:
            yield from prefers(s, len(run.states) - 1, run.states[-1], k, i, s.alpha)


def leftover_setting(s: Scene) -> Violations:
    for i, _ in s.each(s.instance.agents):
        if not s.certificate.allocation[i] <= s.start[i]:
            yield Violation("the allocation is not inside the start", agent=i)


def leftover_ratio(s: Scene) -> Violations:
    X, Z, alpha = s.start, s.certificate.allocation, s.alpha
    leftover = [x - z for x, z in zip(X, Z, strict=True)]
    for i, j, v in s.pairs():
        if leftover[j] and v(leftover[i] | leftover[j]) <= alpha * v(X[i]):
            g = v.best_good(leftover[j])
            if v.good(g) > alpha * v(Z[i]):
                yield Violation("a leftover is worth too much", agent=i, good=g, value=v.good(g), own=v(Z[i]))


def matching_is_efx(s: Scene) -> Violations:
    if not s.stage(MatchingRun).improved:
        yield from scene.efx(s)


def matching_keeps_welfare(s: Scene) -> Violations:
    if not s.stage(MatchingRun).improved:
        yield from scene.nash(s)


def improvement_is_complete(s: Scene) -> Violations:
    if s.stage(MatchingRun).improved:
        yield from scene.complete(s)


def call_gains(s: Scene, number: int, call: MatchingRun) -> Violations:
    """X-hat has more than 1 + 1/c times the product, where c = (1 + alpha)(n - 1)."""
    if call.improved:
        c = (1 + s.alpha) * (s.instance.n - 1)
        before, after = s.instance.product(call.start), s.instance.product(call.output)
        if c * after <= (c + 1) * before:
            yield Violation("the product grows too little", call=number, before=before, after=after)


def improvement_gains(s: Scene) -> Violations:
    return call_gains(s, 1, s.stage(MatchingRun))


def every_improvement_gains(s: Scene) -> Violations:
    for number, call in s.each(s.stage(RepeatedRun).calls, 1):
        yield from call_gains(s, number, call)


def cycles(M: tuple[int | None, ...]) -> int:
    """The cycles of i -> M[i], each counted once. A self-matched agent is one."""
    count, seen = 0, set()
    for first in range(len(M)):
        i: int | None = first
        if first not in seen:
            while i is not None and i not in seen:
                seen.add(i)
                i = M[i]
            count += i == first
    return count


def poly_potential(s: Scene) -> Violations:
    return rising(
        (removed(s, state), self_matched(state.M), s.instance.n - state.M.count(None), cycles(state.M))
        for _, state in states(s)
    )


def poly_step_bound(s: Scene) -> Violations:
    return at_most(len(s.stage(MatchingRun).states) - 1, (s.instance.m + 1) * (s.instance.n + 1) ** 3)


def call_bound(s: Scene) -> Violations:
    """calls * beta <= n (n - 1)(1 + alpha), where beta^n is the start's product over the largest."""
    n, work, calls = s.instance.n, s.instance.work, len(s.stage(RepeatedRun).calls)
    bound = n * (n - 1) * (1 + s.alpha)
    if calls <= bound:  # beta is at most 1, so the optimum is not needed.
        return
    best: Rational = s.certificate.best_product
    product = s.instance.product(s.start)
    if best == 0 or work.product([work.power(calls, n), product]) > work.product(
        [work.power(bound, n), best]
    ):
        yield Violation("too many calls", calls=calls, product=product, largest=best)
