"""Split positive integers into parts so that the least sum is largest, by bin completion."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from heapq import heapreplace
from itertools import accumulate
from math import gcd
from operator import neg
from typing import TypeAlias

from fairproof.model.deadline import NEVER, Deadline, OutOfTime

Items: TypeAlias = tuple[int, ...]  # largest first

_REMEMBERED_ITEMS = 5_000_000


def best_split(
    values: Iterable[int], parts: int, deadline: Deadline = NEVER, enough: int | None = None
) -> tuple[list[list[int]], int]:
    """The best split found, and a proved upper bound, which its least sum meets unless time ran out.

    The search also ends once the least sum is `enough`.

    >>> best_split([3, 3, 2, 2, 2], parts=2)
    ([[3, 3], [2, 2, 2]], 6)
    """
    items = tuple(sorted(values, reverse=True))
    unit = gcd(*items) or 1  # every sum is a multiple of it
    best, upper = _topped_up([[] for _ in range(parts)], items), _average_bound(items, parts) // unit * unit
    failed: dict[tuple[Items, int], int] = {}
    bisecting = False
    while (lower := min(map(sum, best))) < upper and (enough is None or lower < enough):
        # One unit more ends the search if `best` is optimal; the midpoint bounds the number of rounds.
        target = lower + unit * (1 + ((upper - lower) // unit // 2 if bisecting else 0))
        bisecting = not bisecting
        try:
            found = _cover(items, parts, target, failed, deadline)
        except OutOfTime:
            break
        if found:
            best = found
        else:
            upper = target - unit
    return best, upper


def _average_bound(items: Items, parts: int) -> int:
    """The k largest items lie in at most k parts, and the other parts share the rest."""
    total = sum(items)
    return min(
        (total - top) // (parts - k) for k, top in enumerate(accumulate(items[: parts - 1], initial=0))
    )


def _topped_up(bins: list[list[int]], items: Items) -> list[list[int]]:
    """Each item in turn goes to the part with the least sum."""
    heap = sorted((sum(part), k) for k, part in enumerate(bins))
    for item in items:
        total, k = heap[0]
        bins[k].append(item)
        heapreplace(heap, (total + item, k))
    return bins


def _cover(
    items: Items, parts: int, target: int, failed: dict[tuple[Items, int], int], deadline: Deadline
) -> list[list[int]] | None:
    """A split in which every sum reaches the target. `failed` has the least target that each state missed."""
    stack = [(items, _leftovers(items, parts, target, deadline))]
    while stack:
        left = parts - len(stack)
        rest = next(stack[-1][1], None)
        if rest is None:
            if len(failed) * len(items) > _REMEMBERED_ITEMS:
                failed.clear()
            failed[stack.pop()[0], left + 1] = target
        elif not left:
            states = [*(Counter(state) for state, _ in stack), Counter(rest)]
            return _topped_up([list((states[k] - states[k + 1]).elements()) for k in range(parts)], rest)
        elif failed.get((rest, left), target + 1) > target and _average_bound(rest, left) >= target:
            stack.append((rest, _leftovers(rest, left, target, deadline)))
    return None


def _leftovers(items: Items, parts: int, target: int, deadline: Deadline) -> Iterator[Items]:
    """What remains after each undominated way to fill the part that holds the largest item.

    Where one item would fill the part, any set that is worth as much is dominated: the two could swap places.
    """
    if items[0] >= target:
        yield items[1:]
        return
    tail = [*accumulate(reversed(items), initial=0)][::-1]
    # Each entry: the positions chosen, their sum, the next position to try, and the most the part may hold.
    stack: list[tuple[Items, int, int, int]] = [((0,), items[0], 1, tail[0] - (parts - 1) * target)]
    while stack:
        deadline.check()
        chosen, total, k, most = stack.pop()
        too_small = bisect_right(items, total - target, lo=k, key=neg)
        if too_small > k and total + items[too_small - 1] <= most:
            taken = {*chosen, too_small - 1}
            yield tuple(item for position, item in enumerate(items) if position not in taken)
            most = total + items[too_small - 1] - 1
        k = too_small
        if most >= target and total + tail[k] >= target:
            stack.append((chosen, total, bisect_right(items, -items[k], lo=k, key=neg), most))
            stack.append(((*chosen, k), total + items[k], k + 1, most))
