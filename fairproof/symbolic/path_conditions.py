"""Path conditions: what a path has assumed about the values.

Every test in the algorithms compares values of one agent, so the assumptions split into one small problem
for each agent. The same small problems come up on many paths, and each goes to the solver once.
"""

from collections.abc import Sequence
from functools import cache
from typing import TypeAlias

from fairproof.model.allocations import changed
from fairproof.model.classes import axioms, unknown_instance
from fairproof.model.deadline import Deadline
from fairproof.model.interning import remembered
from fairproof.model.logic import Connective, Every, Formula, Some, Truth, conjuncts, some
from fairproof.model.terms import Comparison, substitute, unknown
from fairproof.symbolic import options
from fairproof.symbolic.options import SolverOptions
from fairproof.symbolic.smtlib import traits
from fairproof.symbolic.solver import NoAnswer, Solver

Facts: TypeAlias = frozenset[Formula]
PathCondition: TypeAlias = tuple[Facts, ...]
"""Facts about each agent's values; the last entry has those that speak of several agents."""


def empty_path_condition(agents: int) -> PathCondition:
    return (frozenset(),) * (agents + 1)


_MOST_ANSWERS = 200_000


def includes(conditions: PathCondition, fewer: PathCondition) -> bool:
    return all(map(frozenset.issuperset, conditions, fewer))


def with_fact(conditions: PathCondition, formula: Formula) -> PathCondition:
    slot = min(formula.agents) if len(formula.agents) == 1 else len(conditions) - 1
    return changed(conditions, slot, conditions[slot].union(conjuncts(formula)))


@remembered
def _as_agent_0(formula: Formula) -> Truth:
    return substitute(formula, lambda x: unknown(0, x.mask))


@remembered
def _weaker(goal: Formula, fact: Formula) -> bool:
    """Whether the goal is the fact with something added that cannot be negative."""
    if isinstance(fact, Some):
        return all(_weaker(goal, part) for part in fact.parts)
    if isinstance(goal, Connective):
        return (all if isinstance(goal, Every) else any)(_weaker(part, fact) for part in goal.parts)
    if isinstance(goal, Comparison) and isinstance(fact, Comparison) and (fact.strict or not goal.strict):
        slack = dict(goal.term.summands)
        for monomial, c in fact.term.summands:
            slack[monomial] = slack.get(monomial, 0) - c
        return all(c >= 0 for c in slack.values())
    return False


def _plainly_follows(facts: Facts, goal: Truth) -> bool:
    if not isinstance(goal, Formula):
        return goal
    return goal in facts or any(_weaker(goal, fact) for fact in facts)


class OneAgent:
    """Decides which facts about one valuation of a class can be true together."""

    def __init__(self, valuations: str, goods: int, golden: bool) -> None:
        self._axioms = axioms(valuations, unknown_instance(valuations, 1, goods), 0)
        self._golden = golden
        self._solvers: dict[bool, Solver] = {}
        self._answers: dict[frozenset[Truth], bool] = {}

    def possible(self, facts: Facts, deadline: Deadline) -> bool:
        """False only if the facts contradict each other."""
        key = frozenset(map(_as_agent_0, facts))
        if key not in self._answers:
            if len(self._answers) >= _MOST_ANSWERS:  # so that memory stays flat
                self._answers, self._solvers = {}, {}
            exact = any(traits(fact).nonlinear for fact in key)
            if exact not in self._solvers:
                self._solvers[exact] = Solver(exact=exact, golden=self._golden)
                self._solvers[exact].add(self._axioms)
            try:
                self._answers[key] = self._solvers[exact].possible(key, deadline)
            except NoAnswer:
                return True
        return self._answers[key]


@cache
def _shared(valuations: str, goods: int, golden: bool, _options: SolverOptions) -> OneAgent:
    return OneAgent(valuations, goods, golden)


def one_agent(valuations: str, goods: int, golden: bool) -> OneAgent:
    """Tasks share answers, unless they differ in what is exported or decided again."""
    return _shared(valuations, goods, golden, options.current.get())


class Cases:
    """Splits a path's conditions by a further test."""

    def __init__(self, oracle: OneAgent, deadline: Deadline) -> None:
        self._oracle, self._deadline = oracle, deadline
        self._allowed: dict[tuple[Facts, Formula], bool] = {}

    def allows(self, facts: Facts, truth: Truth) -> bool:
        """False only if one agent's facts, which are possible themselves, rule the truth out."""
        if not isinstance(truth, Formula):
            return truth
        if (facts, truth) not in self._allowed:
            parts = conjuncts(truth)
            self._allowed[facts, truth] = facts.issuperset(parts) or (
                not any(_plainly_follows(facts, part.negation) for part in parts)
                and self._oracle.possible(facts.union(parts), self._deadline)
            )
        return self._allowed[facts, truth]

    def entails(self, facts: Facts, truth: Truth) -> bool:
        if not isinstance(truth, Formula):
            return truth
        return facts.issuperset(conjuncts(truth)) or not self.allows(facts, truth.negation)

    def refine(self, conditions: PathCondition, truth: Truth) -> Sequence[PathCondition]:
        """Cases that together cover all values which meet the conditions and make the truth true."""
        if not isinstance(truth, Formula):
            return [conditions] if truth else []
        if len(truth.agents) == 1:
            facts = conditions[min(truth.agents)]
            if not self.allows(facts, truth):
                return []
            return [conditions if self.entails(facts, truth) else with_fact(conditions, truth)]
        if isinstance(truth, Every):
            cases = [conditions]
            for part in truth.parts:
                cases = [refined for case in cases for refined in self.refine(case, part)]
            return cases
        if isinstance(truth, Some):
            agents = sorted({min(part.agents) for part in truth.parts if len(part.agents) == 1})
            sides = [some(part for part in truth.parts if part.agents == {i}) for i in agents]
            sides += [part for part in truth.parts if len(part.agents) > 1]
            cases = [case for side in sides for case in self.refine(conditions, side)]
            return [conditions] if conditions in cases else cases
        self._deadline.check()  # no solver is asked, and a loop could go round a cycle of such facts
        return [] if _plainly_follows(conditions[-1], truth.negation) else [with_fact(conditions, truth)]
