"""What every property has: its traits, a method for each back end, and a place in the registry."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from fairproof.model.allocations import Allocation
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth
from fairproof.model.numbers import Number, exact_text
from fairproof.model.verdicts import InputError

if TYPE_CHECKING:
    from fairproof.properties.batch.enumeration import Filter
    from fairproof.properties.batch.tables import BundleTables
    from fairproof.properties.measurement import Measurement, Measurer


@dataclass(frozen=True, eq=False)
class Property(ABC):
    """Each trait lets `search` take a shortcut. Leaving one out costs speed, and never soundness."""

    name: str
    meaning: str

    anonymous: bool = False  # renaming the agents, with their weights, or the goods changes nothing
    scale_free: bool = False  # nor does multiplying one agent's values by a positive number
    ordinal: bool = False  # with factor 1 and equal weights, only each agent's order on bundles matters
    closed: bool = False  # where it fails, it also fails on all values that are near enough

    chores: bool = False  # whether it is defined for chores
    weights: bool = False  # and for unequal weights
    has_factor: bool = True
    reciprocal: bool = False  # the factor multiplies what the agent has, so a smaller one is stronger
    cost: int = 0  # orders the work on several properties; above 0 it may take exponential time
    source: str | None = None  # for a user's own: the digest of its code
    turn: list[object] = field(default_factory=list, init=False, repr=False)
    """Is renewed for each question about a user's own, which may read a global that has changed since."""

    @abstractmethod
    def __call__(self, v: Instance, A: Allocation, factor: Number = 1, deadline: Deadline = NEVER) -> Truth:
        """The formula back end: whether A has it. On known values this is a bool. May raise OutOfTime."""

    @abstractmethod
    def measure(self, measurer: Measurer, requirement: Requirement, deadline: Deadline) -> Measurement:
        """The exact back end: the verdict, the best factor, and the claims that `checkers` confirms."""

    @abstractmethod
    def filters(self, tables: BundleTables, factor: Number) -> list[Filter]:
        """The batch back end: an allocation has it if it passes them all."""

    def refinements(
        self, v: Instance, A: Allocation, factor: Number, at: Instance, deadline: Deadline
    ) -> list[Truth]:
        """If it speaks of all rivals of A: those of its consequences for `v` that the values `at` break."""
        return []

    @property
    def doubt(self) -> str | None:
        """For a user's own: a deed of its code that cannot be followed."""
        return None

    @property
    def speaks_of_rivals(self) -> bool:
        return type(self).refinements is not Property.refinements


REGISTRY: dict[str, Property] = {}


class Requirement(NamedTuple):
    name: str
    factor: Number = 1

    @property
    def notion(self) -> Property:
        if self.name not in REGISTRY:  # on a worker
            raise InputError(f"a worker does not know {self.name}; define it in a module, not in the script")
        return REGISTRY[self.name]

    def __str__(self) -> str:
        return self.name if self.factor == 1 else f"{self.name}:{exact_text(self.factor)}"
