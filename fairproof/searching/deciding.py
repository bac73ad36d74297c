"""Deciding a conjecture on one instance, by going through its allocations. `witnesses` certifies it."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from fairproof.model.allocations import Allocation
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.model.verdicts import Verdict
from fairproof.properties.base import Requirement
from fairproof.searching.conjectures import Conjecture

if TYPE_CHECKING:
    from fairproof.properties.batch.enumeration import Block, Filter


class Decision(NamedTuple):
    verdict: Verdict
    allocation: Allocation | None  # one that has all of `exists`, or that breaks the implication


def _slices(blocks: Iterator["Block"]) -> Iterator["Block"]:
    """The same allocations, few at first, so that a slow test stops as soon as enough have passed."""
    import numpy as np

    width = 2
    for block in blocks:
        first = 0
        while first < len(block.left):
            yield block.only(np.arange(first, min(first + width, len(block.left))))
            first, width = first + width, min(4 * width, 1 << 16)


class Enumeration:
    """A conjecture's properties as filters on the allocations of one instance."""

    def __init__(self, conjecture: Conjecture, v: Instance, deadline: Deadline) -> None:
        from fairproof.properties.batch.tables import BundleTables  # NumPy is slow to load

        self._conjecture, self._v = conjecture, v
        # A user's traits are not taken on trust here, as this is what confirms her counterexamples.
        scale_free = conjecture.is_all("scale_free") and not conjecture.users_notions
        self._tables = BundleTables(v, deadline, scale_free=scale_free)
        self.filters = {r: r.notion.filters(self._tables, r.factor) for listed in conjecture for r in listed}

    def filters_of(self, requirements: Iterable[Requirement]) -> list["Filter"]:
        return sorted((each for r in requirements for each in self.filters[r]), key=lambda each: each.rank)

    def meeting_premises(self, *, in_slices: bool = False) -> Iterator["Block"]:
        """The allocations that have all of `exists` or `assume`."""
        from fairproof.properties.batch.enumeration import passing

        v, required = self._v, self._conjecture.exists or self._conjecture.assume
        complete = self._conjecture.only_complete(chores=v.chores)
        if Requirement("po") in required and v.is_additive:  # a good that is wanted is then never left out
            complete = complete or all(any(each(frozenset({g})) for each in v) for g in v.goods)
        filters = self.filters_of(r for r in required if r.name != "complete")
        blocks = passing(self._tables, [each for each in filters if not each.last], complete=complete)
        slow = any(each.last for listed in self.filters.values() for each in listed)
        for block in _slices(blocks) if slow and in_slices else blocks:
            yield block.passing(each for each in filters if each.last)

    def satisfying(self, *, in_slices: bool = False) -> Iterator["Block"]:
        """The allocations that have all of `exists`; or all of `assume`, but not all of `conclude`."""
        conclusions = self.filters_of(self._conjecture.conclude)
        for block in self.meeting_premises(in_slices=in_slices):
            yield block if self._conjecture.exists else block.failing(conclusions)


def satisfying_allocations(
    conjecture: Conjecture, v: Instance, deadline: Deadline = NEVER, limit: int | None = None
) -> list[Allocation]:
    """The allocations that have all of `exists`, or that break the implication; at most `limit` of them."""
    blocks = Enumeration(conjecture, v, deadline).satisfying(in_slices=limit is not None)
    return [*islice((block.allocation(k) for block in blocks for k in range(len(block.left))), limit)]


def decide(conjecture: Conjecture, v: Instance, deadline: Deadline = NEVER) -> Decision:
    """Judge the conjecture over all allocations, partial ones included, or raise `OutOfTime`.

    >>> from fairproof.searching.conjectures import parse_conjecture
    >>> decide(parse_conjecture("efx,po", None, None), Instance.additive([[2, 1, 0], [2, 0, 1]]))
    Decision(verdict=<Verdict.REFUTED: 'refuted'>, allocation=None)
    """
    found = satisfying_allocations(conjecture, v, deadline, 1)
    verdict = Verdict.HOLDS if bool(found) == bool(conjecture.exists) else Verdict.REFUTED
    return Decision(verdict, found[0] if found else None)
