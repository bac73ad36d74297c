"""Going through allocations in blocks, agent by agent, dropping those that can no longer pass."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np

from fairproof.model.allocations import Allocation, bundle_of
from fairproof.searching.bundle_tables import BundleTables
from fairproof.searching.integer_arrays import Array
from fairproof.searching.masks import all_allocations, sizes, splits

MOST_LISTED = 100_000  # up to so many masks, all allocations of a size are kept in one block
_MOST_MASKS_IN_A_BLOCK = 1 << 18


class Block(NamedTuple):
    """Allocations, one to a column, in which only the first agents may have chosen so far."""

    bundles: Array  # a row of masks for each agent who has chosen
    left: Array
    own: Array  # a row of values for each agent; one who has yet to choose counts on all that is left

    def only(self, columns: Array) -> "Block":
        return Block(self.bundles.take(columns, 1), self.left.take(columns), self.own.take(columns, 1))

    def allocation(self, column: int) -> Allocation:
        return tuple(map(bundle_of, self.bundles[:, column].tolist()))


Test: TypeAlias = Callable[[Block], Array]
"""Which columns have a property. Before all agents have chosen, it fails only those that never can."""


def _extensions(bundles: Array, left: Array, m: int, *, take_all: bool) -> Iterator[tuple[Array, Array]]:
    """The next agent's choices."""
    if take_all:
        yield np.vstack([bundles, left]), np.zeros_like(left)
        return
    width = max(1, _MOST_MASKS_IN_A_BLOCK // (len(bundles) + 1))
    for positions, parts, _ in splits(left, m):
        for first in range(0, len(parts), width):
            columns, chosen = positions[first : first + width], parts[first : first + width]
            yield np.vstack([bundles.take(columns, 1), chosen]), left[columns] ^ chosen


@lru_cache(32)
def _listed(n: int, m: int, complete: bool) -> tuple[Array, Array]:
    """All allocations of a size: the fullest first, and among those the most even."""
    bundles = all_allocations(n, m, complete=complete)
    masks = np.vstack([bundles, (1 << m) - 1 - bundles.sum(0)])
    counts = sizes(m)[masks]
    masks = masks.take(np.lexsort([(counts**2).sum(0), counts[n]]), 1)
    return masks[:n], masks[n]


def is_listed(tables: BundleTables, *, complete: bool) -> bool:
    choices: int = (tables.n if complete else tables.n + 1) ** tables.m
    return tables.n * choices <= MOST_LISTED


def _passing(tables: BundleTables, bundles: Array, left: Array, tests: Sequence[Test]) -> Block:
    tables.deadline.check()
    own = [row.take(bundles[i] if i < len(bundles) else left) for i, row in enumerate(tables.values)]
    block = Block(bundles, left, np.array(own))
    for test in tests:
        if len(block.left):
            block = block.only(test(block).nonzero()[0])
    return block


def passing(tables: BundleTables, tests: Sequence[Test], *, complete: bool) -> Iterator[Block]:
    """Every allocation that passes all the tests, once, in blocks that are not empty."""
    n, m = tables.n, tables.m
    if is_listed(tables, complete=complete):
        stack = [iter([_listed(n, m, complete)])]
    else:
        stack = [iter([(np.zeros((0, 1), np.int64), np.array([tables.everything]))])]
    while stack:
        if (step := next(stack[-1], None)) is None:
            stack.pop()
            continue
        block = _passing(tables, *step, tests)
        waiting = n - len(block.bundles)
        if len(block.left) and not waiting:
            yield block
        elif len(block.left):
            # Fair allocations tend to be even, so first come those that leave the others their part.
            block = block.only(np.abs(sizes(m)[block.left] * n - m * waiting).argsort(kind="stable"))
            stack.append(_extensions(block.bundles, block.left, m, take_all=complete and waiting == 1))
