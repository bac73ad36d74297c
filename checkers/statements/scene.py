"""What a statement is judged on, and the parts that several statements share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations
from typing import TypeVar

from .. import properties
from ..certificate import Certificate
from ..exact import Number, inverse
from ..failures import Violation, Violations
from ..instance import Allocation, Instance
from ..reading import Object, non_negative
from ..replay.script import Stage
from ..valuations import Valuation
from ..work import COMPARISON

S = TypeVar("S", bound=Stage)
T = TypeVar("T")


@dataclass(frozen=True)
class Scene:
    """A claim about a statement, with the consecutive stages of the run that the statement is about."""

    certificate: Certificate
    claim: Object
    stages: Sequence[Stage]

    @property
    def instance(self) -> Instance:
        return self.certificate.instance

    @property
    def alpha(self) -> Number:
        return self.certificate.alpha

    @property
    def gamma(self) -> Number:
        return non_negative(self.claim["gamma"], "gamma", self.instance.work)

    @property
    def printed(self) -> bool:
        return bool(self.claim["form"] == "printed")

    @property
    def start(self) -> Allocation:
        return self.stages[0].start if self.stages else self.certificate.start

    @property
    def output(self) -> Allocation:
        return self.stages[-1].output

    def stage(self, kind: type[S]) -> S:
        return next(stage for stage in self.stages if isinstance(stage, kind))

    def each(self, items: Iterable[T], first: int = 0) -> Iterator[tuple[int, T]]:
        """Number the states or steps, paying for a look at every good and a comparison per agent in each."""
        for t, item in enumerate(items, first):
            self.instance.work.spend(COMPARISON * self.instance.n + 2 * self.instance.m)
            yield t, item

    def pairs(self) -> Iterator[tuple[int, int, Valuation]]:
        """Each agent i and rival j, with i's valuation."""
        for i, j in permutations(self.instance.agents, 2):
            self.instance.work.spend(2 * COMPARISON)
            yield i, j, self.instance.v[i]


Rule = Callable[[Scene], Violations]


def complete(s: Scene) -> Violations:
    return properties.complete(s.instance, s.output)


def efx(s: Scene) -> Violations:
    return properties.efx(s.instance, s.output, s.alpha)


def ef1(s: Scene) -> Violations:
    return properties.ef1(s.instance, s.output, 1)


def nash(s: Scene) -> Violations:
    """The output keeps 1/(1 + alpha) of the start's Nash welfare."""
    return properties.product_ratio(s.instance, s.output, inverse(1 + s.alpha), s.instance.product(s.start))


def rising(potentials: Iterable[tuple[int, ...]]) -> Violations:
    for t, (before, after) in enumerate(pairwise(potentials), 1):
        if after <= before:
            yield Violation(f"the potential does not rise: {before} is followed by {after}", step=t)


def at_most(steps: int, bound: int) -> Violations:
    if steps > bound:
        yield Violation("too many steps", steps=steps, bound=bound)


def self_matched(M: Sequence[object]) -> int:
    return sum(held == i for i, held in enumerate(M))
