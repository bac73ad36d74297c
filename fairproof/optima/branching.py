"""Branch and bound for the largest product of additive values, when every agent can be positive."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate, combinations, takewhile
from math import gcd, prod
from typing import TypeAlias

from fairproof.model.allocations import changed
from fairproof.model.deadline import NEVER, Deadline

Rows: TypeAlias = Sequence[Sequence[int]]
Path: TypeAlias = "tuple[int, Path] | None"  # the owners of the goods placed so far, latest first

_MARKET_ROUNDS = 60
_REMEMBERED_STATES = 500_000
_FEW_GOODS_EACH = 4  # beyond this, `_counting_bound` seldom repays its cost


def branch_and_bound(rows: Rows, seed: dict[int, int], deadline: Deadline = NEVER) -> tuple[list[int], bool]:
    """The owner of each good in the best allocation found, and whether the search finished.

    Every good is valued by someone, and `seed` maps some goods to owners so that every agent is positive.
    Goods are placed one at a time, dearest first.
    """
    rows = _weighted(rows, deadline)
    agents = range(len(rows))
    prices = [max(column) for column in zip(*rows, strict=True)]
    order = sorted(range(len(prices)), key=prices.__getitem__, reverse=True)
    left = [*accumulate((prices[g] for g in reversed(order)), initial=0)][::-1]
    twins = [[i for i in agents if rows[i] == row] for row in dict.fromkeys(rows)]

    @cache
    def favourites(placed: int) -> Rows:
        return [sorted((row[g] for g in order[placed:]), reverse=True) for row in rows]

    owners = _local_optimum(rows, seed, order, deadline)
    best = prod(_own_values(rows, dict(enumerate(owners))))
    start = (0,) * len(rows)
    stack: list[tuple[int, int, tuple[int, ...], Path]] = [(_sharing_bound(start, left[0]), 0, start, None)]
    seen: set[tuple[int, ...]] = set()
    while stack:
        bound, placed, own, path = stack.pop()
        if bound <= best:
            continue
        if deadline.passed:
            return owners, False
        if placed == len(order):
            best = bound
            for g in reversed(order):
                if path:
                    owners[g], path = path
            continue
        # Agents with the same values are interchangeable, and so are paths to the same own values.
        state = (placed, *(x for group in twins for x in sorted(own[i] for i in group)))
        if state in seen:
            continue
        if len(seen) > _REMEMBERED_STATES:
            seen.clear()
        seen.add(state)
        few_left = len(order) - placed <= _FEW_GOODS_EACH * len(rows)
        if few_left and _counting_bound(own, favourites(placed)) <= best:
            continue
        g, children = order[placed], []
        for i in agents:
            if rows[i][g]:
                after = changed(own, i, own[i] + rows[i][g])
                if (bound := _sharing_bound(after, left[placed + 1])) > best:
                    children.append((bound, placed + 1, after, (i, path)))
        stack.extend(sorted(children, key=lambda child: child[0]))
    return owners, True


def _sharing_bound(own: Sequence[int], left: int) -> int:
    """The largest product if `left` units of value could be shared freely: they go to the poorest.

    >>> _sharing_bound([1, 2, 9], left=4)
    108
    """
    levels = sorted(own)
    total, untouched = left + sum(levels), 1
    while levels[-1] * len(levels) > total:
        richest = levels.pop()
        total, untouched = total - richest, untouched * richest
    level, above = divmod(total, len(levels))
    return int(untouched * level ** (len(levels) - above) * (level + 1) ** above)


def _counting_bound(own: Sequence[int], favourites: Rows) -> int:
    """The largest product if only the number of goods were scarce: whoever gets k gets her best k.

    Each further good multiplies an agent's value by less than the one before, so greed is optimal.
    """
    values, taken = list(own), [0] * len(own)
    for _ in favourites[0]:
        i, gain = 0, 0
        for j, row in enumerate(favourites):
            if (offer := row[taken[j]]) and (not gain or offer * values[i] > gain * values[j]):
                i, gain = j, offer
        values[i] += gain
        taken[i] += 1
    return prod(values)


def _weighted(rows: Rows, deadline: Deadline) -> Rows:
    """The rows, rescaled so that all agents would have about the same value if goods were divisible.

    Any positive weights leave the optimum where it is and `_sharing_bound` valid; these make it tight.
    Floats propose them, by proportional response in the market where everyone has the same budget.
    """
    rows = [[x // unit for x in row] for row in rows for unit in [gcd(*row)]]
    totals = [sum(row) for row in rows]
    shares = [[x / total + 1e-12 for x in row] for row, total in zip(rows, totals, strict=True)]
    bids, utilities = list(shares), [1.0] * len(rows)
    for _ in range(_MARKET_ROUNDS):
        if deadline.passed:
            break
        prices = [sum(column) for column in zip(*bids, strict=True)]
        for i, row in enumerate(shares):
            gains = [x * bid / price for x, bid, price in zip(row, bids[i], prices, strict=True)]
            utilities[i] = sum(gains)
            bids[i] = [gain / utilities[i] for gain in gains]
    weights = [round(1024 / u) * max(totals) // total for u, total in zip(utilities, totals, strict=True)]
    unit = gcd(*weights)
    return [tuple(weight // unit * x for x in row) for weight, row in zip(weights, rows, strict=True)]


def _own_values(rows: Rows, owner: dict[int, int]) -> list[int]:
    own = [0] * len(rows)
    for g, i in owner.items():
        own[i] += rows[i][g]
    return own


def _local_optimum(rows: Rows, seed: dict[int, int], order: Sequence[int], deadline: Deadline) -> list[int]:
    """Owners such that no move or swap of single goods raises the product, if time allows."""
    owner, own = dict(seed), _own_values(rows, seed)
    for g in order:
        if g not in owner:
            i = 0
            for j, row in enumerate(rows):
                if row[g] * own[i] > rows[i][g] * own[j]:
                    i = j
            owner[g] = i
            own[i] += rows[i][g]

    def trade(g: int, j: int, h: int | None = None) -> bool:
        """Give g to j, in exchange for h if there is one, provided that the product rises."""
        i = owner[g]
        mine, theirs = own[i] - rows[i][g], own[j] + rows[j][g]
        if h is not None:
            mine, theirs = mine + rows[i][h], theirs - rows[j][h]
        if i == j or mine * theirs <= own[i] * own[j]:
            return False
        own[i], own[j], owner[g] = mine, theirs, j
        if h is not None:
            owner[h] = i
        return True

    while not deadline.passed:
        moved = sum(trade(g, j) for g in order for j in range(len(rows)))
        pairs = takewhile(lambda _: not deadline.passed, combinations(order, 2))
        if not moved and not sum(trade(g, owner[h], h) for g, h in pairs):
            break
    return [owner[g] for g in range(len(order))]
