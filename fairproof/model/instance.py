"""An instance: the agents' valuations, and the names that the user gave."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from fairproof.model.allocations import Allocation
from fairproof.model.terms import Value
from fairproof.model.valuations import Additive, Valuation, with_values
from fairproof.model.verdicts import InputError


@dataclass(frozen=True)
class Instance:
    """`v[i](bundle)` is agent i's value of the bundle; for chores her cost, which is not negative."""

    valuations: tuple[Valuation, ...]
    agent_names: tuple[str, ...] | None = None
    good_names: tuple[str, ...] | None = None
    chores: bool = False
    weights: tuple[Fraction, ...] | None = None  # entitlements that sum to 1; None if they are equal
    first_number: int = field(default=0, compare=False)  # where messages count from; JSON counts from 0
    ignored: tuple[str, ...] = field(default=(), compare=False)  # what was dropped from its source

    @staticmethod
    def additive(rows: Iterable[Iterable[Value]]) -> "Instance":
        return Instance(tuple(Additive(tuple(row)) for row in rows))

    def __getitem__(self, agent: int) -> Valuation:
        return self.valuations[agent]

    def __iter__(self) -> Iterator[Valuation]:
        return iter(self.valuations)

    @property
    def n(self) -> int:
        return len(self.valuations)

    @property
    def m(self) -> int:
        return self.valuations[0].goods

    @property
    def agents(self) -> range:
        return range(self.n)

    @property
    def goods(self) -> range:
        return range(self.m)

    @property
    def is_additive(self) -> bool:
        """Whether every valuation is given as a row of values."""
        return all(isinstance(valuation, Additive) for valuation in self.valuations)

    @cached_property
    def known(self) -> bool:
        return all(valuation.known for valuation in self.valuations)

    @property
    def item(self) -> str:
        return "chore" if self.chores else "good"

    def require_goods_and_equal_weights(self, subject: str) -> None:
        if self.chores:
            raise InputError(f"{subject} covers only goods, and this instance has chores")
        if self.weights:
            raise InputError(
                f"{subject} covers only equal entitlements, and this instance has unequal weights"
            )

    def with_values(self, change: Callable[[Value], Value]) -> "Instance":
        return replace(self, valuations=tuple(with_values(valuation, change) for valuation in self))

    def own_values(self, allocation: Allocation) -> list[Value]:
        return [valuation(bundle) for valuation, bundle in zip(self.valuations, allocation, strict=True)]

    def agent_name(self, agent: int) -> str:
        return self.agent_names[agent] if self.agent_names else f"agent {agent + self.first_number}"

    def good_name(self, good: int) -> str:
        return self.good_names[good] if self.good_names else f"{self.item} {good + self.first_number}"

    def bundle_name(self, bundle: Iterable[int]) -> str:
        names = (
            self.good_names[g] if self.good_names else str(g + self.first_number) for g in sorted(bundle)
        )
        return "{" + ", ".join(names) + "}"
