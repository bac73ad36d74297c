"""Small programs that fail as public ones did, or that an audit could misjudge."""

from functools import reduce
from operator import add


def same_values_only(rows):
    """Promises EF1 for identical rows only, and is wrong: it cuts the line of goods greedily."""
    if any(row != rows[0] for row in rows):
        raise ValueError("needs identical values")
    n, row = len(rows), rows[0]
    if len(row) < 4 or len(set(row)) < 2 or min(row) < 2:
        order = sorted(range(len(row)), key=lambda g: -row[g])
        return [order[i::n] for i in range(n)]
    bundles, i = [[] for _ in rows], 0
    for g in range(len(row)):
        bundles[i].append(g)
        if i < n - 1 and n * sum(row[h] for h in bundles[i]) >= sum(row):
            i += 1
    return bundles


def named_keys(rows):
    """Round robin, which is EF1, with agents' names as keys."""
    left, bundles = list(range(len(rows[0]))), [[] for _ in rows]
    for turn in range(len(left)):
        i = turn % len(rows)
        good = max(left, key=lambda g: rows[i][g])
        left.remove(good)
        bundles[i].append(good)
    return {f"Agent #{i}": bundle for i, bundle in enumerate(bundles)}


def narrow_window(rows):
    """Two agents. EFX, but careless when a value lies in a narrow band, as a threshold rule can be."""
    from itertools import product

    m = len(rows[0])

    def fine(bundles):
        return all(
            sum(rows[i][g] for g in bundles[i]) >= sum(rows[i][g] for g in bundles[1 - i]) - rows[i][h]
            for i in (0, 1)
            for h in bundles[1 - i]
        )

    if m >= 3 and rows[1][0] and 15 * rows[1][0] < 10 * rows[1][1] <= 16 * rows[1][0]:  # noqa: SIM102
        if sum(rows[1][2:]) == 0 and rows[0][1] > rows[0][0]:
            return [list(range(1, m)), [0]]
    splits = ([[g for g in range(m) if owner[g] == i] for i in (0, 1)] for owner in product((0, 1), repeat=m))
    return next(filter(fine, splits))


def by_name(rows):
    """Round robin. The bug: the dict is filled in the order of a set of strings."""
    people = {f"person{i}": row for i, row in enumerate(rows)}
    left, bundles = list(range(len(rows[0]))), {}
    while left:
        waiting = set(people)
        while waiting:
            name = waiting.pop()
            bundles.setdefault(name, [])
            if left:
                g = max(left, key=lambda g: people[name][g])
                left.remove(g)
                bundles[name].append(g)
    return list(bundles.values())


def halves(rows):
    """Agent 0 picks alternately into two piles; agent 1 takes a pile with at least half of her value."""
    left, piles = list(range(len(rows[0]))), [[], []]
    for turn in range(len(left)):
        g = max(left, key=lambda g: rows[0][g])
        left.remove(g)
        piles[turn % 2].append(g)
    total = sum(rows[1])
    if total == 0:
        return piles
    k = next(k for k in (0, 1) if reduce(add, (rows[1][g] / total for g in piles[k]), 0) >= 0.5)
    return [piles[1 - k], piles[k]]
