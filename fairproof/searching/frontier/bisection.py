"""Bisection at each α: rounds of tasks that raise the lower bound or lower the upper one."""

from collections.abc import Callable, Generator, Sequence
from fractions import Fraction
from functools import partial
from math import ceil
from typing import NamedTuple, TypeAlias

from fairproof.files.writing import Json
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.factors import ONE, ZERO, Factor
from fairproof.model.instance import Instance
from fairproof.model.numbers import Golden, Rational
from fairproof.searching.frontier.annealing import anneal
from fairproof.searching.frontier.batches import product_ratio
from fairproof.searching.frontier.genomes import instance_of
from fairproof.searching.frontier.lower_bounds import optimum_shapes, prove_formula, prove_level
from fairproof.searching.frontier.setting import (
    TOLERANCE,
    Setting,
    decimal_above,
    decimal_below,
    is_settled,
    rational_above,
)
from fairproof.statements.frontier import most_losers
from fairproof.tasks.progress import unpredictable
from fairproof.tasks.running import run_tasks

_FRESH_STARTS = 4
_LARGEST_START = 2**32  # annealing zooms in on it within int64
_SHORTEST_ROUND_SECONDS = 1


class Round(NamedTuple):
    """Tasks that take a deadline. Those after the first with a decisive result are dropped."""

    tasks: Sequence[Callable[[Deadline], Json]]
    decisive: Callable[[Json], bool]


Rounds: TypeAlias = Generator[Round, list[Json], None]


class Bounds:
    """`lower` is proved, and `upper` is the ratio of `instance`."""

    def __init__(self, setting: Setting, seed: int) -> None:
        self.setting, self._seed, self._searches = setting, seed, 0
        self.lower, self.upper = ZERO, ONE
        self.instance = Instance.additive([[1] * setting.goods] * setting.agents)  # an even split is EFX
        self._refutation: Json = None  # the last instance that a proof ran into

    def _ratio(self, result: Json) -> Factor:
        v = instance_of(result["class"], result["rows"])
        return Factor(product_ratio(v, self.setting.alpha, self.setting.complete), v.n)

    def _near(self, upper: Factor) -> bool:
        return is_settled(self.lower, upper)

    def _take_instances(self, results: list[Json]) -> None:
        for result in results:
            if result["rows"] and decimal_above(ratio := self._ratio(result)) < decimal_above(self.upper):
                self.upper, self.instance = ratio, instance_of(result["class"], result["rows"])

    def _prove(self, level: Rational) -> Rounds:
        shapes = optimum_shapes(self.setting.agents, self.setting.goods)
        tasks = [partial(prove_level, self.setting, X, level) for X in shapes]
        results = yield Round(tasks, lambda result: result["rows"] is not None)
        if sum(result["proved"] for result in results) == len(shapes):
            self.lower = Factor(level, self.setting.agents)
        self._refutation = next((result for result in results if result["rows"]), None)

    def _search(self, fresh_starts: int) -> Rounds:
        """Additive instances are in every class, and much quicker to search."""
        classes = dict.fromkeys(["additive", self.setting.valuations])
        starts: list[tuple[str, Json]] = [(name, None) for _ in range(fresh_starts) for name in classes]
        refutations = [self._refutation] if self._refutation else []
        starts += [(r["class"], r["rows"]) for r in refutations if max(map(max, r["rows"])) < _LARGEST_START]
        goal = float(decimal_below(self.lower) + TOLERANCE / 2)
        self._searches += 1
        tasks = [
            partial(
                anneal,
                self.setting._replace(valuations=name),
                (self._seed % 2**64, self._searches, k),
                goal,
                rows,
            )
            for k, (name, rows) in enumerate(starts)
        ]
        results = yield Round(tasks, lambda result: bool(result["rows"]) and self._near(self._ratio(result)))
        self._take_instances([*results, *refutations])

    def _prove_formula(self) -> Rounds:
        """Outside the statement's scope its level is only a first guess, though a good one."""
        valuations, n, m, alpha, complete = self.setting
        losers, short = most_losers(n, m), rational_above(alpha)
        if valuations != "additive" or complete or not losers:
            yield from self._prove(Fraction(1 + short) ** -losers)
            return
        results = yield Round([partial(prove_formula, self.setting)], lambda _: True)
        if any(result["proved"] for result in results):
            self.lower = Factor(Fraction(1 + (short if isinstance(alpha, Golden) else alpha)) ** -losers, n)

    def rounds(self, deadline: Deadline) -> Rounds:
        """First try the level of `frontier-formula`; then aim just under the best instance.

        A level that takes too long is approached by bisection, so that the time limit finds a bound.
        """
        yield from self._prove_formula()
        slow = self.lower == ZERO and not self._refutation and deadline != NEVER
        if not self._near(self.upper):
            yield from self._search(_FRESH_STARTS)
        too_hard = decimal_above(self.upper) if slow else None
        while not self._near(self.upper) and not deadline.passed:
            lower, upper = decimal_below(self.lower), decimal_above(self.upper)
            aim = upper - TOLERANCE
            if too_hard is not None and too_hard - lower > TOLERANCE:
                aim = min(aim, (lower + too_hard) / 2)
            aim = Fraction(ceil(aim * 1000), 1000)
            yield from self._prove(aim**self.setting.agents)
            if self._refutation:
                yield from self._search(0)
            if (lower, upper) == (decimal_below(self.lower), decimal_above(self.upper)):
                if deadline == NEVER:
                    return  # time was not what was missing
                too_hard = aim


@unpredictable()
def _run(rounds: Sequence[Round], jobs: int | None, deadline: Deadline) -> list[list[Json]]:
    """The results of each round, in order, whichever task ends first."""
    places = [(r, k) for r, round_ in enumerate(rounds) for k in range(len(round_.tasks))]
    tasks = [partial(rounds[r].tasks[k], deadline) for r, k in places]
    last = [len(round_.tasks) for round_ in rounds]
    found: list[dict[int, Json]] = [{} for _ in rounds]
    for index, result in run_tasks(tasks, jobs, deadline, lambda i: places[i][1] <= last[places[i][0]]):
        r, k = places[index]
        found[r][k] = result
        if rounds[r].decisive(result):
            last[r] = min(last[r], k)
    return [
        [results[k] for k in sorted(results) if k <= end] for results, end in zip(found, last, strict=True)
    ]


def bisect(points: Sequence[Bounds], jobs: int | None, deadline: Deadline) -> None:
    """Advance all points side by side. A round gets half of the time that is left."""
    waiting = {plan: next(plan) for plan in (point.rounds(deadline) for point in points)}
    while waiting:
        share = deadline.within(max(deadline.remaining / 2, _SHORTEST_ROUND_SECONDS))
        for plan, results in zip([*waiting], _run([*waiting.values()], jobs, share), strict=True):
            try:
                waiting[plan] = plan.send(results)
            except StopIteration:
                del waiting[plan]
