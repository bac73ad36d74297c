"""Pareto optimality, for each back end. For chores, the rivals are the complete allocations."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fairproof.model.allocations import Allocation, as_lists
from fairproof.model.deadline import NEVER, Deadline, OutOfTime
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth, every, negate, some
from fairproof.model.numbers import Number, exact_text
from fairproof.model.verdicts import Verdict
from fairproof.optima.pareto import pareto
from fairproof.properties.base import Property, Requirement
from fairproof.properties.measurement import Measurement, Measurer, verdict_claim
from fairproof.properties.nash import measure_nash, rivals_of
from fairproof.properties.witnesses import changes

if TYPE_CHECKING:
    from fairproof.properties.batch.enumeration import Filter
    from fairproof.properties.batch.tables import BundleTables


def dominates(v: Instance, Y: Allocation, A: Allocation) -> Truth:
    """Y is as good as A for everyone, and better for someone."""
    pairs = list(zip(*map(v.own_values, (A, Y) if v.chores else (Y, A)), strict=True))
    return every([*(more >= less for more, less in pairs), some(more > less for more, less in pairs)])


class ParetoOptimality(Property):
    def __call__(self, v: Instance, A: Allocation, factor: Number = 1, deadline: Deadline = NEVER) -> Truth:
        """Valuations are monotone, so for goods too only the complete rivals count."""
        return every(negate(dominates(v, Y, A)) for Y in rivals_of(v, A, deadline))

    def refinements(
        self, v: Instance, A: Allocation, factor: Number, at: Instance, deadline: Deadline
    ) -> list[Truth]:
        better = pareto(at, A, deadline).improvement
        return [] if better is None else [negate(dominates(v, better, A))]

    def measure(self, measurer: Measurer, requirement: Requirement, deadline: Deadline) -> Measurement:
        v, A = measurer.v, measurer.A
        if measurer.nash and (maximum := measure_nash(v, A, Requirement("mnw+"), measurer.nash[0])):
            claims = (*maximum.verdict_claims, *verdict_claim(requirement, Verdict.HOLDS))
            return Measurement(requirement, Verdict.HOLDS, verdict_claims=claims)
        try:
            better, weights = pareto(v, A, deadline)
        except OutOfTime:
            return Measurement(
                requirement, Verdict.UNDECIDED, note="no improvement was found in the time limit"
            )
        if better:
            claims = verdict_claim(requirement, Verdict.REFUTED, witness={"allocation": as_lists(better)})
            sentence = f"{changes(v, A, better)}, and nobody {'more' if v.chores else 'less'}"
            return Measurement(requirement, Verdict.REFUTED, witness=sentence, verdict_claims=claims)
        claims = verdict_claim(requirement, Verdict.HOLDS, weights=weights and [*map(exact_text, weights)])
        return Measurement(requirement, Verdict.HOLDS, verdict_claims=claims)

    def filters(self, tables: BundleTables, factor: Number) -> list[Filter]:
        from fairproof.properties.batch.pareto import filters  # NumPy is slow to load

        return filters(tables)
