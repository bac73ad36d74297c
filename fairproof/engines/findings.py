"""What an engine is asked, and what it finds."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from fairproof.model.deadline import Deadline
from fairproof.model.numbers import Number, Rational
from fairproof.statements.statement import Given, Statement


class Question(NamedTuple):
    statement: Statement
    agents: int
    goods: int
    alpha: Number
    values: tuple[Rational, ...] = (0, 1, 2)  # for `grid`
    seed: int = 0  # for `sample`
    examples: int = 100  # for `sample`


@dataclass
class Findings:
    """What one task of an engine found. Cases and parts count only once a concrete run has shown them."""

    counterexample: Given | None = None
    cases: dict[str, Given] = field(default_factory=dict)  # an example for each case reached
    parts: set[str] = field(default_factory=set)  # the parts that had something to say
    covered: int = 0  # instances, or symbolic states
    unfinished: str = ""  # why some of the scope is left open
    seconds: float = 0

    def absorb(self, other: "Findings") -> None:
        self.counterexample = self.counterexample or other.counterexample
        self.cases = other.cases | self.cases
        self.parts |= other.parts
        self.covered += other.covered
        self.seconds += other.seconds
        self.unfinished = self.unfinished or other.unfinished


class Task(NamedTuple):
    """A piece of an engine's work. Statements that need the same piece share one run of it."""

    function: Callable[..., None]
    arguments: tuple[Hashable, ...]

    def __call__(self, findings: Findings, deadline: Deadline) -> None:
        self.function(*self.arguments, findings, deadline)
