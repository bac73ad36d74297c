"""Each property as a test of a whole block of allocations."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from itertools import combinations
from math import lcm, prod

import numpy as np

from fairproof.model.numbers import Number
from fairproof.model.requirements import Requirement
from fairproof.searching.bundle_tables import BundleTables, best_splits
from fairproof.searching.enumeration import Block, Test, is_listed, passing
from fairproof.searching.integer_arrays import Array, ceiling, ceilings, dtype_for
from fairproof.searching.masks import halves

_MOST_RIVALS_KEPT = 256


def _all_pass(block: Block) -> Array:
    return np.ones(len(block.left), bool)


def _at_least(least: Array) -> Test:
    return lambda block: np.asarray((block.own >= least[:, None]).all(0))


def _complete(tables: BundleTables, _: Requirement) -> Test:
    return lambda block: block.left == 0 if len(block.bundles) == tables.n else _all_pass(block)


def _demands(tables: BundleTables, name: str) -> Array:
    """What each agent compares her own value with, for each bundle that another may hold."""
    values = tables.values
    demands = values.copy() if name in ("ef", "ef1") else np.zeros_like(values)
    for g in range(0 if name == "ef" else tables.m):
        (without, whole), (_, demand) = halves(values, g), halves(demands, g)
        counted = np.where(without < whole, without, 0) if name == "efx+" else without
        (np.minimum if name == "ef1" else np.maximum)(demand, counted, out=demand)
    return demands


def _envy(tables: BundleTables, requirement: Requirement) -> Test:
    needs = ceilings(requirement.factor, _demands(tables, requirement.name))

    def test(block: Block) -> Array:  # nobody envies herself, as a factor is at most 1
        passed = _all_pass(block)
        for rival in block.bundles:
            passed &= (block.own >= needs.take(rival, 1)).all(0)
        return passed

    return test


def _parts_of_everything(tables: BundleTables, factor: Number) -> Array:
    part = factor * Fraction(1, tables.n)
    return np.array([ceiling(part, total) for total in tables.totals], tables.values.dtype)


def _prop(tables: BundleTables, requirement: Requirement) -> Test:
    return _at_least(_parts_of_everything(tables, requirement.factor))


def _prop1(tables: BundleTables, requirement: Requirement) -> Test:
    topped_up = tables.values.copy()
    for g in range(tables.m):
        best, _ = halves(topped_up, g)
        np.maximum(best, halves(tables.values, g)[1], out=best)
    enough = topped_up >= _parts_of_everything(tables, requirement.factor)[:, None]

    def test(block: Block) -> Array:
        passed = _all_pass(block)
        for i, row in enumerate(enough):
            passed &= row.take(block.bundles[i] if i < len(block.bundles) else block.left)
        return passed

    return test


def _separated(tables: BundleTables, requirement: Requirement) -> Test:
    best_good = np.zeros_like(tables.values)
    for g in range(tables.m):
        best_good[:, 1 << g : 2 << g] = np.maximum(best_good[:, : 1 << g], tables.values[:, [1 << g]])
    allowed = -ceilings(-requirement.factor, tables.values)

    def test(block: Block) -> Array:
        passed = _all_pass(block)
        for i, bundle in enumerate(block.bundles if len(block.bundles) == tables.n else ()):
            passed &= best_good[i].take(block.left) <= allowed[i].take(bundle)
        return passed

    return test


def _mms(tables: BundleTables, requirement: Requirement) -> Test:
    shares = [tables.shares(i, tables.n, np.array([tables.everything])) for i in range(tables.n)]
    return _at_least(ceilings(requirement.factor, np.concatenate(shares)))


def _group_shares(tables: BundleTables, requirement: Requirement) -> Test:
    largest = 2 if requirement.name == "pmms" else tables.m  # a larger group has an empty part

    def test(block: Block) -> Array:
        chosen, columns = len(block.bundles), np.arange(len(block.left))
        for size in range(2, min(largest, chosen) + 1):
            for group in combinations(range(chosen), size):
                tables.deadline.check()
                pooled = np.bitwise_or.reduce(block.bundles[list(group)])
                for i in group:
                    if len(columns):
                        shares = tables.shares(i, size, pooled[columns])
                        columns = columns[block.own[i, columns] >= ceilings(requirement.factor, shares)]
        passed = np.zeros(len(block.left), bool)
        passed[columns] = True
        return passed

    return test


def _products(tables: BundleTables, weights: Array) -> tuple[int, list[Array]]:
    """The largest product of weights; and for each i > 0 and mask, the largest for the agents from i on."""
    later, every_mask = [weights[-1]], np.arange(tables.everything + 1)
    if tables.n == 1:
        return int(weights[0, -1]), later
    for row in weights[-2:0:-1]:
        later.append(best_splits(row, later[-1], np.multiply, every_mask, tables.deadline))
    return int((weights[0] * later[-1][::-1]).max()), [weights[0], *reversed(later)]


def _nash(tables: BundleTables, requirement: Requirement) -> Test:
    n, factor = tables.n, requirement.factor
    weights = tables.values.astype(dtype_for(prod(total or 1 for total in tables.totals)))
    best, later = _products(tables, weights)
    if requirement.name == "mnw":
        least = ceiling(factor**n, best)
    elif best:
        least = max(1, ceiling(factor**n, best))
    else:
        # Products over different agents need one scale. Each positive value also earns a bonus that exceeds
        # any product of values, so that products of weights are ordered as mnw+ orders allocations.
        common = lcm(*tables.scales)
        values = tables.values.astype(object) * np.array([[common // s] for s in tables.scales], object)
        bonus = 1 + prod(sorted(total or 1 for total in values[:, -1])[-max(1, tables.m) :])
        weights = np.where(values > 0, values * bonus, 1)
        best, later = _products(tables, weights)
        served = 0
        while best >= bonus:
            best, served = best // bonus, served + 1
        least = max(1, ceiling(factor**served, best)) * bonus**served

    def test(block: Block) -> Array:
        chosen = len(block.bundles)
        if not chosen:
            return _all_pass(block)
        product = later[chosen].take(block.left) if chosen < n else 1
        for row, bundle in zip(weights, block.bundles, strict=False):
            product = product * row.take(bundle)
        return np.asarray(product >= least)

    return test


def _wastes_nothing(tables: BundleTables, _: Requirement) -> Test:
    """A cheap consequence of Pareto optimality: nobody would gain from the goods that are left."""

    def test(block: Block) -> Array:
        passed = _all_pass(block)
        for i, bundle in enumerate(block.bundles if len(block.bundles) == tables.n else ()):
            passed &= tables.values[i].take(bundle | block.left) == block.own[i]
        return passed

    return test


class ParetoTest:
    """For blocks in which all have chosen. Each improvement that is found settles all that it dominates."""

    def __init__(self, tables: BundleTables) -> None:
        self._tables = tables
        self._rivals: list[Array] = []

    @cached_property
    def _listed(self) -> tuple[Array, Array]:
        own = next(passing(self._tables, [], complete=True)).own
        return own, own.sum(0)

    def _improved(self, own: Array) -> Array:
        """The values of an allocation that dominates these, or these if there is none."""
        if is_listed(self._tables, complete=True):
            values, sums = self._listed
            return values[:, np.where((values >= own[:, None]).all(0), sums, -1).argmax()]
        for block in passing(self._tables, [_at_least(own)], complete=True):
            if (sums := block.own.sum(0)).max() > own.sum():
                return block.own[:, sums.argmax()].copy()
        return own

    def __call__(self, block: Block) -> Array:
        passed, sums = _all_pass(block), block.own.sum(0)

        def drop_dominated(columns: Array, rival: Array) -> Array:
            beaten = (block.own.take(columns, 1) <= rival[:, None]).all(0) & (sums[columns] < rival.sum())
            passed[columns[beaten]] = False
            return np.asarray(columns[~beaten])

        columns = np.arange(len(sums))
        for rival in self._rivals:
            if len(columns):
                columns = drop_dominated(columns, rival)
        while len(columns):
            self._tables.deadline.check()
            own = block.own[:, columns[0]]
            rival = self._improved(own)
            if rival.sum() > own.sum():
                self._rivals = [rival, *self._rivals[:_MOST_RIVALS_KEPT]]
                columns = drop_dominated(columns, rival)
            else:
                columns = columns[(block.own.take(columns, 1) != own[:, None]).any(0)]
        return passed


# Cheapest first. The entry for `po` only prunes: `ParetoTest` decides it.
_TESTS: dict[str, Callable[[BundleTables, Requirement], Test]] = {
    "complete": _complete,
    "prop": _prop,
    "mms": _mms,
    "mnw": _nash,
    "mnw+": _nash,
    "po": _wastes_nothing,
    "separated": _separated,
    "prop1": _prop1,
    **dict.fromkeys(("ef", "efx", "efx+", "ef1"), _envy),
    **dict.fromkeys(("pmms", "gmms"), _group_shares),
}


def compile_tests(tables: BundleTables, requirements: tuple[Requirement, ...]) -> list[Test]:
    return [make(tables, r) for name, make in _TESTS.items() for r in requirements if r.name == name]
