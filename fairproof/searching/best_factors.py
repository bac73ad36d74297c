"""`NAME:best`: bisection on one property's factor, between a proof and a counterexample."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from typing import TypeAlias

from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.instance import Instance
from fairproof.model.numbers import plain
from fairproof.model.verdicts import Verdict, overall
from fairproof.properties.base import REGISTRY
from fairproof.searching.caveats import joined
from fairproof.searching.conjectures import Conjecture
from fairproof.searching.deciding import decide
from fairproof.searching.portfolio import Portfolio, SearchState
from fairproof.searching.results import Best, Search
from fairproof.searching.spaces import Space
from fairproof.searching.verdicts import on_one, over

TOLERANCE = Fraction(1, 1000)
LARGEST_FOR_CHORES = 10**6
_GLANCE_SECONDS, _GLANCE_SHARE = 1.5, 1 / 40  # for a probe that is only expected to find a counterexample

Probe: TypeAlias = Callable[[Conjecture, Deadline], tuple[Verdict, Instance | None]]


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator from `low` to `high`, both included.

    >>> simplest_between(Fraction(666, 1000), Fraction(667, 1000))
    Fraction(2, 3)
    """
    if ceil(low) <= high:
        return Fraction(ceil(low))
    whole = floor(low)
    return whole + 1 / simplest_between(1 / (high - whole), 1 / (low - whole))


class _Bisection:
    """Only a proof sets `holds`, and only a counterexample `fails`. A probe that times out merely steers."""

    def __init__(
        self, conjecture: Conjecture, name: str, chores: bool, probe: Probe, deadline: Deadline
    ) -> None:
        self._conjecture, self._name, self._probe, self._deadline = conjecture, name, probe, deadline
        ends = (LARGEST_FOR_CHORES, 1) if chores else (1, 0) if REGISTRY[name].reciprocal else (0, 1)
        self._weakest, self._strongest = map(Fraction, ends)
        self._stronger = 1 if ends[1] > ends[0] else -1
        self.holds: Fraction | None = None
        self.fails: Fraction | None = None
        self.witness: Instance | None = None
        self._unrefuted: list[Fraction] = []

    def at(self, factor: Fraction) -> Conjecture:
        return self._conjecture.with_factor(self._name, plain(factor))

    def _strength(self, f: Fraction) -> Fraction:
        return self._stronger * f

    def _is_weaker(self, f: Fraction, g: Fraction | None) -> bool:
        return g is None or self._stronger * (g - f) > 0

    def _weakest_refuted_by(self, v: Instance, factor: Fraction) -> Fraction:
        """A counterexample often refutes far weaker factors too."""
        first = self._weakest / TOLERANCE
        steps = range(ceil(self._stronger * (factor / TOLERANCE - first)))

        def refutes(k: int) -> bool:
            weaker = self.at((first + self._stronger * k) * TOLERANCE)
            return decide(weaker, v, self._deadline).verdict is Verdict.REFUTED

        with suppress(OutOfTime):
            if (k := bisect_left(steps, True, key=refutes)) < len(steps):
                return (first + self._stronger * k) * TOLERANCE
        return factor

    def _try(self, factor: Fraction, seconds: float) -> Verdict:
        verdict, v = self._probe(self.at(factor), self._deadline.within(seconds))
        if v is not None:
            self.fails, self.witness = self._weakest_refuted_by(v, factor), v
            self._unrefuted = [f for f in self._unrefuted if self._is_weaker(f, self.fails)]
        elif factor not in self._unrefuted:
            self._unrefuted.append(factor)
        if verdict is Verdict.HOLDS:
            self.holds = factor
        return verdict

    def _glance(self, factor: Fraction) -> Verdict:
        return self._try(factor, max(_GLANCE_SECONDS, self._deadline.remaining * _GLANCE_SHARE))

    def _between(self, f: Fraction, g: Fraction) -> Fraction:
        low, high = min(f, g), max(f, g)
        if high > 4 and high > 4 * low:  # the factors of chores span orders of magnitude
            return Fraction(2 * ceil(low)) if low < 8 else min(low * low, Fraction(floor(high / 2)))
        return simplest_between((3 * low + high) / 4, (low + 3 * high) / 4)

    def _candidate(self) -> Fraction | None:
        """Glance at factors until the counterexamples stop. The simplest one just short of them, if any."""
        while self.fails is not None and self.fails != self._weakest and not self._deadline.passed:
            last = max([self._weakest, *self._unrefuted], key=self._strength)
            if abs(self.fails - last) <= TOLERANCE:
                ends = self.fails - self._stronger * TOLERANCE, self.fails - self._stronger * TOLERANCE**4
                return max(self._weakest, simplest_between(*sorted(ends)), key=self._strength)
            if self._glance(factor := self._between(last, self.fails)) is not Verdict.REFUTED:
                beyond = self._stronger * (floor(self._stronger * factor / TOLERANCE) + 1) * TOLERANCE
                if self._is_weaker(beyond, self.fails):  # simple factors are often tight
                    self._glance(beyond)
        return self._strongest if self.fails is None else None

    def run(self) -> None:
        self._glance(self._strongest)
        while (factor := self._candidate()) is not None and factor != self.holds:
            if self._try(factor, 0.8 * self._deadline.remaining) is Verdict.UNDECIDED:
                break
        if factor is None or factor != self.holds:  # settle for a weaker proof
            for weaker in sorted(
                {self._weakest, *self._unrefuted} - {factor}, key=self._strength, reverse=True
            ):
                if self._is_weaker(weaker, self.fails) and (
                    self.holds is None or self._is_weaker(self.holds, weaker)
                ):
                    self._try(weaker, self._deadline.remaining / 2)

    def result(self, proved: Search | None, refuted: Search | None) -> Search:
        """From the confirmed results at the two ends. What could not be confirmed is left out."""
        holds = self.holds if proved else None
        fails = self.fails if refuted is not None and refuted.verdict is Verdict.REFUTED else None
        verdict = Verdict.UNDECIDED
        if fails == self._weakest:
            verdict = Verdict.REFUTED
        elif holds is not None and (
            holds == self._strongest or (fails is not None and abs(fails - holds) <= TOLERANCE)
        ):
            verdict = Verdict.HOLDS
        results = [each for each in (refuted, proved) if each is not None]
        note = joined(*dict.fromkeys(part for each in results for part in each.note.split(". ")))
        best = Best(self._name, *(None if f is None else plain(f) for f in (holds, fails)))
        shown = results[0] if results else Search(verdict, self._conjecture, None, "enumeration")
        if proved:  # what a "holds" rests on
            shown = replace(shown, method=proved.method, proved_by=proved.proved_by)
        return replace(shown, verdict=verdict, best=best, note=note)


