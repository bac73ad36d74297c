"""What an engine is asked, and what it finds."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from fairproof.files.reading import read_instance
from fairproof.files.writing import Json, instance_json
from fairproof.model.allocations import allocation_of, as_lists
from fairproof.model.deadline import Deadline
from fairproof.model.numbers import Number, Rational, parse_factor
from fairproof.statements.statement import Given, Parameters, Statement


class Question(NamedTuple):
    statement: Statement
    agents: int
    goods: int
    alpha: Number
    values: tuple[Rational, ...] = (0, 1, 2)  # for `grid`
    seed: int = 0  # for `sample` and the seeded runs
    examples: int = 100  # likewise


def by_cells(size: tuple[int, int]) -> tuple[int, int]:
    """Orders sizes so that 2×4 is larger than 4×0."""
    return size[0] * size[1], size[0]


@dataclass
class TaskResult:
    """What one task of an engine found. Cases and parts count only once a concrete run has shown them."""

    counterexample: Given | None = None
    cases: set[str] = field(default_factory=set)  # of the algorithms
    parts: set[str] = field(default_factory=set)  # the parts that had something to say
    covered: int = 0  # instances, or symbolic states
    unfinished: str = ""  # why some of the scope is left open
    seconds: float = 0
    choices: int | None = None  # the seed of the random choices under which the counterexample fails
    largest: tuple[int, int] = (0, 0)  # agents and goods of the largest seeded run
    replayed: int = 0  # the runs that `checkers` confirmed
    rejected: str = ""  # why it rejected one

    def absorb(self, other: "TaskResult") -> None:
        if not self.counterexample:
            self.counterexample, self.choices = other.counterexample, other.choices
        self.largest = max(self.largest, other.largest, key=by_cells)
        self.replayed += other.replayed
        self.rejected = self.rejected or other.rejected
        self.cases |= other.cases
        self.parts |= other.parts
        self.covered += other.covered
        self.seconds += other.seconds
        self.unfinished = self.unfinished or other.unfinished

    def to_json(self) -> Json:
        found = self.counterexample
        return {
            "finished": not (self.unfinished or self.rejected) or found is not None,
            "counterexample": found
            and {
                "instance": instance_json(found.v),
                "alpha": str(found.alpha),
                "start": as_lists(found.X),
                "parameters": parameters_json(found.parameters),
            },
            "cases": sorted(self.cases),
            "parts": sorted(self.parts),
            "covered": self.covered,
            "unfinished": self.unfinished,
            "seconds": self.seconds,
            "choices": self.choices,
            "largest": list(self.largest),
            "replayed": self.replayed,
            "rejected": self.rejected,
        }

    @staticmethod
    def from_json(document: Json) -> "TaskResult":
        given = None
        if found := document["counterexample"]:
            entries = found["parameters"].items()
            parameters = {name: parse_factor(x, name) if isinstance(x, str) else x for name, x in entries}
            alpha, X = parse_factor(found["alpha"], "alpha"), allocation_of(found["start"])
            given = Given(read_instance(found["instance"]), alpha, X, parameters)
        counts = document["covered"], document["unfinished"], document["seconds"]
        runs = {name: document[name] for name in ("choices", "replayed", "rejected") if name in document}
        runs["largest"] = tuple(document.get("largest", (0, 0)))
        return TaskResult(given, set(document["cases"]), set(document["parts"]), *counts, **runs)


def parameters_json(parameters: Parameters) -> dict[str, Json]:
    """Indices stay as they are; a factor becomes text."""
    return {name: str(value) if name == "gamma" else value for name, value in parameters.items()}


class Task(NamedTuple):
    """A piece of an engine's work. Statements that need the same piece share one run of it."""

    function: Callable[..., None]
    arguments: tuple[Hashable, ...]

    def __call__(self, task_result: TaskResult, deadline: Deadline) -> None:
        self.function(*self.arguments, task_result, deadline)
