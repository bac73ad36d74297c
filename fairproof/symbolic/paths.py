"""Symbolic execution: running code once for each path through its choices and its tests of unknown values."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Generic, TypeVar

from fairproof.model.choices import Chooser
from fairproof.model.logic import Formula, Truth, deciding, every, negate, some
from fairproof.model.terms import Term, Value
from fairproof.model.user_code import BadDefinition

C = TypeVar("C")
R = TypeVar("R")
T = TypeVar("T")


class _DeadEnd(BaseException):
    """No values lead here. Not an Exception, so that the code under test cannot swallow it."""


def _diverged() -> BadDefinition:
    return BadDefinition(
        "the code does not repeat its own steps on the same values and choices; "
        "it must not draw random numbers (use choose.any) or go through a set of objects"
    )


class Branching(Chooser, Generic[C]):
    """Follows a script of earlier picks, then takes the first way and notes the others.

    `refine(conditions, truth)` lists the possible cases of `conditions` in which `truth` is true. `asked`
    has the question at each pick of the last run. A run that asks others would leave paths out.
    """

    def __init__(
        self,
        conditions: C,
        refine: Callable[[C, Truth], Sequence[C]],
        script: tuple[int, ...],
        asked: list[object],
    ) -> None:
        self.conditions, self._refine, self._script, self._asked = conditions, refine, script, asked
        self._picks: list[int] = []
        self.other_scripts: list[tuple[int, ...]] = []

    def _pick(self, ways: int, question: object) -> int:
        depth = len(self._picks)
        if depth >= len(self._script):
            self._asked[depth:] = [question]
            self.other_scripts += [(*self._picks, way) for way in range(ways - 1, 0, -1)]
        elif self._asked[depth] != question:
            raise _diverged()
        if not ways:
            raise _DeadEnd
        self._picks.append(self._script[depth] if depth < len(self._script) else 0)
        return self._picks[-1]

    @property
    def is_past_script(self) -> bool:
        return len(self._picks) >= len(self._script)

    def _branch(self, guarded: Sequence[tuple[T, Truth]]) -> T:
        ways = [(option, case) for option, truth in guarded for case in self._refine(self.conditions, truth)]
        option, self.conditions = ways[self._pick(len(ways), [truth for _, truth in guarded])]
        return option

    def decide(self, formula: Formula) -> bool:
        return self._branch([(True, formula), (False, formula.negation)])

    def any(self, options: Sequence[T]) -> T:
        return options[self._pick(len(options) or 1, len(options))]

    def find(self, options: Iterable[T], condition: Callable[[T], Truth]) -> T | None:
        guarded: list[tuple[T | None, Truth]] = [(option, condition(option)) for option in options]
        return self._branch([*guarded, (None, negate(some(truth for _, truth in guarded)))])

    def best(self, offers: Sequence[tuple[T, Value]]) -> T:
        rivals = [value for _, value in offers]
        if not any(isinstance(value, Term) for value in rivals):
            rivals = [max(rivals)]
        return self._branch([(option, every(value >= rival for rival in rivals)) for option, value in offers])


def outcomes(
    action: Callable[[Chooser], R], conditions: C, refine: Callable[[C, Truth], Sequence[C]]
) -> Iterator[tuple[R, C]]:
    """Run the action once for each way through its choices and tests."""
    scripts: list[tuple[int, ...]] = [()]
    asked: list[object] = []
    while scripts:
        chooser = Branching(conditions, refine, scripts.pop(), asked)
        try:
            with deciding(chooser.decide):
                result = action(chooser)
        except _DeadEnd:
            continue
        finally:
            scripts += chooser.other_scripts
        if not chooser.is_past_script:
            raise _diverged()
        yield result, chooser.conditions