def best_on_one(
    conjecture: Conjecture, name: str, v: Instance, valuations: str | None, deadline: Deadline
) -> Search:
    def probe(each: Conjecture, _: Deadline) -> tuple[Verdict, Instance | None]:
        with suppress(OutOfTime):
            verdict = decide(each, v, deadline).verdict
            return verdict, None if verdict else v
        return Verdict.UNDECIDED, None

    found = _Bisection(conjecture, name, v.chores, probe, deadline)
    found.run()
    ends = (
        None if f is None else on_one(found.at(f), v, valuations, deadline)
        for f in (found.holds, found.fails)
    )
    return replace(found.result(*ends), instance=v)


def best_over(
    conjecture: Conjecture, name: str, spaces: Sequence[Space], portfolio: Portfolio, deadline: Deadline
) -> Search:
    """The worst over the spaces."""
    last: dict[Verdict, list[SearchState]] = {}

    def probe(each: Conjecture, limit: Deadline) -> tuple[Verdict, Instance | None]:
        states = portfolio.run_each(each, spaces, limit)
        last[verdict := overall(state.verdict for state in states)] = states
        return verdict, states[-1].counterexample

    def concluded(factor: Fraction | None, verdict: Verdict) -> Search | None:
        if factor is None:
            return None
        return over(found.at(factor), spaces, last[verdict], portfolio, deadline, fewer_goods=False)

    found = _Bisection(conjecture, name, spaces[0].chores, probe, deadline)
    found.run()
    proved = concluded(found.holds, Verdict.HOLDS)
    result = found.result(proved, concluded(found.fails, Verdict.REFUTED))
    if result.verdict is Verdict.UNDECIDED and deadline.remaining < _GLANCE_SECONDS:
        result = replace(result, note=joined(result.note, "the time limit has passed"))
    covered = (
        tuple((space, result.verdict) for space in spaces)
        if len(spaces) > 1 and result.verdict is not Verdict.REFUTED
        else result.sizes
    )
    return replace(result, space=result.space or spaces[-1], sizes=covered)
