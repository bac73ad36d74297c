"""Every property straight from its definition, by trying everything."""

from fractions import Fraction
from itertools import combinations, permutations, product
from math import prod

from fairproof.model.allocations import allocations


def _least(pairs):
    return min([1, *(Fraction(own) / demanded for own, demanded in pairs if demanded)])


def _share(valuation, goods, parts):
    return max(
        min(
            valuation(frozenset(g for g, k in zip(goods, where, strict=True) if k == part))
            for part in range(parts)
        )
        for where in product(range(parts), repeat=len(goods))
    )


def factors(v, A):
    """Best factors; for Nash welfare their powers, for an infinite one None, and a bool if there is none."""
    own, everything = v.own_values(A), frozenset(v.goods)
    pairs, left = list(permutations(v.agents, 2)), everything.difference(*A)
    rivals = [v.own_values(B) for B in allocations(v.n, v.m, complete=False)]

    def in_groups(sizes):
        groups = [group for size in sizes for group in combinations(v.agents, size)]
        return _least((own[i], _share(v[i], [g for j in G for g in A[j]], len(G))) for G in groups for i in G)

    def rank(values):
        return sum(x > 0 for x in values), prod(x for x in values if x)

    best, removals = max(map(rank, rivals)), [(i, j, v[i](A[j] - {g})) for i, j in pairs for g in A[j]]
    leftovers = [(v[i](frozenset({g})), own[i]) for i in v.agents for g in left]
    return {
        "complete": not left,
        "ef": _least((own[i], v[i](A[j])) for i, j in pairs),
        "ef1": _least((own[i], min((v[i](A[j] - {g}) for g in A[j]), default=0)) for i, j in pairs),
        "efx": _least((own[i], rest) for i, _, rest in removals),
        "efx+": _least((own[i], rest) for i, j, rest in removals if rest < v[i](A[j])),
        "prop": _least((own[i] * v.n, v[i](everything)) for i in v.agents),
        "prop1": _least(
            (max([own[i], *(v[i](A[i] | {g}) for g in v.goods)]) * v.n, v[i](everything)) for i in v.agents
        ),
        "separated": None
        if any(value and not has for value, has in leftovers)
        else max([0, *(Fraction(value) / has for value, has in leftovers if value)]),
        "mms": _least((own[i], _share(v[i], list(v.goods), v.n)) for i in v.agents),
        "pmms": in_groups([2]),
        "gmms": in_groups(range(1, v.n + 1)),
        "po": not any(own != B and all(b >= a for a, b in zip(own, B, strict=True)) for B in rivals),
        "mnw": _least([(prod(own), max(map(prod, rivals)))]),
        "mnw+": _least([(rank(own)[1], best[1])]) if rank(own)[0] == best[0] else 0,
    }
