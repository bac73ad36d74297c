"""An instance as arrays of exact integers, indexed by mask: values, and maximin shares."""

from typing import Any

import numpy as np

from fairproof.model.allocations import bundle_of
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.instance import Instance
from fairproof.model.numbers import as_integers
from fairproof.model.valuations import Additive, Oracle, Table, Valuation
from fairproof.model.verdicts import InputError
from fairproof.optima.shares import maximin
from fairproof.searching.integer_arrays import Array, dtype_for
from fairproof.searching.masks import MOST_GOODS, halves, splits

MOST_ENTRIES = 1 << 24
_MOST_GOODS_FOR_ALL_SHARES = 13  # a table of shares takes 3^m steps


def best_splits(first: Array, second: Array, join: np.ufunc, masks: Array, deadline: Deadline) -> Array:
    """For each mask, the most that join(first[part], second[the rest]) can be."""
    best = []
    for positions, parts, starts in splits(masks, len(first).bit_length() - 1):
        deadline.check()
        best.append(np.maximum.reduceat(join(first[parts], second[masks[positions] ^ parts]), starts))
    return np.concatenate(best)


def _integers(valuation: Valuation, deadline: Deadline) -> tuple[list[int], int]:
    deadline.check()
    if not isinstance(valuation, Additive):
        return as_integers(_tabulated(valuation, deadline))
    row, scale = valuation.scaled
    return Additive(tuple(row)).table(), scale


def _tabulated(valuation: Valuation, deadline: Deadline) -> list[Any]:
    if isinstance(valuation, Table):
        return valuation.table()
    values = []
    for mask in range(1 << valuation.goods):
        deadline.check()
        values.append(valuation(bundle_of(mask)))
    return values


class BundleTables:
    """`values[i, mask]` is agent i's value of the bundle, times `scales[i]`."""

    def __init__(self, v: Instance, deadline: Deadline) -> None:
        if v.m > MOST_GOODS or v.n << v.m > MOST_ENTRIES:
            raise InputError(
                f"instance: {v.n} agents and {v.m} goods are too many to go through all allocations; "
                f"the limits are {MOST_GOODS} goods, and {MOST_ENTRIES:,} for agents × 2^goods"
            )
        self.v, self.n, self.m, self.deadline = v, v.n, v.m, deadline
        self.everything = (1 << v.m) - 1
        rows, self.scales = zip(*(_integers(valuation, deadline) for valuation in v), strict=True)
        self.totals: list[int] = [max(row) for row in rows]
        self.values: Array = np.array(rows, dtype_for(sum(self.totals)))
        self._shares: dict[tuple[int, int], Array] = {}
        for i in (i for i in v.agents if isinstance(v[i], Oracle)):  # all pruning rests on monotonicity
            if any(np.greater(*halves(self.values[i : i + 1], g)).any() for g in v.goods):
                raise InputError(f"instance: the oracle of {v.agent_name(i)} is not monotone")

    def shares(self, i: int, parts: int, masks: Array) -> Array:
        """Agent i's maximin share of each mask. Each is computed when it is first asked for."""
        if parts == 1:
            return np.asarray(self.values[i][masks])
        if parts > self.m:
            return np.zeros_like(masks)
        if (i, parts) not in self._shares:
            self._shares[i, parts] = np.full_like(self.values[i], -1)
        known = self._shares[i, parts]
        if len(new := np.unique(masks[known[masks] < 0])):
            known[new] = self._new_shares(i, parts, new)
        return np.asarray(known[masks])

    def _new_shares(self, i: int, parts: int, masks: Array) -> Array:
        if self.m > _MOST_GOODS_FOR_ALL_SHARES:
            return np.array([self._share_by_search(i, parts, mask) for mask in masks.tolist()], object)
        rest = self.shares(i, parts - 1, np.arange(self.everything + 1))
        return best_splits(self.values[i], rest, np.minimum, masks, self.deadline)

    def _share_by_search(self, i: int, parts: int, mask: int) -> int:
        self.deadline.check()
        share = maximin(self.v[i], bundle_of(mask), parts, self.deadline).value
        if share is None:
            raise OutOfTime
        return int(share * self.scales[i])
