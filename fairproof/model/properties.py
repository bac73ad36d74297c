"""Properties of allocations, each written once for known and for unknown values."""

from collections.abc import Iterable
from itertools import permutations
from math import prod

from fairproof.model.allocations import Allocation, unallocated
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


def keeps_nash_welfare(v: Instance, A: Allocation, factor: Number, X: Allocation) -> Truth:
    """NW(A) ≥ factor · NW(X), compared as products."""
    return product_at_least(v.own_values(A), [factor] * v.n, v.own_values(X))


def nash_rank(values: Iterable[Rational]) -> tuple[int, Rational]:
    """The order that `mnw+` maximises: the number of positive values, then their product."""
    positive = [value for value in values if value > 0]
    return len(positive), prod(positive)
