"""A portfolio: the solvers take the cases in passes of rising effort, with local searches among them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, count, islice, repeat
from typing import NamedTuple

from fairproof.files.reading import read_instance
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.instance import Instance
from fairproof.model.numbers import Golden
from fairproof.model.verdicts import InputError, Verdict
from fairproof.properties import traits
from fairproof.properties.base import Requirement
from fairproof.searching import linear_sat, ordinal_sat
from fairproof.searching.attempts import Attempt, Locally, OverOrders, OverReals, OverSums
from fairproof.searching.conjectures import Conjecture, about_nash_welfare
from fairproof.searching.smt.cases import Case, cases
from fairproof.searching.smt.cegis import Effort
from fairproof.searching.spaces import Space
from fairproof.symbolic import options
from fairproof.symbolic.solver import NoAnswer
from fairproof.tasks.progress import unpredictable
from fairproof.tasks.running import run_tasks

METHODS = ("auto", "smt", "sat", "local")

_MOST_CASES = 50_000
_CASES_PER_WALK, _MOST_WALKS = 16, 8
_WALKS_PER_SEED = 10**9


class _Pass(NamedTuple):
    effort: Effort | None  # for the SMT solver; None for the SAT solver
    share: float  # of the time that is left
    steps: int  # for each local search
    seconds: float = math.inf  # for each case
    in_order: bool = False  # only where tasks are short, as a counterexample then waits for them
    at_most: float = math.inf  # seconds for the whole pass


# An easy counterexample must not wait behind a hard case, nor a case for the solver that suits it.
_FIRST_PASS = _Pass(Effort(rounds=30), 0.1, 200, seconds=1, in_order=True)
_LINEAR_PASSES = (_FIRST_PASS, _Pass(Effort(), 1, 3000))
_NONLINEAR_PASSES = (
    _FIRST_PASS,
    _Pass(Effort(recuts=60), 0.7, 1000),
    _Pass(Effort(nonlinear=True), 0.4, 2000, seconds=3),
    _Pass(Effort(recuts=2000), 0.5, 5000),
    _Pass(Effort(nonlinear=True), 1, 5000),
)
_LAST_STEPS = 10_000
_SHARE_OF_WALKS = 0.15  # of a pass, as the solver waits behind them
_FEW_ALLOCATIONS, _ALLOCATIONS_PER_SECOND = 100, 20_000  # the quick pass then costs less than making clauses


def _passes(conjecture: Conjecture, space: Space, method: str) -> Sequence[_Pass]:
    if method == "sat":
        return [_Pass(None, 1, 0)]
    nonlinear = any(
        about_nash_welfare([r]) or isinstance(r.factor, Golden) for listed in conjecture for r in listed
    )
    first, *later = _NONLINEAR_PASSES if nonlinear else _LINEAR_PASSES
    # Only the SMT solver's queries mean something to another solver.
    if method == "auto" and linear_sat.applies(conjecture, space) and not options.current.get().wanted:
        size = linear_sat.allocation_count(conjecture, space)
        seconds = math.inf if size <= _FEW_ALLOCATIONS else 0.3 + size / _ALLOCATIONS_PER_SECOND
        return [first._replace(at_most=seconds), _Pass(None, 0.9, 0), *later]
    return [first, *later]


@dataclass
class SearchState:
    """What is known so far. `method` found the counterexample, or else works on the cases."""

    method: str
    closed: list[Case] = field(default_factory=list)
    left: list[Case] = field(default_factory=lambda: [Case()])
    counterexample: Instance | None = None
    closed_by: set[str] = field(default_factory=set)  # the methods that have closed a case

    @property
    def proved(self) -> bool:
        return bool(self.closed) and not self.left and self.counterexample is None

    @property
    def verdict(self) -> Verdict:
        return Verdict.HOLDS if self.proved else Verdict.REFUTED if self.over else Verdict.UNDECIDED

    @property
    def over(self) -> bool:
        return self.proved or self.counterexample is not None


@dataclass(frozen=True)
class Portfolio:
    method: str
    seed: int
    jobs: int | None
    _tested: set[tuple[Requirement, Space]] = field(default_factory=set, compare=False)

    def _passes_test_of_traits(self, conjecture: Conjecture, space: Space, deadline: Deadline) -> bool:
        """A false trait would give a false proof, so a user's is an error. False if the test is cut short."""
        for r in chain(*conjecture):
            if r.notion.source and (r, space) not in self._tested:
                try:
                    broken = traits.broken_trait(
                        r.notion, space.valuations, space.flat(0), r.factor, deadline
                    )
                except (OutOfTime, NoAnswer):
                    return False
                if broken:
                    raise traits.false_trait(r.notion, broken)
                self._tested.add((r, space))
        return True

    def test_traits_early(self, conjecture: Conjecture, space: Space, deadline: Deadline) -> None:
        """So that a mistake does not wait for the end of a long proof."""
        if self.method != "local":
            seconds = min(2 * traits.SECONDS * len(conjecture.users_notions), deadline.remaining / 4)
            self._passes_test_of_traits(conjecture, space, deadline.within(seconds))

    def run(self, conjecture: Conjecture, space: Space, deadline: Deadline) -> SearchState:
        state = self._search(conjecture, space, deadline)
        # At this very size and factor, which need not be those that were asked for.
        if state.proved and not self._passes_test_of_traits(conjecture, space, deadline):
            return SearchState(state.method, left=state.closed)
        return state

    def _search(self, conjecture: Conjecture, space: Space, deadline: Deadline) -> SearchState:
        if self.method in ("auto", "sat") and ordinal_sat.applies(conjecture, space):
            state = SearchState("sat")
            self._run(state, [OverOrders(conjecture, space, deadline)], deadline)
            return state
        if self.method == "sat" and not linear_sat.applies(conjecture, space):
            raise InputError(
                "method: sat needs a small size, and either --exists for additive valuations without mnw+"
                " or --values, or else --class monotone with ordinal properties and equal weights;"
                f" it cannot decide whether {conjecture} at {space.agents}×{space.goods}"
            )
        state = SearchState("local") if self.method == "local" else self._split(conjecture, space, deadline)
        seeds = count(self.seed * _WALKS_PER_SEED)
        for each in _passes(conjecture, space, self.method) if state.method == "smt" else ():
            if state.over or deadline.passed:
                return state
            self._run_pass(each, state, conjecture, space, seeds, deadline)
        for steps in self._last_walks(deadline):
            if state.over or deadline.passed:
                break
            walks = [Locally(conjecture, space, deadline, seed, steps) for seed in islice(seeds, _MOST_WALKS)]
            self._run(state, walks, deadline)
        return state

    def _run_pass(
        self,
        this: _Pass,
        state: SearchState,
        conjecture: Conjecture,
        space: Space,
        seeds: Iterator[int],
        deadline: Deadline,
    ) -> None:
        end = deadline.within(min(this.share * deadline.remaining, this.at_most))
        if this.effort is None:
            state.method = "sat"
            try:
                self._run(state, [OverSums(conjecture, space, end, case) for case in state.left], end)
            finally:
                linear_sat.forget()
            return
        state.method = "smt"
        wanted = min(math.ceil(len(state.left) / _CASES_PER_WALK), _MOST_WALKS) * (self.method == "auto")
        soon = end.within(max(_SHARE_OF_WALKS * end.remaining, min(1, end.remaining / 2)))
        tasks: list[Attempt] = [
            Locally(conjecture, space, soon, k, this.steps) for k in islice(seeds, wanted)
        ]
        tasks += [OverReals(conjecture, space, end, case, this.effort, this.seconds) for case in state.left]
        self._run(state, tasks, end, in_order=this.in_order)

    def run_each(
        self, conjecture: Conjecture, spaces: Sequence[Space], deadline: Deadline
    ) -> list[SearchState]:
        """Up to the first counterexample. A hard space leaves half of the time to those after it."""
        states = []
        for space in spaces:
            states.append(
                self.run(
                    conjecture,
                    space,
                    deadline if space is spaces[-1] else deadline.within(deadline.remaining / 2),
                )
            )
            if states[-1].counterexample is not None:
                break
        return states

    def _last_walks(self, deadline: Deadline) -> Iterator[int]:
        """The time that the solvers cannot use goes to the local search. With no time limit, it must end."""
        if self.method in ("smt", "sat"):
            return iter(())
        return chain([_LAST_STEPS], repeat(_LAST_STEPS) if deadline.moment < math.inf else ())

    def _split(self, conjecture: Conjecture, space: Space, deadline: Deadline) -> SearchState:
        try:
            listed = list(islice(cases(conjecture, space, deadline), _MOST_CASES + 1))
        except OutOfTime:
            return SearchState("smt")
        if len(listed) <= _MOST_CASES:
            return SearchState("smt", left=listed)
        if self.method == "smt":
            raise InputError(f"method: smt would need more than {_MOST_CASES:,} cases at this size")
        return SearchState("local")

    @unpredictable()
    def _run(
        self, state: SearchState, tasks: Sequence[Attempt], deadline: Deadline, *, in_order: bool = False
    ) -> None:
        """A case leaves `state.left` only on a task's word that it is closed.

        With `in_order`, a counterexample waits for the tasks before it, and yields to one that they find.
        """
        left, needed = dict.fromkeys(state.left), len(tasks)

        def wanted(index: int) -> bool:
            return bool(left) and index < needed

        for index, result in run_tasks(tasks, self.jobs, deadline, wanted):
            task = tasks[index]
            if result["instance"] is not None and index < needed:
                state.counterexample, state.method = read_instance(result["instance"]), task.method
                needed = index if in_order else 0
            elif result["finished"] and result["closed"]:
                left.pop(task.case if isinstance(task, OverReals | OverSums) else Case(), None)
                state.closed_by.add(task.method)
        state.closed += [case for case in state.left if case not in left]
        state.left = list(left)
