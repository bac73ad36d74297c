"""The parts of the statements about Algorithms 6 and 7."""

from collections import Counter

from .. import properties
from ..exact import inverse
from ..failures import Violation, Violations, at_step
from ..replay.completion import CycleRun, SwapRun
from .scene import Scene


def efx_throughout(s: Scene) -> Violations:
    factor = min(s.alpha, inverse(1 + s.gamma))
    for t, Y in s.each(s.stage(CycleRun).states):
        yield from at_step(t, properties.efx(s.instance, Y, factor))


def welfare_is_kept(s: Scene) -> Violations:
    return properties.product_ratio(s.instance, s.output, 1, s.instance.product(s.start))


def ef1_is_kept(s: Scene) -> Violations:
    if not any(properties.ef1(s.instance, s.start, 1)):
        yield from properties.ef1(s.instance, s.output, 1)


def separated(s: Scene) -> Violations:
    return properties.separated(s.instance, s.output, 1)


def nobody_loses(s: Scene) -> Violations:
    for i, v in enumerate(s.instance.v):
        if v(s.output[i]) < v(s.start[i]):
            yield Violation("an agent loses value", agent=i, before=v(s.start[i]), after=v(s.output[i]))


def swap_bound(s: Scene) -> Violations:
    swappers = s.stage(SwapRun).swappers
    s.instance.work.spend(len(swappers))
    for i, swaps in Counter(swappers).items():
        if swaps > s.instance.m + 1:
            yield Violation("too many swaps", agent=i, swaps=swaps)
