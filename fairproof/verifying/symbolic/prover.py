"""Deciding a claim on a path: prove it for all values there, or propose values that break it."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, combinations, permutations

from fairproof.model.allocations import Allocation, Bundle, bundle_of
from fairproof.model.classes import axioms
from fairproof.model.deadline import Deadline
from fairproof.model.instance import Instance
from fairproof.model.logic import Every, Formula, Truth, every, negate, some
from fairproof.model.numbers import Golden, Number
from fairproof.model.points import instance_at, true_at
from fairproof.model.terms import Products, Unknown, is_scale_free, substitute, unknown
from fairproof.model.valuations import with_values
from fairproof.statements.statement import Family, Start, Statement
from fairproof.symbolic.nash_cuts import (
    Maximality,
    factor_by_factor,
    factor_by_factor_from,
    follows_agent_by_agent,
    multiplied,
)
from fairproof.symbolic.path_conditions import Cases, PathCondition, empty_path_condition, includes, one_agent
from fairproof.symbolic.smtlib import traits
from fairproof.symbolic.solver import NoAnswer, Point, Solver
from fairproof.verifying.concrete import starts

_GUESSES = 12


class Prover:
    """For unknown valuations `v` of a class, and one start X."""

    def __init__(
        self, statement: Statement, v: Instance, X: Allocation, alpha: Number, deadline: Deadline
    ) -> None:
        # A family's values are polynomials in one unknown, which needs no axioms.
        self._in_family = isinstance(statement.valuations, Family)
        self._valuations = "additive" if self._in_family else str(statement.valuations)
        self._v, self._start, self._X, self._alpha, self._deadline = v, statement.start, X, alpha, deadline
        has_phi = any(sign in word for word in statement.words for sign in ("phi", "φ", "sqrt", "√"))
        self._golden = statement.irrational or has_phi or isinstance(alpha, Golden)
        self.cases = Cases(one_agent(self._valuations, v.m, self._golden), deadline)
        plus = statement.start is Start.MNW_PLUS
        self._maximality = Maximality(v, X, alpha, plus) if statement.start.optimal else None
        self._cuts: list[Truth] = []
        self._tried_for_two_agents: set[Truth] = set()
        self._proved: dict[Truth, list[PathCondition]] = {}

    def _solver(self, *, exact: bool) -> Solver:
        solver = Solver(exact=exact, golden=self._golden)
        if self._valuations != "additive":
            solver.add(axiom for i in self._v.agents for axiom in axioms(self._valuations, self._v, i))
        return solver

    @cached_property
    def _linear(self) -> Solver:
        return self._solver(exact=False)

    @cached_property
    def _nonlinear(self) -> Solver:
        return self._solver(exact=True)

    def _relaxed_model(self, truths: list[Truth]) -> Point | None:
        """A model of the linear relaxation that no further linear cut excludes."""
        while (point := self._linear.solve(truths, self._deadline)) is not None and self._maximality:
            if (cut := self._maximality.violated_cut(instance_at(self._v, point))) is None:
                break
            self._cuts.append(cut)
            self._linear.add([cut])
        return point

    def _true_model(self, truths: list[Truth], point: Point | None) -> Instance | None:
        """Try, by linear guesses, to get from a relaxed model to values that really meet every premise."""
        for _ in range(_GUESSES):
            if point is None or not true_at(every(truths), point):
                return None
            instance = instance_at(self._v, point)
            if not self._maximality or (Y := self._maximality.better_rival(instance)) is None:
                return self._made_optimal(instance)
            truths = [*truths, self._maximality.tangent(instance, Y)]
            point = self._relaxed_model(truths)
        return None

    def _made_optimal(self, v: Instance) -> Instance:
        """mnw+ also weighs X against serving other agents: scale up those whom it serves until it wins."""
        served = [value > 0 for value in v.own_values(self._X)]
        while self._start is Start.MNW_PLUS and not all(served) and self._X not in starts(self._start, v):
            self._deadline.check()
            scaled = (with_values(v[i], lambda x: 4 * x) if served[i] else v[i] for i in v.agents)
            v = replace(v, valuations=tuple(scaled))
        return v

    def _impossible_by_single_moves(self, truths: list[Truth], claim: Truth) -> bool:
        """Multiply what is known of one agent by another's values, and treat the products as unknowns."""
        if (
            not self._maximality
            or not isinstance(claim, Formula)
            or len(claim.agents) > 1
            or not self._v.is_additive
        ):
            return False
        own = [truth for truth in truths if isinstance(truth, Formula) and truth.agents == claim.agents]
        extra: list[Truth] = []
        for i, j in permutations(self._v.agents, 2):
            if claim.agents == {i}:
                weights = [self._v[j](frozenset({g})) for g in sorted(self._X[j])]
                extra += [*self._maximality.single_moves(i, j), *multiplied(own, weights)]
        return self._relaxed_model([*truths, *extra]) is None

    def _follows_for_two_agents(self, claim: Truth) -> bool:
        """Whether a claim on how i values her bundle and j's follows from moves of goods from j to i alone.

        The nonlinear solver gets only a few consequences of the premises, so its `unsat` stands.
        """
        if not self._maximality or not isinstance(claim, Formula) or len(claim.agents) > 1:
            return False
        (i,) = claim.agents
        goods = {g for monomial in traits(claim).monomials for x in monomial for g in bundle_of(x.mask)}
        others = [j for j in self._v.agents if j != i and goods & self._X[j]]
        if len(others) != 1 or not self._v.is_additive or not is_scale_free(claim):
            return False
        (j,) = others
        theirs = _blocks(claim, i, self._X[j])
        # All that is said below speaks of whole blocks, so the first good of each may carry its value.
        spare = {1 << g for block in (*theirs, *_blocks(claim, i, self._X[i])) for g in block[1:]}
        merged = partial(substitute, value_of=lambda x: 0 if x.mask in spare else unknown(*x))
        chosen = (S for size in range(len(theirs)) for S in combinations(theirs, size + 1))
        moves = [merged(self._maximality.move(i, j, frozenset(chain(*S)))) for S in chosen]
        truths = [*map(merged, [claim.negation, *self._normalised((i, j))])]
        while (point := self._nonlinear.solve(truths, self._deadline)) is not None:
            if not (broken := [move for move in moves if not true_at(move, point)]):
                return False
            moves.remove(broken[0])
            truths.append(broken[0])
        return True

    def _normalised(self, agents: Iterable[int]) -> list[Truth]:
        """Each values her own bundle at 0 or 1. No loss of generality where scale does not matter."""
        own = self._v.own_values(self._X)
        return [some([own[i] <= 0, every([own[i] >= 1, own[i] <= 1])]) for i in agents]

    def _nonlinear_model(self, truths: list[Truth]) -> Instance | None:
        truths = [*truths, *self._cuts]
        if self._maximality and all(map(is_scale_free, truths)):
            truths += self._normalised(self._v.agents)
        while (point := self._nonlinear.solve(truths, self._deadline)) is not None:
            instance = instance_at(self._v, point)
            if not self._maximality or (product := self._maximality.violated_product(instance)) is None:
                return self._made_optimal(instance)
            if product in set(truths):
                raise NoAnswer("the only models found are irrational")
            truths.append(product)
        return None

    def example(self, conditions: PathCondition) -> Instance | None:
        """Values that meet the conditions and the premises, if some are found cheaply."""
        truths = _listed(conditions)
        relaxed = any(
            traits(truth).nonlinear or (self._in_family and traits(truth).irrational) for truth in truths
        )
        if relaxed and not self._maximality:
            return self._nonlinear_model(truths)
        return self._true_model(truths, self._relaxed_model(truths))

    def proves_quickly(self, conditions: PathCondition, fact: Formula) -> bool:
        """Whether linear queries prove the fact."""
        try:
            if self._maximality is None:
                return self._follows_alone(conditions, fact)
            return self.counterexample(conditions, fact, quickly=True) is None
        except NoAnswer:
            return False

    def _follows_alone(self, conditions: PathCondition, claim: Formula) -> bool:
        """Whether the claim follows from single agents' facts, whatever the start."""
        if len(claim.agents) == 1:
            return self.cases.entails(conditions[min(claim.agents)], claim)
        if isinstance(claim, Products):
            known = (fact for fact in conditions[-1] if isinstance(fact, Products))
            enough = [*(factor_by_factor_from(fact, claim) for fact in known), factor_by_factor(claim)]
            return any(
                not self.cases.refine(conditions, negate(truth)) for truth in enough
            ) or follows_agent_by_agent(claim, conditions, self.cases, self._alpha)
        return not traits(claim).nonlinear and not self.cases.refine(conditions, claim.negation)

    def counterexample(
        self, conditions: PathCondition, claim: Truth, *, quickly: bool = False
    ) -> Instance | None:
        """None if the claim is proved. Raises NoAnswer if it is neither proved nor broken."""
        if claim is True:
            return None
        if isinstance(claim, Every) and (len(claim.agents) > 1 or not self._follows_alone(conditions, claim)):
            found = (self.counterexample(conditions, part, quickly=quickly) for part in claim.parts)
            return next((instance for instance in found if instance), None)
        if isinstance(claim, Formula) and self._follows_alone(conditions, claim):
            return None
        if any(includes(conditions, earlier) for earlier in self._proved.get(claim, ())):
            return None
        instance = self._jointly(conditions, claim, quickly)
        if instance is None:
            self._proved.setdefault(claim, []).append(conditions)
        return instance

    def _jointly(self, conditions: PathCondition, claim: Truth, quickly: bool) -> Instance | None:
        known = _listed(conditions)
        if (
            isinstance(claim, Products)
            and self._relaxed_model([*known, negate(factor_by_factor(claim))]) is None
        ):
            return None
        truths = [*known, negate(claim)]
        if (point := self._relaxed_model(truths)) is None:
            return None
        if instance := self._true_model(truths, point):
            return instance
        if self._impossible_by_single_moves(truths, claim):
            return None
        if claim not in self._tried_for_two_agents:  # the path plays no part in this, so once is enough
            self._tried_for_two_agents.add(claim)
            if self._follows_for_two_agents(claim):
                self._proved[claim] = [empty_path_condition(self._v.n)]
                return None
        if quickly:
            raise NoAnswer("linear queries do not settle it")
        return self._nonlinear_model(truths)


def _blocks(claim: Formula, agent: int, goods: Bundle) -> list[list[int]]:
    """The goods in blocks, such that the claim sees only the agent's total for each. Values are additive."""

    def only_as_a_sum(g: int, h: int) -> bool:
        x, y = Unknown(agent, 1 << g), Unknown(agent, 1 << h)
        merged = {x: unknown(*x) + unknown(*y), y: 0}
        return substitute(claim, lambda z: merged.get(z, unknown(*z))) is claim

    blocks: dict[int, list[int]] = {}
    for h in sorted(goods):
        blocks.setdefault(next((g for g in blocks if only_as_a_sum(g, h)), h), []).append(h)
    return list(blocks.values())


def _listed(conditions: Iterable[Iterable[Formula]]) -> list[Truth]:
    return [fact for facts in conditions for fact in facts]
