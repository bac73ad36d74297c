"""Monotone valuations and ordinal properties: only each agent's order on bundles matters, so SAT decides."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from fairproof.model.allocations import (
    Allocation,
    allocations,
    allocations_by_sizes,
)
from fairproof.model.deadline import Deadline
from fairproof.model.instance import Instance
from fairproof.model.logic import Connective, Every, Truth, every
from fairproof.model.terms import Comparison
from fairproof.model.verdicts import Fault, Verdict
from fairproof.properties.base import Requirement
from fairproof.properties.traits import false_trait, is_ordinal
from fairproof.searching.conjectures import Conjecture
from fairproof.searching.deciding import decide
from fairproof.searching.layouts import Layout
from fairproof.searching.rankings import Ranking
from fairproof.searching.spaces import Space
from fairproof.symbolic.cnf import FALSE, TRUE, Cnf

_MOST_GOODS, _MOST_COMPARISONS, _MOST_ALLOCATIONS = 12, 400_000, 2_000_000  # beyond these memory runs out
_MOST_ALLOCATIONS_AT_ONCE = 70_000


def applies(conjecture: Conjecture, space: Space) -> bool:
    """Whether the question is one about orders alone, in a space that is neither empty nor too large."""
    ordinal = all(r.notion.ordinal and r.factor == 1 for listed in conjecture for r in listed)
    if not ordinal or space.weights or space.valuations != "monotone" or space.goods > _MOST_GOODS:
        return False
    layout = Layout(space)
    comparisons = layout.height * layout.width**2 * len(layout.allowed or [0])
    small = comparisons <= _MOST_COMPARISONS and space.agents**space.goods <= _MOST_ALLOCATIONS
    return small and layout.allowed != []


class _Orders:
    """The SAT back end: every agent's unknown order, and a literal for each formula on her values."""

    def __init__(self, conjecture: Conjecture, space: Space, deadline: Deadline, *, ties: bool) -> None:
        self.cnf, self._layout, self._deadline = Cnf(), Layout(space), deadline
        self._space, self.v = space, space.unknown_instance()
        self.anonymous, self.complete = (
            conjecture.is_all("anonymous"),
            conjecture.only_complete(chores=space.chores),
        )
        self._rankings = [
            Ranking(self.cnf, self._layout, deadline, ties=ties) for _ in range(self._layout.height)
        ]
        self._literals: dict[Truth, int] = {True: TRUE, False: FALSE}

    def allocations(self) -> Iterator[Allocation]:
        """All of them, up to swapping goods that have the same letter."""
        letters = (self.anonymous and self._space.template) or range(self._space.goods)
        seen = set()
        for A in allocations(self._space.agents, self._space.goods, complete=self.complete):
            self._deadline.check()
            kind = tuple(tuple(sorted(letters[g] for g in bundle)) for bundle in A)
            if kind not in seen:
                seen.add(kind)
                yield A

    def _comparison(self, comparison: Comparison) -> int:
        sides = {c > 0: monomial[0].mask for monomial, c in comparison.term.summands}
        at_least, column_of = self._rankings[min(comparison.agents)].at_least, self._layout.column_of[0]
        greater, lesser = (column_of[sides.get(side, 0)] for side in (True, False))
        return -at_least[lesser][greater] if comparison.strict else at_least[greater][lesser]

    def literal(self, truth: Truth) -> int:
        if truth not in self._literals:
            if isinstance(truth, Connective):
                self._deadline.check()
                join = self.cnf.every if isinstance(truth, Every) else self.cnf.some
                self._literals[truth] = join(map(self.literal, truth.parts))
            elif isinstance(truth, Comparison):
                self._literals[truth] = self._comparison(truth)
        return self._literals[truth]

    def _has(self, requirement: Requirement, A: Allocation) -> Truth:
        """Only here is a formula made, so no proof rests on the trait `ordinal`."""
        if not is_ordinal(truth := requirement.notion(self.v, A, 1, self._deadline)):
            raise false_trait(
                requirement.notion, "ordinal, as it does not only compare two bundles of one agent"
            )
        return truth

    def conditions(self, requirements: Iterable[Requirement], A: Allocation) -> list[int]:
        """Literals that are all true just when the allocation has the properties."""
        met = every(self._has(r, A) for r in requirements)
        return [*map(self.literal, met.parts if isinstance(met, Every) else [met])]

    def exclude(self, requirements: Iterable[Requirement], A: Allocation) -> None:
        self.cnf.require(*(-literal for literal in self.conditions(requirements, A)))

    def instance(self, assuming: int = TRUE) -> Instance | None:
        while (true := self.cnf.solve(self._deadline, assuming)) is not None:
            rows = [ranking.values(true) for ranking in self._rankings]
            if None not in rows:
                return self._layout.instance([row for row in rows if row is not None])
        return None


def _unserved(conjecture: Conjecture, space: Space, deadline: Deadline) -> Instance | None:
    # Where every property is closed, a counterexample stays one when its ties are broken.
    orders = _Orders(
        conjecture, space, deadline, ties=space.values is not None or not conjecture.is_all("closed")
    )
    if orders.anonymous and not space.template:  # the goods can be renamed
        for g, h in pairwise(frozenset({g}) for g in range(space.goods)):
            orders.cnf.require(orders.literal(orders.v[0](h) >= orders.v[0](g)))
    few = (space.agents + (not orders.complete)) ** space.goods <= _MOST_ALLOCATIONS_AT_ONCE
    if few and not any(notion.speaks_of_rivals for notion in conjecture.notions):
        for A in orders.allocations():
            orders.exclude(conjecture.exists, A)
    excluded = set()
    while (v := orders.instance()) is not None:
        verdict, allocation = decide(conjecture, v, deadline)
        if verdict is Verdict.REFUTED:
            return v
        deadline.check()
        if allocation is None or allocation in excluded:
            raise Fault(f"the orders and the enumeration disagree on whether {conjecture}")
        excluded.add(allocation)
        orders.exclude(conjecture.exists, allocation)
    return None


def _violated(conjecture: Conjecture, space: Space, deadline: Deadline) -> Instance | None:
    orders = _Orders(conjecture, space, deadline, ties=True)
    kinds = allocations_by_sizes(space.agents, space.goods, complete=orders.complete)
    for A in kinds if orders.anonymous and not space.template else orders.allocations():
        concluded = orders.cnf.every(orders.conditions(conjecture.conclude, A))
        v = orders.instance(orders.cnf.every([-concluded, *orders.conditions(conjecture.assume, A)]))
        if v is not None:
            if decide(conjecture, v, deadline).verdict is not Verdict.REFUTED:
                deadline.check()
                raise Fault(f"the orders and the enumeration disagree on whether {conjecture}")
            return v
    return None


def search_orders(conjecture: Conjecture, space: Space, deadline: Deadline) -> Instance | None:
    """A counterexample whose values are ranks, or those that the space lists; None if there is provably none.

    Raises OutOfTime at the deadline, and NoAnswer if the solver gives up.
    """
    if not applies(conjecture, space):
        raise Fault(f"orders cannot settle whether {conjecture} in this space")
    return (_unserved if conjecture.exists else _violated)(conjecture, space, deadline)
