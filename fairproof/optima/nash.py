"""Maximum Nash welfare in the `mnw+` order: most agents with positive value, then their largest product."""

from typing import NamedTuple

from fairproof.model.allocations import Allocation
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.optima.nash_bounds import nash_bounds


class Optimum(NamedTuple):
    allocation: Allocation  # complete
    proved: bool  # if not, the allocation is only the best that was found


def maximum_nash_welfare(v: Instance, deadline: Deadline = NEVER) -> Optimum:
    """The allocation of `nash_bounds`, without the evidence."""
    bounds = nash_bounds(v, deadline)
    return Optimum(bounds.allocation, bounds.optimal)
