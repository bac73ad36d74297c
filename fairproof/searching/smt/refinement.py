"""Refinement step of CEGIS: block every instance that fails to be a counterexample for the same reason."""

from collections.abc import Sequence

from fairproof.model.allocations import Allocation
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth, every, negate, some
from fairproof.properties.base import REGISTRY, Requirement
from fairproof.properties.nash import beats_nash_welfare
from fairproof.searching.conjectures import Conjecture, about_nash_welfare
from fairproof.searching.deciding import satisfying_allocations
from fairproof.searching.smt.cases import Case

_CANDIDATES = 400
_FIRST_BATCH, _GROWTH = 4, 3  # the solver starts afresh in each round, so hard cases need few, large rounds
_LARGEST_COSTLY_BATCH = 16


def fails(
    v: Instance,
    A: Allocation,
    requirements: Sequence[Requirement],
    X: Allocation | None,
    deadline: Deadline = NEVER,
) -> Truth:
    """A lacks one of the requirements. X is an mnw+ optimum, which shows it if A lacks Nash welfare."""
    nash = about_nash_welfare(requirements)
    return some(
        beats_nash_welfare(v, X, A, r)
        if X is not None and r in nash
        else negate(r.notion(v, A, r.factor, deadline))
        for r in requirements
    )


class Refiner:
    """`v` has the case's unknown values; a `proposal` is an instance with numbers in their place."""

    def __init__(self, conjecture: Conjecture, case: Case, v: Instance, deadline: Deadline) -> None:
        self._conjecture, self._case, self._v, self._deadline = conjecture, case, v, deadline
        costly = any(r.notion.cost and not r.notion.source for r in conjecture.exists)
        self._batch, self._largest = _FIRST_BATCH, _LARGEST_COSTLY_BATCH if costly else _CANDIDATES

    def opening(self) -> list[Truth]:
        """For an implication, all that can be said without going through rivals of the allocation."""
        (_, assume, conclude), X, A = self._conjecture, self._case.optimum, self._case.allocation
        if A is None:
            return []
        v, deadline = self._v, self._deadline
        assumed = every(r.notion(v, A, r.factor, deadline) for r in assume if not r.notion.speaks_of_rivals)
        broken = [r for r in conclude if bool(about_nash_welfare([r])) == (X is not None)]
        return [assumed, fails(v, A, broken, X, deadline)] if conclude else [assumed]

    def refinements(self, proposal: Instance) -> list[Truth]:
        """Formulas that the proposal violates. None: it is a counterexample, if it meets the opening."""
        if (A := self._case.allocation) is None:
            return self._exclusions(proposal)
        each = (
            r.notion.refinements(self._v, A, r.factor, proposal, self._deadline)
            for r in self._conjecture.assume
        )
        return [truth for found in each for truth in found]

    def hints(self, proposal: Instance) -> list[Truth]:
        """That the case's optimum is one. No proof needs this, but it leaves less to go through."""
        X = self._case.optimum
        return [] if X is None else REGISTRY["mnw+"].refinements(self._v, X, 1, proposal, self._deadline)

    def _exclusions(self, proposal: Instance) -> list[Truth]:
        found = satisfying_allocations(self._conjecture, proposal, self._deadline, _CANDIDATES)
        # Even allocations have the fewest conditions, and so tend to serve the most instances.
        found.sort(key=lambda A: sum(len(bundle) ** 2 for bundle in A) - 2 * proposal.m * sum(map(len, A)))
        batch, self._batch = found[: self._batch], min(self._batch * _GROWTH, self._largest)
        exclusions = []
        for A in batch:
            self._deadline.check()
            exclusions.append(fails(self._v, A, self._conjecture.exists, self._case.optimum, self._deadline))
        return exclusions
