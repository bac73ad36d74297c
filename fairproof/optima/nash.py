"""Maximum Nash welfare in the `mnw+` order: most agents with positive value, then their largest product."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fairproof.model.allocations import Allocation, allocation_of
from fairproof.model.deadline import NEVER, Deadline, OutOfTime
from fairproof.model.instance import Instance
from fairproof.model.numbers import Rational, as_integers
from fairproof.optima.assignment import best_assignment, largest_matching
from fairproof.optima.branching import branch_and_bound
from fairproof.optima.subsets import MAX_GOODS, best_by_subsets, greedy


class Optimum(NamedTuple):
    allocation: Allocation  # complete
    proved: bool  # if not, the allocation is only the best that was found in time


def maximum_nash_welfare(v: Instance, deadline: Deadline = NEVER) -> Optimum:
    """A complete allocation that is largest in the `mnw+` order, or the best found by the deadline.

    Valuations that are not additive are solved exactly up to 20 goods.

    >>> maximum_nash_welfare(Instance.additive([[500, 500], [600, 400], [0, 1000]]))
    Optimum(allocation=(frozenset(), frozenset({0}), frozenset({1})), proved=True)
    """
    if v.is_additive:
        return _additive([[valuation(frozenset({g})) for g in v.goods] for valuation in v], deadline)
    if v.n == 1 or v.m > MAX_GOODS:
        return Optimum(greedy(v), proved=v.n == 1)
    try:
        return Optimum(best_by_subsets(v, deadline), proved=True)
    except OutOfTime:
        return Optimum(greedy(v), proved=False)


def _additive(rows: Sequence[Sequence[Rational]], deadline: Deadline) -> Optimum:
    valued = [[g for g, value in enumerate(row) if value] for row in rows]
    matched = largest_matching(valued)
    owner, proved = dict(matched), True
    for agents, goods in _independent_parts(valued, matched):
        if len(goods) <= len(agents):  # each good must make a different agent positive
            try:
                chosen = best_assignment([[rows[i][g] for i in agents] for g in goods], deadline)
            except OutOfTime:
                proved = False
                continue
        else:  # every agent ends up positive, so rescaling her values changes no comparison
            scaled = [as_integers(rows[i][g] for g in goods)[0] for i in agents]
            seed = {k: agents.index(matched[g]) for k, g in enumerate(goods) if g in matched}
            chosen, finished = branch_and_bound(scaled, seed, deadline)
            proved &= finished
        owner.update((g, agents[k]) for g, k in zip(goods, chosen, strict=True))
    bundles: list[list[int]] = [[] for _ in rows]
    for g, i in owner.items():
        bundles[i].append(g)
    for g in range(len(rows[0])):
        if g not in owner:  # nobody values it
            min(bundles, key=len).append(g)
    return Optimum(allocation_of(bundles), proved)


def _independent_parts(
    valued: Sequence[Sequence[int]], matched: dict[int, int]
) -> Iterator[tuple[list[int], list[int]]]:
    """Groups of agents, each with the goods that its members share among themselves in every optimum.

    The crowded agents are those whom some largest matching leaves out. Every largest matching gives them
    all the goods that they value, one each (Dulmage and Mendelsohn), and so does every optimum. The other
    agents can all be positive at once, and split further where they value no good in common.
    """
    crowded = sorted(set(range(len(valued))) - set(matched.values()))
    scarce: set[int] = set()
    for i in crowded:  # the list grows along alternating paths
        crowded.extend(matched[g] for g in valued[i] if g not in scarce)
        scarce.update(valued[i])
    yield sorted(crowded), sorted(scarce)

    parts: list[tuple[set[int], set[int]]] = []
    for i in sorted(set(range(len(valued))) - set(crowded)):
        agents, goods = {i}, set(valued[i]) - scarce
        for part in [part for part in parts if not goods.isdisjoint(part[1])]:
            parts.remove(part)
            agents, goods = agents | part[0], goods | part[1]
        parts.append((agents, goods))
    for agents, goods in parts:
        yield sorted(agents), sorted(goods)
