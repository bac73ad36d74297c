"""That every item is allocated."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairproof.model.allocations import Allocation, unallocated
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.model.numbers import Number
from fairproof.model.verdicts import Verdict
from fairproof.properties.base import Property, Requirement
from fairproof.properties.measurement import Measurement, Measurer, verdict_claim

if TYPE_CHECKING:
    from fairproof.properties.batch.enumeration import Filter
    from fairproof.properties.batch.tables import BundleTables

_MOST_NAMES = 8


class Completeness(Property):
    def __call__(self, v: Instance, A: Allocation, factor: Number = 1, deadline: Deadline = NEVER) -> bool:
        return sum(map(len, A)) == v.m

    def measure(self, measurer: Measurer, requirement: Requirement, deadline: Deadline) -> Measurement:
        left = unallocated(measurer.A, measurer.v.m)
        verdict = Verdict.REFUTED if left else Verdict.HOLDS
        more = f" and {len(left) - _MOST_NAMES} more" if len(left) > _MOST_NAMES else ""
        witness = f"nobody holds {measurer.v.bundle_name(left[:_MOST_NAMES])}{more}" if left else None
        return Measurement(
            requirement, verdict, witness=witness, verdict_claims=verdict_claim(requirement, verdict)
        )

    def filters(self, tables: BundleTables, factor: Number) -> list[Filter]:
        from fairproof.properties.batch.enumeration import Filter  # NumPy is slow to load

        return [Filter(0, lambda block: (block.left == 0) | (not block.all_chosen))]
