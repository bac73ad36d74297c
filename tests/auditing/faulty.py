"""Algorithms that break a promise on few instances only. The benchmark `faults` audits them."""

from fractions import Fraction
from itertools import product


def _worth(row, bundle):
    return sum(row[g] for g in bundle)


def _pick(row, left):
    left.remove(good := max(left, key=lambda g: row[g]))
    return good


def _eliminate(rows, bundles, left, backwards=False):
    """Envy-cycle elimination: an agent whom nobody envies takes her best good."""
    agents = range(len(rows))
    while left:
        enviers = [[i for i in agents if _worth(rows[i], B) > _worth(rows[i], bundles[i])] for B in bundles]
        if [] in enviers:
            i = enviers.index([])
            bundles[i].append(_pick(rows[i], left))
            continue
        walk = [0]
        while (i := enviers[walk[-1]][0]) not in walk:
            walk.append(i)
        before = list(bundles)
        for j in walk[walk.index(i) :]:
            taker, giver = (j, enviers[j][0]) if backwards else (enviers[j][0], j)
            bundles[taker] = before[giver]
    return bundles


def envy_cycles(rows):
    """EF1 and 1/2-EFX, and no better."""
    left = list(range(len(rows[0])))
    return _eliminate(rows, [[_pick(row, left)] if left else [] for row in rows], left)


def backward_cycles(rows):
    """Each bundle on an envy cycle goes to the agent whom its holder envies. On two, that is the same."""
    bundles = [[] for _ in rows]
    for g in range(len(rows[0])):
        _eliminate(rows, bundles, [g], backwards=True)
    return bundles


def draft_and_eliminate(rows, phi=(1 + 5**0.5) / 2):
    """Amanatidis, Markakis and Ntokos (arXiv 1909.07650): (phi - 1)-EFX, and no better.

    An agent takes another's first good if she prefers it by over phi, and then has no second pick.
    """
    left, bundles = list(range(len(rows[0]))), [[] for _ in rows]
    waiting, drafted = list(range(len(rows))), []
    while waiting and left:
        i = min(waiting)
        waiting.remove(i)
        row = rows[i]
        j = max(drafted, key=lambda j: row[bundles[j][0]], default=None)
        if j is not None and phi * max(row[g] for g in left) < row[bundles[j][0]]:
            bundles[i], bundles[j] = bundles[j], []
            drafted.remove(j)
            waiting.append(j)
        else:
            bundles[i].append(_pick(row, left))
            drafted.append(i)
    for i in drafted[::-1][: len(left)]:
        bundles[i].append(_pick(rows[i], left))
    return _eliminate(rows, bundles, left)


def draft_in_fractions(rows):
    """With 8/5 for phi, the guarantee is the lesser of 5/8 and 8/13."""
    return draft_and_eliminate(rows, Fraction(8, 5))


def draft_on_floats(rows):
    """Outside the fragment from its first line, as a command would be."""
    return draft_and_eliminate([[float(x) for x in row] for row in rows])


def greedy_cut_and_choose(rows):
    """Two agents. Largest first gives the cutter 5/6 of her maximin share, and no more."""
    piles = [[], []]
    for g in sorted(range(len(rows[0])), key=lambda g: -rows[0][g]):
        min(piles, key=lambda pile: _worth(rows[0], pile)).append(g)
    return sorted(piles, key=lambda pile: _worth(rows[1], pile))


def largest_chore_first(rows):
    """Identical costs. Graham's bound for two agents is 7/6 of the minimax share."""
    piles = [[] for _ in rows]
    for g in sorted(range(len(rows[0])), key=lambda g: -rows[0][g]):
        min(piles, key=lambda pile: _worth(rows[0], pile)).append(g)
    return piles


def careless_round_robin(rows):
    """It takes values within 1% of each other for ties."""
    left, bundles = list(range(len(rows[0]))), [[] for _ in rows]
    for turn in range(len(left)):
        row = rows[turn % len(rows)]
        best = max(row[g] for g in left)
        left.remove(good := next(g for g in left if 100 * row[g] >= 99 * best))
        bundles[turn % len(rows)].append(good)
    return bundles


def picking_sequence(rows, weights, offset=0):
    """The agent with the fewest picks for her weight goes next. Only offset 0 gives weighted EF1."""
    left, bundles = list(range(len(rows[0]))), [[] for _ in rows]
    while left:
        i = min(range(len(rows)), key=lambda i: Fraction(len(bundles[i]) + offset) / weights[i])
        bundles[i].append(_pick(rows[i], left))
    return bundles


def websters_sequence(rows, weights):
    return picking_sequence(rows, weights, Fraction(1, 2))


def nash_welfare(v, goods):
    """On oracles. With subadditive values it is 1/4-EF1, and not EF1."""
    splits = (
        [frozenset(g for g in range(goods) if owners[g] == i) for i in (0, 1)]
        for owners in product((0, 1), repeat=goods)
    )
    return max(
        splits, key=lambda A: (sum(v[i](A[i]) > 0 for i in (0, 1)), (v[0](A[0]) or 1) * (v[1](A[1]) or 1))
    )
