"""Measuring any property of an allocation. Nothing here is confirmed by `checkers` yet."""

from fairproof.certifying.efficiency import bounds_for, measure_nash, measure_pareto
from fairproof.certifying.envy import CHEAP, CheapProperties
from fairproof.certifying.measurement import Measurement, verdict_claim
from fairproof.certifying.share_factors import SHARES, measure_share
from fairproof.model.allocations import Allocation
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.model.requirements import Requirement
from fairproof.model.verdicts import Verdict
from fairproof.optima.nash_bounds import NashBounds


class Measurer:
    """Measures one allocation, sharing work between its properties."""

    def __init__(self, v: Instance, A: Allocation) -> None:
        self._v, self._A, self._cheap = v, A, CheapProperties(v, A)
        self._bounds: NashBounds | None = None
        self._asked_with: object = None

    def measure(self, requirement: Requirement, deadline: Deadline) -> Measurement:
        v, A, name = self._v, self._A, requirement.name
        if name in CHEAP:
            return self._cheap.measure(requirement)
        if name in SHARES:
            return measure_share(v, A, requirement, deadline)
        if name == "po":
            return self._pareto_by_nash(requirement) or measure_pareto(v, A, requirement, deadline)
        known = self._bounds
        if known is None or (known.lower != known.upper and self._asked_with != requirement.factor):
            known = self._bounds = bounds_for(v, A, requirement, deadline)
            self._asked_with = requirement.factor
        return measure_nash(v, A, requirement, known)

    def _pareto_by_nash(self, requirement: Requirement) -> Measurement | None:
        """An allocation that is already known to be an mnw+ maximum is Pareto optimal."""
        nash = self._bounds and measure_nash(self._v, self._A, Requirement("mnw+"), self._bounds)
        if not nash or nash.verdict is not Verdict.HOLDS:
            return None
        claims = (*nash.verdict_claims, *verdict_claim(requirement, Verdict.HOLDS))
        return Measurement(requirement, Verdict.HOLDS, verdict_claims=claims)


def measure(
    v: Instance, allocation: Allocation, requirement: Requirement, deadline: Deadline = NEVER
) -> Measurement:
    return Measurer(v, allocation).measure(requirement, deadline)
