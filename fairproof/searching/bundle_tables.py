"""Values of all bundles as arrays of exact integers, indexed by mask, and the ways to split a mask.

An array is int64 only while its entries are known to fit; otherwise it holds Python integers.
"""

from collections.abc import Iterator
from functools import cache
from math import isqrt
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fairproof.model.allocations import bundle_of
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.instance import Instance
from fairproof.model.numbers import Number, as_integers, coordinates
from fairproof.model.valuations import Additive, Oracle, Table, Valuation
from fairproof.model.verdicts import InputError
from fairproof.optima.shares import maximin

Array: TypeAlias = NDArray[Any]

MOST_GOODS = 20
MOST_ENTRIES = 1 << 24
_HALF = MOST_GOODS // 2  # subsets are listed for this many goods, and longer masks are read in two halves
_BLOCK = 1 << 15
_MOST_GOODS_FOR_ALL_SHARES = 13  # a table of shares takes 3^m steps


def dtype_for(largest: int) -> Any:
    return np.int64 if largest < 1 << 62 else object


def ceiling(factor: Number, x: int) -> int:
    """The least integer that is at least factor · x.

    >>> from fairproof.model.numbers import PHI_MINUS_1
    >>> ceiling(PHI_MINUS_1, 1000), ceiling(-PHI_MINUS_1, 1000)
    (619, -618)
    """
    (a, b), scale = as_integers(coordinates(factor))
    return _ceiling(a * x, b * x, scale)


def _ceiling(a: int, b: int, scale: int) -> int:
    """Of (a + b√5) / scale, where b√5 is whole only for b = 0."""
    root = isqrt(5 * b * b)
    return -(-(a + (root + 1 if b > 0 else -root)) // scale)


def ceilings(factor: Number, table: Array) -> Array:
    """`ceiling` for each entry, and a factor in [-1, 1]."""
    if factor == 1:
        return table
    (a, b), scale = as_integers(coordinates(factor))
    if b:
        entries = table.ravel().tolist()
        rounded = {x: _ceiling(a * x, b * x, scale) for x in set(entries)}
        return np.array([rounded[x] for x in entries], table.dtype).reshape(table.shape)
    wide = table.astype(dtype_for(scale * (int(table.max()) + 1)), copy=False)
    return np.asarray(-(wide * -a // scale), table.dtype)


@cache
def sizes(goods: int) -> Array:
    """The number of goods in each mask."""
    return np.concatenate([sizes(goods - 1), sizes(goods - 1) + 1]) if goods else np.zeros(1, np.int64)


@cache
def _subsets(goods: int) -> tuple[Array, Array]:
    """The subsets of each mask in a row, largest first, and where each mask's begin."""
    listed = [np.zeros(1, np.int64)]
    for g in range(goods):
        listed += [np.concatenate([parts | 1 << g, parts]) for parts in listed]
    counts = 1 << sizes(goods)
    return np.concatenate(listed), counts.cumsum() - counts


def splits(masks: Array, goods: int) -> Iterator[tuple[Array, Array, Array]]:
    """Each subset of each mask, in blocks of whole masks.

    A block is the mask's position for each subset, the subsets, and where each mask's subsets begin.
    """
    listed, begins = _subsets(min(goods, _HALF))
    counts = 1 << sizes(goods)[masks]
    ends, first = counts.cumsum(), 0
    while first < len(masks):
        done = ends[first] - counts[first]
        last = max(first + 1, int(ends.searchsorted(done + _BLOCK, "right")))
        repeats = counts[first:last]
        starts = ends[first:last] - repeats - done
        positions = np.arange(first, last).repeat(repeats)
        whole, ranks = masks[positions], np.arange(len(positions)) - starts.repeat(repeats)
        if goods <= _HALF:
            parts = listed[begins[whole] + ranks]
        else:
            low = whole & (1 << _HALF) - 1
            size = sizes(_HALF)[low]
            parts = listed[begins[low] + (ranks & (1 << size) - 1)]
            parts |= listed[begins[whole >> _HALF] + (ranks >> size)] << _HALF
        yield positions, parts, starts
        first = last


def best_splits(first: Array, second: Array, join: np.ufunc, masks: Array, deadline: Deadline) -> Array:
    """For each mask, the most that join(first[part], second[the rest]) can be."""
    best = []
    for positions, parts, starts in splits(masks, len(first).bit_length() - 1):
        deadline.check()
        best.append(np.maximum.reduceat(join(first[parts], second[masks[positions] ^ parts]), starts))
    return np.concatenate(best)


def halves(table: Array, good: int) -> tuple[Array, Array]:
    """Views of the entries whose bundles lack the good, and of the same bundles with it."""
    paired = table.reshape(-1, 2, 1 << good)
    return paired[:, 0], paired[:, 1]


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
            if any(np.greater(*halves(self.values[i], g)).any() for g in v.goods):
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
