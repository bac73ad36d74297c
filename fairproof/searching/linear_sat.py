"""Existence for additive valuations by SAT: a clause for each allocation, over comparisons of sums.

Common goods cancel, so one variable stands for all the comparisons that additivity makes equal.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, product
from math import gcd
from typing import cast

from fairproof.model import terms
from fairproof.model.allocations import Allocation, allocations
from fairproof.model.deadline import Deadline
from fairproof.model.instance import Instance
from fairproof.model.logic import Connective, Every, Some, Truth, every, negate, some
from fairproof.model.numbers import HALF, Golden, Number, Rational, as_integers
from fairproof.model.terms import Comparison, Unknown, unknown
from fairproof.model.verdicts import Fault, Verdict
from fairproof.properties.base import Requirement
from fairproof.properties.comparisons import Comparisons
from fairproof.properties.formulas import Formulas, Terms
from fairproof.properties.values import Split, Value, Worth
from fairproof.searching.conjectures import Conjecture, about_nash_welfare
from fairproof.searching.deciding import decide
from fairproof.searching.smt.cases import Case, only_about_shares
from fairproof.searching.smt.cegis import Outcome
from fairproof.searching.smt.ties import needs_no_ties
from fairproof.searching.spaces import Space
from fairproof.symbolic.cnf import FALSE, TRUE, Cnf
from fairproof.symbolic.linear_theory import Form, LinearTheory

_MOST_ALLOCATIONS, _MOST_GOODS = 70_000, 10  # beyond these memory runs out
_MOST_ALLOCATIONS_WITH_RIVALS = {False: 1100, True: 7000}  # without Nash welfare, and with it


def _only_complete(conjecture: Conjecture, space: Space) -> bool:
    """More goods never keep anyone from her share."""
    return conjecture.only_complete(chores=space.chores) or only_about_shares(conjecture, space)


def allocation_count(conjecture: Conjecture, space: Space) -> int:
    return int((space.agents + (not _only_complete(conjecture, space))) ** space.goods)


def applies(conjecture: Conjecture, space: Space) -> bool:
    exists, nash = conjecture.exists, about_nash_welfare(conjecture.exists)
    rational = not any(isinstance(f, Golden) for _, f in exists)
    with_nash = all(r.name == "mnw" and r.factor for r in nash) and space.agents <= space.goods
    linear = rational and (not nash or (with_nash and not _has_ties(conjecture, space)))
    rivals = any(notion.speaks_of_rivals for notion in conjecture.notions)
    most = _MOST_ALLOCATIONS_WITH_RIVALS[bool(nash)] if rivals else _MOST_ALLOCATIONS
    small = allocation_count(conjecture, space) <= most and space.goods <= _MOST_GOODS
    return bool(exists) and linear and small and space.valuations == "additive" and space.values is None


def _has_ties(conjecture: Conjecture, space: Space) -> bool:
    """`mnw` too fails on an open set, so it is no reason for ties."""
    others = tuple(r for r in conjecture.exists if r.name != "mnw")
    return not needs_no_ties(Conjecture(others or (Requirement("complete"),)), space)


@cache
def _multipliers(factor: Number, agents: int, power: int) -> list[list[Number]]:
    """Lists of powers of the factor, near each other, whose product is its n-th power or else 1."""
    base = HALF if factor == 1 else Fraction(cast(Rational, factor))
    steps = (k for k in product(range(-2, 3), repeat=agents) if not sum(k) and sum(map(abs, k)) <= 4)
    return [[factor**power * base**e for e in k] for k in steps]


class _WithShares(Formulas):
    """A share of all goods gets an unknown, in place of "for each partition, some part".

    The unknown is the share itself or, where ties are left out, a little easier to meet. No comparison of the
    form "this meets the share" can tell the difference, and only those use it.
    """

    def __init__(self, v: Instance, deadline: Deadline) -> None:
        super().__init__(v, deadline, {})
        self._shares: dict[Hashable, terms.Value] = {}
        self.known: list[Truth] = []

    def _cases(self, total: terms.Value, c: Number, x: Value, rest: Terms) -> Truth:
        is_met = isinstance(x, Split) and x.which == "none" and x.maximin == (c < 0)
        if not (is_met and isinstance(x, Split) and len(x.scales) <= len(x.pool) == self._v.m):
            return super()._cases(total, c, x, rest)
        if x.key() not in self._shares:
            self._shares[x.key()] = self._share(x)
        return self.sign(total + c * self._shares[x.key()], rest)

    def _share(self, x: Split) -> terms.Value:
        share, side = unknown(x.agent, (len(self._shares) + 1) << self._v.m), 1 if x.maximin else -1
        splits = []
        for parts in x.partitions():
            self._deadline.check()
            scaled = zip(x.scales, parts, strict=True)
            splits.append([self.sign(-side * share, ((side * c, Worth(x.agent, S)),)) for c, S in scaled])
        # All parts of some partition meet it. As all partitions have one sum, some part of each does.
        self.known += [some(map(every, splits)), *map(some, splits)]
        return share


def _number(x: Unknown) -> int:
    """Each agent's unknowns come in the same order."""
    return (x.agent << 64) + x.mask


