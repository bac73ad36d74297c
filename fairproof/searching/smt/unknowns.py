"""The instances of one case: valuations with unknown values, and what is known about them."""

from itertools import pairwise

from fairproof.model.allocations import Allocation, Bundle, holders
from fairproof.model.classes import axioms
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth, every, some
from fairproof.model.numbers import inverse
from fairproof.model.terms import Term, Unknown, Value, unknown
from fairproof.properties.nash import NashWelfare
from fairproof.searching.conjectures import Conjecture
from fairproof.searching.smt.cases import Case
from fairproof.searching.spaces import Space


def _anchor(case: Case) -> tuple[Allocation, Bundle] | None:
    """An allocation in which it is known who has positive value, and those agents."""
    if case.optimum is not None:
        return case.optimum, holders(case.optimum)
    return None if case.allocation is None or case.support is None else (case.allocation, case.support)


def _rescalable(conjecture: Conjecture, space: Space, support: Bundle) -> list[int]:
    """Agents whose own values can all be scaled to 1 at once, while a counterexample stays one."""
    # mnw+ compares the values of different agents only where one of them is at 0.
    free = (
        x.scale_free or (isinstance(x, NashWelfare) and len(support) == space.agents)
        for x in conjecture.notions
    )
    return sorted(support)[: None if all(free) and not (space.identical or space.shift) else 1]


def _solved_for_one(term: Term) -> tuple[Unknown, Value]:
    """An unknown of the sum, and the value that it has when the sum is 1."""
    (x,), c = term.summands[0]
    return x, (1 - (term - c * unknown(*x))) * inverse(c)


def unknowns_of(
    conjecture: Conjecture, space: Space, case: Case, rescale: bool
) -> tuple[Instance, list[Truth]]:
    # With one value there is one instance, and on numbers no share is spelt out partition by partition.
    v = space.flat(space.values[0]) if space.values and len(space.values) == 1 else space.unknown_instance()
    known = []
    if anchor := _anchor(case):
        X, support = anchor
        if rescale and space.values is None:
            fixed = dict(_solved_for_one(v[i](X[i])) for i in _rescalable(conjecture, space, support))
            v, known = space.unknown_instance(fixed), [value >= 0 for value in fixed.values()]
        known += [own > 0 if i in support else own <= 0 for i, own in enumerate(v.own_values(X))]
    for i in v.agents:
        known += axioms(space.valuations, v, i)
        singles = [v[i](frozenset({g})) for g in v.goods]
        if space.positive:
            known += [x > 0 for x in singles]
        if case.favourites:
            known += [singles[case.favourites[i]] >= x for x in singles]
        if space.values is not None:
            entries = singles if v.is_additive else v[i].table()[1:]
            known += [some(every([x >= c, x <= c]) for c in space.values) for x in entries]
    for i, goods in case.falling:
        known += [v[i](frozenset({g})) >= v[i](frozenset({h})) for g, h in pairwise(goods)]
    return v, list(dict.fromkeys(known))
