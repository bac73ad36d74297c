"""Can additive values be split into parts that each reach a given sum?"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import accumulate

from .work import Work

Values = tuple[int, ...]
"""Positive, in falling order."""


def leftovers(values: Values, parts: int, need: int, work: Work) -> Iterator[Values]:
    """What is left after each way to fill the part that has the largest value.

    The part takes values in falling order and stops on reaching `need`: any more can go to another part.
    """
    work.spend(50 + 10 * len(values))
    heads = [0, *accumulate(values)]
    total, fewest = heads[-1], bisect_left(heads, need)
    most = total - (parts - 1) * need  # A fuller part leaves the others too little on average.
    if most < need or parts * fewest > len(values):
        return
    after = {x: k + 1 for k, x in enumerate(values)}
    cost = 5 + len(values) // 16
    stack = [(1, values[0], 1)]  # The next position, the load, and the positions taken as bits.
    while stack:
        work.spend(cost)
        k, load, taken = stack.pop()
        if load >= need:
            if load <= most:
                work.spend(cost * len(values))
                yield tuple(x for b, x in enumerate(values) if not taken >> b & 1)
        elif load + total - heads[k] >= need:
            stack.append((after[values[k]], load, taken))  # Equal values are taken first to last.
            stack.append((k + 1, load + values[k], taken | 1 << k))


def can_cover(values: Iterable[int], parts: int, need: int, work: Work) -> bool:
    """`parts` and `need` are at least 1."""
    seen: set[tuple[int, Values]] = set()
    stack: list[Iterator[Values]] = [iter([tuple(sorted(filter(None, values), reverse=True))])]
    while stack:
        rest, unfilled = next(stack[-1], None), parts + 1 - len(stack)
        if rest is None:
            stack.pop()
        elif unfilled == 1:
            if sum(rest) >= need:
                return True
        elif (unfilled, rest) not in seen:
            seen.add((unfilled, rest))
            stack.append(leftovers(rest, unfilled, need, work))
    return False
