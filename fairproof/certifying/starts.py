"""The allocation that a construction starts from, and the optimum that its output may be compared with."""

from enum import Enum
from typing import NamedTuple

from fairproof.certifying.premises import large_oracles
from fairproof.model.allocations import Allocation
from fairproof.model.deadline import Deadline
from fairproof.model.instance import Instance
from fairproof.optima.local_search import local_search
from fairproof.optima.nash import maximum_nash_welfare

_ENUMERATION_BUDGET = 20_000_000  # in the work units of `checkers`: about two seconds


class Origin(Enum):
    OPTIMUM = "of maximum Nash welfare"
    GIVEN = "as given"
    SEARCH = "the best that a local search found"


class Start(NamedTuple):
    allocation: Allocation
    origin: Origin
    optimum: Allocation | None  # only if `checkers` can find one too


def start_for(v: Instance, given: Allocation | None, deadline: Deadline) -> Start | None:
    """None if an additive optimum was not proved in time: Algorithm 1 promises nothing from another start."""
    enumerable = not large_oracles(v) and _enumeration_work(v) <= _ENUMERATION_BUDGET
    if v.is_additive and given is None:
        best, proved = maximum_nash_welfare(v, deadline)
        return Start(best, Origin.OPTIMUM, best if enumerable else None) if proved else None
    optimum = None
    if enumerable:  # the algorithms can do without the optimum, so half of the time is kept for them
        best, proved = maximum_nash_welfare(v, deadline.within(deadline.remaining / 2))
        optimum = best if proved else None
    if given is not None:
        return Start(given, Origin.GIVEN, optimum)
    if optimum is not None:
        return Start(optimum, Origin.OPTIMUM, optimum)
    return Start(local_search(v, deadline), Origin.SEARCH, None)


def _enumeration_work(v: Instance) -> int:
    """Roughly what it costs `checkers` to find the maximum Nash welfare by its recurrence over subsets."""
    if v.n == 1:
        return 0
    totals = [valuation(frozenset(v.goods)) for valuation in v]
    bits = min(v.n, v.m) * max((total.numerator * total.denominator**2).bit_length() for total in totals)
    whole = all(valuation(frozenset({g})).denominator == 1 for valuation in v for g in v.goods)
    per_product = (5 if whole else 20) + bits * bits // 20_000
    per_value = 20 if v.is_additive else 120
    return int(((v.n - 2) * 3**v.m + 2**v.m) * per_product + per_value * v.n * 2**v.m)
