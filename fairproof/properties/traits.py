"""Testing a property's declared traits: on each allocation that is tried, for all values of a class.

Equal formulas are one object, so a true trait mostly shows without a solver. The test is no proof, as a
large size has too many allocations to try.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from random import Random

from fairproof.model.allocations import Allocation, allocation_of, allocations, as_lists
from fairproof.model.classes import axioms, unknown_instance
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.model.interning import remembered
from fairproof.model.logic import Connective, Truth, every, negate, some
from fairproof.model.numbers import Golden, Number
from fairproof.model.points import instance_at
from fairproof.model.terms import Comparison, Unknown, Value, is_scale_free, rewrite, substitute, unknown
from fairproof.model.user_code import BadDefinition
from fairproof.model.valuations import Additive, restricted
from fairproof.model.verdicts import InputError
from fairproof.properties.base import Property
from fairproof.properties.comparisons import Comparisons
from fairproof.symbolic import smtlib
from fairproof.symbolic.solver import Solver

ASSUMED = ("anonymous", "scale_free", "closed")
"""The traits that a proof takes on trust. Where `ordinal` is used, each formula is checked for it."""

SECONDS = 3  # after which no further allocation is tried
_MOST_LISTED, _SAMPLED = 4096, 1024  # allocations


@remembered
def is_ordinal(truth: Truth) -> bool:
    """Whether each comparison is between two bundles of one agent, or between one and nothing."""
    if isinstance(truth, Connective):
        return all(map(is_ordinal, truth.parts))
    if isinstance(truth, Comparison):
        coefficients = [c for _, c in truth.term.summands]
        opposed = len(coefficients) == 1 or (len(coefficients) == 2 and sum(coefficients) == 0)
        return opposed and len(truth.agents) == truth.term.degree == 1
    return isinstance(truth, bool)


@remembered
def _has_nothing_strict(truth: Truth) -> bool:
    if isinstance(truth, Connective):
        return all(map(_has_nothing_strict, truth.parts))
    return not getattr(truth, "strict", False)


def allocations_to_try(v: Instance, *, complete: bool) -> Iterator[Allocation]:
    """All of them if they are few. Else some even ones, which most notions favour, and some of any shape."""
    random, owners = Random(0), range(v.n + (not complete))
    if len(owners) ** v.m <= _MOST_LISTED:
        listed = [*allocations(v.n, v.m, complete=complete)]
        yield from random.sample(listed, len(listed))
        return
    for _ in range(_SAMPLED // 2):
        turns = random.sample(v.agents, v.n)
        even = random.sample([turns[g % v.n] for g in v.goods], v.m)
        uneven = random.choices(random.sample(owners, random.randint(1, len(owners))), k=v.m)
        for owner in (even, uneven):
            yield allocation_of((g for g in v.goods if owner[g] == i) for i in v.agents)


def _generators(count: int) -> list[tuple[int, ...]]:
    """A swap and a rotation, of which every permutation is made."""
    return [(1, 0, *range(2, count)), (*range(1, count), 0)][: count - 1]


def _differ(first: Truth, second: Truth) -> Truth:
    return first is not second and some([every([first, negate(second)]), every([second, negate(first)])])


def _doubled(agent: int, x: Unknown) -> Value:
    return unknown(*x) * (2 if x.agent == agent else 1)


class _Tester:
    def __init__(self, notion: Property, factor: Number, valuations: str, like: Instance) -> None:
        self._notion, self._factor, self._valuations = notion, factor, valuations
        self.v = v = replace(like, valuations=unknown_instance(valuations, like.n, like.m).valuations)
        orders: list[tuple[Sequence[int], Sequence[int]]] = [(each, v.goods) for each in _generators(v.n)]
        orders += [(v.agents, each) for each in _generators(v.m)]
        self._renamings = [(*order, self._renamed(*order)) for order in orders if notion.anonymous]

    def _renamed(self, agents: Sequence[int], goods: Sequence[int]) -> Instance:
        v = self.v
        weights = v.weights and tuple(v.weights[k] for k in agents)
        return replace(v, valuations=tuple(restricted(v[k], goods) for k in agents), weights=weights)

    def _nearby(self, comparison: Comparison) -> Truth:
        """It is true a small step towards other values, which are those of agents n to 2n − 1."""
        here = comparison.term
        step = here.substitute(lambda x: unknown(x.agent + self.v.n, x.mask))
        return some([here > 0, every([here >= 0, step > 0 if comparison.strict else step >= 0])])

    def violations(self, A: Allocation, deadline: Deadline) -> Iterator[tuple[str, Truth]]:
        """Traits, each with a condition on the values under which A shows it to be false."""
        notion, has = self._notion, self._notion(self.v, A, self._factor, deadline)
        for agents, goods, w in self._renamings:
            B = allocation_of((k for k, g in enumerate(goods) if g in A[j]) for j in agents)
            yield "anonymous", _differ(has, notion(w, B, self._factor, deadline))
        # As one agent's scale grows, the truth changes finitely often. So never, if doubling keeps it.
        for i in self.v.agents if notion.scale_free and not is_scale_free(has) else ():
            yield "scale_free", _differ(has, substitute(has, partial(_doubled, i)))
        if notion.closed and not _has_nothing_strict(has):
            yield "closed", every([negate(has), rewrite(has, self._nearby)])

    def values_with(self, truth: Truth, deadline: Deadline) -> Instance | None:
        golden = isinstance(self._factor, Golden)
        solver = Solver(exact=golden or smtlib.traits(truth).nonlinear, golden=golden)
        both = unknown_instance(self._valuations, 2 * self.v.n, self.v.m)
        for i in sorted(getattr(truth, "agents", ())):
            deadline.check()
            solver.add(axioms(self._valuations, both, i))
        point = solver.solve([truth], deadline)
        return None if point is None else instance_at(self.v, point)


def broken_trait(
    notion: Property, valuations: str, like: Instance, factor: Number = 1, deadline: Deadline = NEVER
) -> str | None:
    """A trait in `ASSUMED` that is falsely declared, with an example of the size and setting of `like`.

    Raises OutOfTime or NoAnswer if the test is cut short.
    """
    if not any(getattr(notion, trait) for trait in ASSUMED):
        return None
    tester, enough = _Tester(notion, factor, valuations, like), Deadline.after(SECONDS)
    for A in allocations_to_try(like, complete=like.chores):
        deadline.check()
        for trait, truth in tester.violations(A, deadline):
            if truth is not False and (v := tester.values_with(truth, deadline)) is not None:
                rows = (each.values if isinstance(each, Additive) else each.table() for each in v)
                values = ", ".join(f"[{', '.join(map(str, row))}]" for row in rows)
                return f"{trait}, as the allocation {as_lists(A)} shows on the values [{values}]"
        if enough.passed:
            break
    return None


def false_trait(notion: Property, broken: str) -> InputError:
    code = notion.definition.__code__ if notion.source and isinstance(notion, Comparisons) else None
    place = f"{code.co_filename}, line {code.co_firstlineno}: " if code else ""
    return BadDefinition(f"{place}{notion.name} is not {broken}")
