"""What a statement of the paper is made of. It is written once, for known and for unknown values."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from math import floor
from typing import Any, NamedTuple, TypeAlias

from fairproof.algorithms.steps import Algorithm, Step
from fairproof.model.allocations import Allocation
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth, every
from fairproof.model.numbers import HALF, Number
from fairproof.model.terms import Value
from fairproof.model.watching.reach import reach_of

Claims: TypeAlias = Iterable[tuple[str, Truth]]
"""Conditions that must be true, each under the name of the statement's part."""

Parameters: TypeAlias = Mapping[str, Any]

# The most agents and goods of a seeded run.
LARGE = (8, 20)
WITHIN_ENUMERATION = (6, 10)  # where a run needs shares, or an optimum of set functions


class Start(Enum):
    """The allocations X that a statement ranges over."""

    NONE = "no allocation"
    ANY = "every start, partial ones too"
    COMPLETE = "every complete start"
    MNW = "every maximum Nash welfare start, as the paper defines it"
    MNW_PLUS = "every mnw+ start"

    @property
    def optimal(self) -> bool:
        return self in (Start.MNW, Start.MNW_PLUS)


class Given(NamedTuple):
    """What a statement is judged on."""

    v: Instance
    alpha: Number
    X: Allocation
    parameters: Parameters


class Moment(NamedTuple):
    """One step of a run."""

    algorithm: Algorithm[Any]
    before: Any
    step: Step[Any]
    memory: Any  # what the statement remembered of the steps before this one

    @property
    def after(self) -> Any:
        return self.step.state


class End(NamedTuple):
    """The end of a run."""

    state: Any
    output: Allocation
    memory: Any


class Family(NamedTuple):
    """Instances that depend on one positive number t."""

    description: str
    size: Callable[[int], tuple[int, int]]  # the agents and goods of the member for so many agents
    build: Callable[[int, Value], Instance]
    least: Callable[[Number], Number]  # where, for a given α > 0, the interesting t begin

    def first_tried(self, alpha: Number) -> int:
        """The t from which the engines that test, and do not prove, draw their members."""
        return floor(float(self.least(alpha))) if alpha else 1


def _nothing(*_: object) -> tuple[()]:
    return ()


def _always(_: Given) -> Truth:
    return True


def _no_parameters(_agents: int, _goods: int, _alpha: Number) -> Iterable[Parameters]:
    return [{}]


def has_positive_welfare(given: Given) -> Truth:
    return every(value > 0 for value in given.v.own_values(given.X))


def no_hints(_given: Given, _state: object, _memory: object) -> Iterable[Truth]:
    """For a statement that is true whatever the values are: paths to one state can all be merged."""
    return ()


def count_steps(moment: Moment) -> int:
    """A `remember` that counts iterations."""
    return int(moment.memory or 0) + 1


@dataclass(frozen=True, eq=False)
class Statement:
    """For all valuations of a class, all starts and all choices of the algorithms: the claims are true."""

    id: str
    label: str  # finds it in the paper's source
    title: str
    parts: Mapping[str, str]
    algorithms: tuple[Algorithm[Any], ...] = ()
    valuations: str | Family = "additive"
    start: Start = Start.COMPLETE
    alpha_limit: Number = 1
    parameters: Callable[[int, int, Number], Iterable[Parameters]] = _no_parameters
    premise: Callable[[Given], Truth] = _always
    at_step: Callable[[Given, Moment], Claims] = _nothing
    at_end: Callable[[Given, End], Claims] = _nothing
    remember: Callable[[Moment], Hashable] = _nothing  # the memory begins as ()

    symmetric: bool = True
    """Renaming agents or goods changes nothing, so that engines may skip renamed copies."""
    hints: Callable[[Given, Any, Any], Iterable[Truth]] | None = None
    """Conditions that may be true of a state and memory, and together carry the proof. They only save
    time: the symbolic engine proves each before using it, and does without where they are not enough."""
    irrational: bool = False
    """Its claims have φ in them, whatever α is."""
    about: tuple[str, ...] = ()
    """Cases of which at least one must be reached for the statement to have been put to the test."""
    rests_on: tuple[str, ...] = ()
    reading: str = ""  # how the printed words are read, where that needs saying
    quick: tuple[int, int] = (3, 5)  # the default scope
    quick_alpha: Number = HALF
    tested_up_to: tuple[int, int] = LARGE

    revision: int = 1  # raise it when the claims change, so that no journal carries an old result over

    printed: Statement | None = None  # the paper's own form, where we run another
    correction: str = ""  # what we changed, where the printed form is false

    later_hints: tuple[Callable[[Given, Allocation], Iterable[Truth]], ...] = ()
    """In place of `hints`, one for each algorithm after the first: what the earlier ones hand over."""
    restart: Callable[[Given, Step[Any]], tuple[Allocation, Truth] | None] | None = None
    """For a step after which the run begins anew: that start, and a condition under which the claims about
    runs from there imply those about this run. The symbolic engine proves the condition, and stops there."""
    functions: tuple[Any, ...] = ()  # those that a user gave to `lemma`

    @property
    def is_users(self) -> bool:
        return bool(self.functions)

    @property
    def words(self) -> set[str]:
        """In a user's code. They tell what to prepare for, and a miss costs no soundness."""
        return set().union(*(reach_of(function).words for function in self.functions))

    @property
    def cases(self) -> tuple[str, ...]:
        """Of all its algorithms."""
        return tuple(dict.fromkeys(case for algorithm in self.algorithms for case in algorithm.cases))

    def corrected(self, correction: str, **changes: Any) -> Statement:
        """This printed statement with the changes that make it true."""
        return replace(self, printed=self, correction=correction, **changes)

    def from_mnw_plus(self) -> Statement:
        """The correction for zero Nash welfare, where the paper's definition makes every start a maximum."""
        return self.corrected("starts from mnw+", start=Start.MNW_PLUS)
