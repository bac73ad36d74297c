"""Branch and price for the largest product of additive integer values, when every agent can be positive.

Floats propose allocations, weights, prices and branches. A bound counts only as `checkers` evaluates it, which
also tells what it will cost to check.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import Any

import numpy as np

from checkers.failures import OutOfWork
from checkers.product_bounds import children, market_bound, price_bound
from checkers.work import Work, arithmetic_cost
from fairproof.model.deadline import Deadline
from fairproof.optima.exact_prices import fixed_point, sharpened
from fairproof.optima.market import (
    Floats,
    Owners,
    Rows,
    equilibrium,
    improved,
    rounded,
    shaken,
    shares_of_total,
)
from fairproof.optima.pricing import TOLERANCE, Column, relax

_MOST_PRICED_GOODS = 2000
_SHORT_BITS = 44
_SPARE_BITS = 32
_WORK_PER_SECOND = 10_000_000
_MOST_WORK_PER_LEAF = 50_000_000


@dataclass
class _Node:
    rows: Rows
    bound: int
    evidence: dict[str, Any]
    work: int  # what checking it costs
    prices: Floats = field(default_factory=lambda: np.zeros(0))
    columns: Sequence[Column] = ()
    split: tuple[int, int] | None = None  # the agent and the good to branch on
    children: Sequence["_Node"] = ()


class Search:
    """Bounds that are valid from the start, and that each item of `steps` may tighten.

    Every good is valued by someone, and `seed` maps some goods to owners so that every agent is positive.
    """

    def __init__(self, rows: Rows, seed: dict[int, int], hint: Sequence[int] | None) -> None:
        self.rows, self.seed, self.values = rows, seed, shares_of_total(rows)
        self.totals = [sum(row) for row in rows]
        self.owners: list[int] = []
        self.lower = 0
        self._offer(self._seeded(self.values.argmax(axis=0)))
        if hint is not None:
            self._offer(np.array(hint))
        self.root = self._market_leaf(np.ones(len(rows)))
        self.upper, self.work = self.root.bound, self.root.work

    def tree(self) -> list[dict[str, Any]]:
        """The nodes in preorder."""
        nodes, pending = [], [self.root]
        while pending:
            nodes.append((node := pending.pop()).evidence)
            pending += reversed(node.children)
        return nodes

    def steps(self, deadline: Deadline) -> Iterator[None]:
        """Work until the bounds meet or nothing more can be done. May raise OutOfTime."""
        for _ in self._refinements(deadline):
            if self.lower == self.upper:
                return
            yield
            deadline.check()

    def _refinements(self, deadline: Deadline) -> Iterator[None]:
        yield
        weights, shares = equilibrium(self.values, deadline)
        self._round(shares, deadline)
        self._replace_root(self._market_leaf(weights))
        yield
        if len(self.owners) > _MOST_PRICED_GOODS:
            return
        self.root.prices = (self.values * weights[:, None]).max(axis=0)
        try:
            priced = self._solved(self.rows, self.root, deadline)
            self._replace_root(priced)
            self.root.prices, self.root.columns, self.root.split = priced.prices, priced.columns, priced.split
            yield
            yield from self._branchings(deadline)
        except OutOfWork:
            return

    def _branchings(self, deadline: Deadline) -> Iterator[None]:
        """Split the leaf with the largest bound, again and again."""
        serial = count(1)
        leaves = [(-self.root.bound, 0, self.root)]
        for done in count(1):
            node = heappop(leaves)[2]
            if node.split is None:
                return
            if done.bit_count() == 1:  # ever more rarely, and for longer
                rounds = min(5 * done, 2_000_000 // len(self.owners) ** 2)
                self._offer(shaken(self.values, np.array(self.owners), rounds, done, deadline))
                yield
            work = Work(_MOST_WORK_PER_LEAF)
            node.children = [
                self._solved(rows, node, deadline) for rows in children(node.rows, *node.split, work)
            ]
            self.work += work.spent + sum(child.work for child in node.children) - node.work
            node.evidence, node.columns = dict(zip(("agent", "good"), node.split, strict=True)), ()
            for child in node.children:
                heappush(leaves, (-child.bound, -next(serial), child))
            self.upper = -leaves[0][0]
            yield

    def _solved(self, rows: Rows, parent: _Node, deadline: Deadline) -> _Node:
        """A leaf for these values, with the least price bound that was found."""
        allowed = np.array([[x > 0 for x in row] for row in rows])
        contested = allowed & (allowed.sum(axis=0) > 1)
        if not contested.any() or not allowed.any(axis=1).all():  # without prices, the bound is then exact
            self._offer(allowed.argmax(axis=0))
            return self._price_leaf(rows, [1] * len(self.owners), 1, deadline)
        held = [(i, tuple(g for g, j in enumerate(self.owners) if i == j)) for i in range(len(rows))]
        goal = math.log(self.lower) - 5 * TOLERANCE
        relaxed = relax(rows, parent.prices, [*held, *parent.columns], goal, deadline)
        if relaxed.bound >= goal:
            self._round(relaxed.shares, deadline)
        if relaxed.demanded and abs(relaxed.bound - math.log(self.lower)) <= 5 * TOLERANCE:
            bits = self.lower.bit_length() + _SPARE_BITS
            prices = sharpened(rows, relaxed.prices, relaxed.demanded, bits, deadline)
        else:
            bits, prices = _SHORT_BITS, fixed_point(relaxed.prices, _SHORT_BITS)
        node = self._price_leaf(rows, prices, 1 << bits, deadline)
        if node.bound > self.lower:
            doubt = (relaxed.shares * (1 - relaxed.shares) + 1e-9) * (relaxed.prices + 1e-9)
            node.split = divmod(int(np.where(contested, doubt, -1).argmax()), len(self.owners))
            node.prices, node.columns = relaxed.prices, relaxed.columns
        return node

    def _price_leaf(self, rows: Rows, prices: list[int], unit: int, deadline: Deadline) -> _Node:
        work = Work(int(min(_MOST_WORK_PER_LEAF, (deadline.remaining + 0.5) * _WORK_PER_SECOND)))
        bound = price_bound(rows, prices, unit, work)
        reading = sum(5 + arithmetic_cost(2 * price.bit_length()) for price in prices)
        return _Node(rows, bound, {"prices": prices, "unit": unit}, work.spent + reading + 200)

    def _market_leaf(self, weights: Floats) -> _Node:
        """Weights for the shares of the totals become integer weights for the values."""
        largest = max(self.totals)
        scaled = [round(w * 2**24) + 1 for w in (weights / weights.min()).tolist()]
        whole = [w * largest // total for w, total in zip(scaled, self.totals, strict=True)]
        if max(whole) - min(whole) <= min(whole) >> 20:  # between equal agents, rounding the level pays
            whole = [1] * len(whole)
        work = Work(2**200)
        return _Node(self.rows, market_bound(self.rows, whole, work), {"weights": whole}, work.spent)

    def _replace_root(self, leaf: _Node) -> None:
        if leaf.bound < self.upper:
            self.root, self.upper, self.work = leaf, leaf.bound, leaf.work

    def _seeded(self, owners: Owners) -> Owners:
        """Until everybody is positive, those who are not take their goods in the seed."""
        goods, agents = np.array(list(self.seed)), np.array(list(self.seed.values()))
        every_good = np.arange(len(owners))
        while (
            lacking := np.bincount(owners, self.values[owners, every_good], len(agents))[agents] == 0
        ).any():
            owners[goods[lacking]] = agents[lacking]
        return owners

    def _round(self, shares: Floats, deadline: Deadline) -> None:
        self._offer(owners := self._seeded(rounded(self.values, shares)))
        self._offer(improved(self.values, owners, deadline))

    def _offer(self, owners: Owners) -> None:
        listed, own = owners.tolist(), [0] * len(self.rows)
        for g, i in enumerate(listed):
            own[i] += self.rows[i][g]
        if (product := math.prod(own)) > self.lower:
            # An owner who has no use for a good passes it on, so that each bundle can be a column.
            useful = self.values[owners, np.arange(len(listed))] > 0
            self.owners, self.lower = listed, product
            if not useful.all():
                self._offer(np.where(useful, owners, self.values.argmax(axis=0)))
