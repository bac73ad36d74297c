"""`mnw` and `mnw+`, for each back end."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod
from typing import TYPE_CHECKING, Any

from fairproof.model.allocations import Allocation, Bundle, allocations, as_lists, changed, holders, subsets
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.factors import ONE, ZERO, Factor, capped_ratio
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth, every, some
from fairproof.model.numbers import Golden, Number, inverse
from fairproof.model.terms import denied, product_at_least
from fairproof.model.verdicts import Verdict
from fairproof.model.welfare import nash_rank
from fairproof.optima.enumeration import all_nash_optima
from fairproof.optima.nash_bounds import NashBounds, nash_bounds
from fairproof.properties.base import Property, Requirement
from fairproof.properties.measurement import Measurement, Measurer, verdict_claim
from fairproof.properties.witnesses import changes

if TYPE_CHECKING:
    from fairproof.properties.batch.enumeration import Block, Filter
    from fairproof.properties.batch.tables import BundleTables

_VALUES_FOR_AN_EXACT_FACTOR = 2000  # past so many, bounds that settle the verdict are enough
_RIVALS_AT_ONCE = 4


def _bounds_for(v: Instance, A: Allocation, requirement: Requirement, deadline: Deadline) -> NashBounds:
    (served, product), factor = nash_rank(v.own_values(A)), requirement.factor
    enough = None
    if v.n * v.m > _VALUES_FOR_AN_EXACT_FACTOR and factor:
        at_least = Fraction(str(round(float(factor) + 1e-9, 9))) if isinstance(factor, Golden) else factor
        enough = Fraction(product) / at_least**served
    return nash_bounds(v, deadline, hint=A, enough=enough)


def measure_nash(v: Instance, A: Allocation, requirement: Requirement, bounds: NashBounds) -> Measurement:
    served, product = nash_rank(v.own_values(A))
    rival_serves, _ = nash_rank(v.own_values(bounds.allocation))
    plus, note, verdict = requirement.name == "mnw+", None, None
    if not plus and bounds.served is not None and bounds.served < v.n:
        lower = upper = ONE
        note = "vacuous: no allocation gives everyone positive value, so the maximum is 0; see mnw+"
    elif served < rival_serves and (plus or rival_serves == v.n):
        lower = upper = ZERO
        verdict = Verdict.REFUTED if plus else None  # whatever the factor
        note = f"{served} agents have positive value, and {rival_serves} could"
    elif bounds.served is None and served < v.n:
        lower, upper = ZERO, ONE
        verdict = Verdict.UNDECIDED if plus else None
    else:
        degree = max(served, 1)
        lower = Factor(0 if bounds.upper is None else capped_ratio(product, bounds.upper), degree)
        upper = Factor(capped_ratio(product, bounds.lower), degree)
    if verdict is None and lower.at_least(requirement.factor):
        verdict = Verdict.HOLDS
    elif verdict is None:
        verdict = Verdict.UNDECIDED if upper.at_least(requirement.factor) else Verdict.REFUTED
    witness = None if upper.at_least(1) else changes(v, A, bounds.allocation)
    rival = {"allocation": as_lists(bounds.allocation)} if verdict is Verdict.REFUTED else None
    proof = () if bounds.claim is None else (bounds.claim,)
    claims = verdict_claim(requirement, verdict, witness=rival)
    return Measurement(
        requirement, verdict, lower, upper, witness, note, claims if rival else (*proof, *claims), proof
    )


def beats_nash_welfare(v: Instance, Y: Allocation, A: Allocation, requirement: Requirement) -> Truth:
    """Y shows that A is not mnw, or not mnw+, with the factor. If A is not, any mnw+ optimum shows it."""
    new, old = v.own_values(Y), v.own_values(A)

    def larger(gainers: Bundle, keepers: Bundle) -> Truth:
        if not requirement.factor or not gainers <= holders(Y):
            return False
        # An agent on both sides faces herself, as the cuts compare factor with factor.
        both = sorted(gainers & keepers)
        left, right = ([*both, *sorted(side.difference(both))] for side in (gainers, keepers))
        factors = [inverse(requirement.factor)] * len(left)
        return product_at_least([new[i] for i in left], factors, [old[i] for i in right], strictly=True)

    if requirement.name == "mnw":
        return larger(frozenset(v.agents), frozenset(v.agents))
    ways = []
    for gainers, keepers in product(subsets(holders(Y)), subsets(holders(A))):
        if gainers and len(gainers) - len(keepers) in (0, 1):
            only_keepers = [old[i] <= 0 for i in v.agents if i not in keepers]
            more = len(gainers) > len(keepers)
            better = every(new[i] > 0 for i in sorted(gainers)) if more else larger(gainers, keepers)
            ways.append(every([*only_keepers, better]))
    return some(ways)


def rivals_of(v: Instance, A: Allocation, deadline: Deadline) -> Iterator[Allocation]:
    """The other complete allocations."""
    for Y in allocations(v.n, v.m, complete=True):
        deadline.check()
        if Y != A:
            yield Y


def _single_moves(A: Allocation, goods: int) -> Iterator[Allocation]:
    for g in range(goods):
        without = tuple(bundle - {g} for bundle in A)
        yield from (changed(without, i, bundle | {g}) for i, bundle in enumerate(A) if g not in bundle)


@dataclass(frozen=True, eq=False)
class NashWelfare(Property):
    plus: bool = False

    def __call__(self, v: Instance, A: Allocation, factor: Number = 1, deadline: Deadline = NEVER) -> Truth:
        rivals = rivals_of(v, A, deadline)  # some optimum is complete
        return every(denied(beats_nash_welfare(v, Y, A, Requirement(self.name, factor))) for Y in rivals)

    def refinements(
        self, v: Instance, A: Allocation, factor: Number, at: Instance, deadline: Deadline
    ) -> list[Truth]:
        """Near rivals come first, as their formulas have the lowest degree."""
        requirement = Requirement(self.name, factor)
        rivals = [Y for Y in _single_moves(A, at.m) if beats_nash_welfare(at, Y, A, requirement)]
        if not rivals:
            best = all_nash_optima(at, plus=True, deadline=deadline)[0]
            rivals = [best] if beats_nash_welfare(at, best, A, requirement) else []
        return [denied(beats_nash_welfare(v, Y, A, requirement)) for Y in rivals[:_RIVALS_AT_ONCE]]

    def measure(self, measurer: Measurer, requirement: Requirement, deadline: Deadline) -> Measurement:
        v, A, known = measurer.v, measurer.A, measurer.nash
        if known is None or (not known[0].optimal and known[1] != requirement.factor):
            known = measurer.nash = _bounds_for(v, A, requirement, deadline), requirement.factor
        return measure_nash(v, A, requirement, known[0])

    def filters(self, tables: BundleTables, factor: Number) -> list[Filter]:
        from fairproof.properties.batch.enumeration import Filter  # NumPy is slow to load
        from fairproof.properties.batch.integer_arrays import ceiling, dtype_for, margins, quotients

        n = served = tables.n
        weights = tables.values.astype(dtype_for(prod(total or 1 for total in tables.totals)))
        best, later = tables.best_products(weights)
        least = ceiling(factor**n, best)
        if self.plus and not best:
            # Each positive value also earns a bonus that exceeds any product of values, so that products of
            # weights are ordered as mnw+ orders allocations.
            bonus = 1 + prod(sorted(total or 1 for total in tables.totals)[-max(1, tables.m) :])
            weights = tables.values.astype(object) * bonus + (tables.values == 0)
            best, later = tables.best_products(weights)
            served = 0
            while best >= bonus:
                best, served = best // bonus, served + 1
            least = max(1, ceiling(factor**served, best)) * bonus**served
        elif self.plus:
            least = max(1, least)

        def products(block: Block) -> Any:
            chosen = len(block.bundles)
            total = later[chosen].take(block.left) if chosen < n else 1
            for row, bundle in zip(weights, block.bundles, strict=False):
                total = total * row.take(bundle)
            return total

        return [
            Filter(
                1,
                lambda block: products(block) >= least if len(block.bundles) else block.left >= 0,
                slack=lambda block: margins(quotients(products(block), least) ** (1 / max(served, 1))),
            )
        ]
