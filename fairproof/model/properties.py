"""Properties of allocations, each written once for known and for unknown values."""

from collections.abc import Iterable
from itertools import combinations, permutations
from math import prod

from fairproof.model.allocations import EMPTY, Allocation, partitions, unallocated
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth, every, some
from fairproof.model.numbers import Number, Rational
from fairproof.model.terms import product_at_least


def complete(v: Instance, A: Allocation) -> bool:
    return sum(map(len, A)) == v.m


def efx(v: Instance, A: Allocation, factor: Number = 1) -> Truth:
    return every(
        v[i](A[i]) >= factor * rest
        for i, j in permutations(v.agents, 2)
        for _, rest in v[i].best_removals(A[j])
    )


def ef1(v: Instance, A: Allocation, factor: Number = 1) -> Truth:
    return every(
        some(v[i](A[i]) >= factor * v[i](A[j] - {g}) for g in sorted(A[j]))
        for i, j in permutations(v.agents, 2)
        if A[j]
    )


def separated(v: Instance, A: Allocation, factor: Number = 1) -> Truth:
    return every(v[i](frozenset({g})) <= factor * v[i](A[i]) for g in unallocated(A, v.m) for i in v.agents)


def has_share(v: Instance, A: Allocation, i: int, goods: Iterable[int], parts: int, factor: Number) -> Truth:
    """Agent i has the factor times her maximin share of the goods: of each partition, some part."""
    own = v[i](A[i])
    return every(some(own >= factor * v[i](part) for part in P) for P in partitions(goods, parts))


def _shares_in_groups(v: Instance, A: Allocation, sizes: Iterable[int], factor: Number) -> Truth:
    groups = (group for size in sizes for group in combinations(v.agents, size))
    return every(
        has_share(v, A, i, EMPTY.union(*(A[j] for j in group)), len(group), factor)
        for group in groups
        for i in group
    )


def pmms(v: Instance, A: Allocation, factor: Number = 1) -> Truth:
    return _shares_in_groups(v, A, [2], factor)


def gmms(v: Instance, A: Allocation, factor: Number = 1) -> Truth:
    return _shares_in_groups(v, A, range(2, v.n + 1), factor)


def keeps_nash_welfare(v: Instance, A: Allocation, factor: Number, X: Allocation) -> Truth:
    """NW(A) ≥ factor · NW(X), compared as products."""
    return product_at_least(v.own_values(A), [factor] * v.n, v.own_values(X))


def nash_rank(values: Iterable[Rational]) -> tuple[int, Rational]:
    """The order that `mnw+` maximises: the number of positive values, then their product."""
    positive = [value for value in values if value > 0]
    return len(positive), prod(positive)