def _number_of(single: terms.Term) -> int:
    return _number(single.summands[0][0][0])


class _Encoding:
    """One solver for all cases of a question, as what it learns in one serves in the next."""

    def __init__(self, conjecture: Conjecture, space: Space, first: Case, deadline: Deadline) -> None:
        self._cnf, self._deadline = Cnf(), deadline
        self._ties, self.v = _has_ties(conjecture, space), space.unknown_instance()
        self._literals: dict[Truth, int] = {True: TRUE, False: FALSE}
        self._variables: dict[Form, int] = {}
        self._worth = cache(lambda i, bundle: self.v[i](bundle))
        self._singles = [[self.v[i](frozenset({g})) for g in self.v.goods] for i in self.v.agents]
        self._exclude_all(conjecture, space, first.optimum)
        if first.optimum is not None:
            self._make_optimal(first.optimum, about_nash_welfare(conjecture.exists)[0].factor)
        for x in (x for row in self._singles for x in row) if space.positive else ():
            self._require(x > 0)
        ranked = [
            (self._singles[i][g], self._singles[i][h])
            for i, goods in first.falling
            for g, h in combinations(goods, 2)
        ]
        for x, y in ranked:
            self._require(x >= y)
        self._prefers = [
            [[self._literal(x >= y) for y in row] for x in row] for row in self._singles if first.favourites
        ]
        self._in_order = [self._ordered(i, j) for i, j in pairwise(range(1, len(self._prefers)))]
        forms = {variable: form for form, variable in self._variables.items()}
        rankings = [(_number_of(x), _number_of(y)) for x, y in ranked]
        self._theory = LinearTheory(self._cnf, forms, deadline, ties=self._ties, rankings=rankings)

    def _exclude_all(self, conjecture: Conjecture, space: Space, X: Allocation | None) -> None:
        v, formulas = self.v, _WithShares(self.v, self._deadline)

        def has(A: Allocation, requirement: Requirement) -> Truth:
            if X is not None and requirement.name == "mnw":  # this is only enough for it
                return some(every(self._reaches(A, X, t)) for t in _multipliers(requirement.factor, v.n, 1))
            if not isinstance(notion := requirement.notion, Comparisons):
                return notion(v, A, requirement.factor, self._deadline)
            a, b = notion.multipliers(v, requirement.factor)
            return every(formulas.meets(pair, a, b) for pair in notion.pairs(v, A))

        # With factor 1 a built-in property asks for more, and its comparisons have more in common.
        stronger = tuple(
            r if r.notion.source or r.notion.reciprocal or r.name == "mnw" else Requirement(r.name)
            for r in conjecture.exists
        )
        for A in allocations(v.n, v.m, complete=_only_complete(conjecture, space)):
            self._deadline.check()
            for listed in dict.fromkeys([conjecture.exists, stronger]):
                self._require(negate(every(has(A, r) for r in sorted(listed, key=lambda r: r.notion.cost))))
        for truth in formulas.known:
            self._require(truth)

    def _make_optimal(self, X: Allocation, factor: Number) -> None:
        """No Y gives each agent t[i] times her value in X, where ∏ t = 1, but for exact equality."""
        v = self.v
        for Y, t in product(allocations(v.n, v.m, complete=True), _multipliers(factor, v.n, 0)):
            self._deadline.check()
            reached = self._reaches(Y, X, t)
            if all(Y) and not all(x is True for x in reached):
                self._require(negate(every(reached)))

    def _reaches(self, A: Allocation, X: Allocation, t: Sequence[Number]) -> list[Truth]:
        return [self._worth(i, A[i]) >= t[i] * self._worth(i, X[i]) for i in self.v.agents]

    def _at_least_zero(self, term: terms.Term) -> int:
        coefficients, _ = as_integers(cast(Rational, c) for _, c in term.summands)
        if not all(monomial for monomial, _ in term.summands):
            raise Fault("a comparison of values has a constant in it")
        divisor = gcd(*coefficients)
        if not self._ties:
            if max(coefficients) < 0 or min(coefficients) > 0:
                return TRUE if coefficients[0] > 0 else FALSE
            divisor *= 1 if coefficients[0] > 0 else -1
        unknowns = (_number(x) for (x,), _ in term.summands)
        form = tuple((x, c // divisor) for x, c in zip(unknowns, coefficients, strict=True))
        if form not in self._variables:
            self._variables[form] = self._cnf.variable()
        return self._variables[form] * (1 if divisor > 0 else -1)

    def _literal(self, truth: Truth) -> int:
        """One that implies the formula. For a comparison, the converse is true too."""
        if truth not in self._literals:
            if isinstance(truth, Comparison):
                found = -self._at_least_zero(-truth.term) if truth.strict else self._at_least_zero(truth.term)
            else:
                assert isinstance(truth, Connective)
                self._require(truth, unless=-(found := self._cnf.variable()))
            self._literals[truth] = found
        return self._literals[truth]

    def _require(self, truth: Truth, unless: int = FALSE) -> None:
        for part in truth.parts if isinstance(truth, Every) else [truth]:
            self._cnf.require(unless, *map(self._literal, part.parts if isinstance(part, Some) else [part]))

    def _ordered(self, i: int, j: int) -> int:
        """A literal that puts the two agents in the order of their rankings of the goods."""
        switch = same = self._cnf.variable()
        for g, h in combinations(self.v.goods, 2):
            x, y, still_same = self._prefers[i][g][h], self._prefers[j][g][h], self._cnf.variable()
            self._cnf.require(-same, x, -y)
            self._cnf.require(-same, x, still_same)
            self._cnf.require(-same, -y, still_same)
            same = still_same
        return switch

    def counterexample(self, case: Case, deadline: Deadline) -> Instance | None:
        assumed = [x for i, g in enumerate(case.favourites) for x in self._prefers[i][g]]
        alike = (g == h for g, h in pairwise(case.favourites[1:]))  # so that the case lets them trade places
        assumed += [switch for switch, may in zip(self._in_order, alike, strict=True) if may]
        if (values := self._theory.solve(deadline, *assumed)) is None:
            return None
        return self.v.with_values(lambda x: values.get(_number_of(x), 1))


_kept: dict[Hashable, _Encoding] = {}


def forget() -> None:
    _kept.clear()


def solve_by_sat(conjecture: Conjecture, space: Space, case: Case, deadline: Deadline) -> Outcome:
    if case.optimum is not None and not all(case.optimum):  # without zeros, an optimum serves everyone
        return Outcome(closed=True)
    key = conjecture, tuple(conjecture.notions), space, case.optimum, case.falling, bool(case.favourites)
    # It is taken out while in use, so that no two threads share it.
    encoding = _kept.pop(key, None) or _Encoding(conjecture, space, case, deadline)
    forget()
    try:
        v = encoding.counterexample(case, deadline)
    finally:
        _kept[key] = encoding
    if v is None:
        return Outcome(closed=True)
    # The clauses for Nash welfare are only consequences, and so are those of a share under a user's guard.
    return Outcome(counterexample=v if decide(conjecture, v, deadline).verdict is Verdict.REFUTED else None)
