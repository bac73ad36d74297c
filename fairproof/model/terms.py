"""Unknown values: polynomials in the agents' values of bundles, and comparisons between them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from math import prod
from typing import Any, NamedTuple, TypeAlias

from fairproof.model.interning import interned, remembered
from fairproof.model.logic import Connective, Every, Formula, Truth, every, negate, some
from fairproof.model.numbers import NUMBER_TYPES, Number, inverse

Value: TypeAlias = Any
"""A Number or a Term. Code that only adds, multiplies and compares values works on both."""


class Unknown(NamedTuple):
    """An agent's value of a set of goods: a real number, never negative."""

    agent: int
    mask: int  # bit g stands for good g


Monomial: TypeAlias = tuple[Unknown, ...]
Summands: TypeAlias = tuple[tuple[Monomial, Number], ...]


class Term:
    """A polynomial in Unknowns. Equal terms are one object, so they hash by identity."""

    def __init__(self, summands: Summands) -> None:
        self.summands = summands
        self.agents = frozenset(x.agent for monomial, _ in summands for x in monomial)
        self.degree = max(len(monomial) for monomial, _ in summands)

    def __add__(self, other: Value) -> Value:
        return _sum(self, other, 1)

    def __sub__(self, other: Value) -> Value:
        return _sum(self, other, -1)

    def __rsub__(self, other: Value) -> Value:
        return _sum(other, self, -1)

    def __mul__(self, other: Value) -> Value:
        return _product(self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Number) -> Value:
        return self * inverse(other) if isinstance(other, NUMBER_TYPES) else NotImplemented

    def __neg__(self) -> Value:
        return self * -1

    def __pow__(self, exponent: int) -> Value:
        return prod([self] * exponent)

    def __ge__(self, other: Value) -> Truth:
        return _sign_test(self - other, False) if isinstance(other, _OPERANDS) else NotImplemented

    def __gt__(self, other: Value) -> Truth:
        return _sign_test(self - other, True) if isinstance(other, _OPERANDS) else NotImplemented

    def __le__(self, other: Value) -> Truth:
        return _sign_test(other - self, False) if isinstance(other, _OPERANDS) else NotImplemented

    def __lt__(self, other: Value) -> Truth:
        return _sign_test(other - self, True) if isinstance(other, _OPERANDS) else NotImplemented

    def __eq__(self, other: object) -> bool:
        if self is not other:  # False would be a silent guess about the values
            raise TypeError("unknown values cannot be compared with == or !=: use >= and <=")
        return True

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        raise TypeError("an unknown value has no truth value: compare it")

    def substitute(self, value_of: Callable[[Unknown], Value]) -> Value:
        return sum(prod(map(value_of, monomial), start=c) for monomial, c in self.summands)


_OPERANDS = (Term, *NUMBER_TYPES)
_interned_term = interned(Term)


def polynomial(summands: Iterable[tuple[Monomial, Number]]) -> Value:
    """The sum as a Term, or as a Number when no unknown is left."""
    totals: dict[Monomial, Number] = {}
    for monomial, c in summands:
        totals[monomial] = totals.get(monomial, 0) + c
    kept = tuple(sorted((monomial, c) for monomial, c in totals.items() if c != 0))
    return _interned_term(kept) if any(monomial for monomial, _ in kept) else totals.get((), 0)


def unknown(agent: int, mask: int) -> Value:
    return polynomial([((Unknown(agent, mask),), 1)])


def _summands(value: Value) -> Summands:
    if isinstance(value, Term):
        return value.summands
    if not isinstance(value, NUMBER_TYPES):
        raise TypeError(f"{value!r} is not an exact number")
    return (((), value),)


@remembered
def _sum(left: Value, right: Value, sign: int) -> Value:
    return polynomial([*_summands(left), *((monomial, sign * c) for monomial, c in _summands(right))])


@remembered
def _product(left: Value, right: Value) -> Value:
    return polynomial((tuple(sorted(x + y)), c * d) for x, c in _summands(left) for y, d in _summands(right))


class Comparison(Formula):
    """term > 0 if strict, else term ≥ 0."""

    def __init__(self, term: Term, strict: bool) -> None:
        self.term, self.strict, self.agents = term, strict, term.agents

    @cached_property
    def negation(self) -> Truth:
        return _sign_test(-self.term, not self.strict)


_interned_comparison = interned(Comparison)


@remembered
def _sign_test(value: Value, strict: bool) -> Truth:
    if not isinstance(value, Term):
        return bool(value > 0 if strict else value >= 0)
    if all((c < 0) == strict for _, c in value.summands):  # settled, as unknowns are never negative
        return not strict
    return _interned_comparison(value, strict)


class Products(Formula):
    """∏ new[i] ≥ ∏ factors[i]·old[i], kept as factors because each is one agent's value."""

    def __init__(
        self, new: tuple[Value, ...], factors: tuple[Number, ...], old: tuple[Value, ...], strict: bool
    ) -> None:
        self.new, self.factors, self.old, self.strict = new, factors, old, strict
        self.agents = frozenset().union(*(x.agents for x in new + old if isinstance(x, Term)))

    @cached_property
    def expanded(self) -> Truth:
        return _sign_test(prod(self.new) - prod(self.factors) * prod(self.old), self.strict)

    @cached_property
    def negation(self) -> Truth:
        return negate(self.expanded)


_interned_products = interned(Products)


def product_at_least(
    new: Sequence[Value], factors: Sequence[Number], old: Sequence[Value], *, strictly: bool = False
) -> Truth:
    if any(isinstance(x, Term) for x in (*new, *old)):
        return _interned_products(tuple(new), tuple(factors), tuple(old), strictly)
    left, right = prod(new), prod(factors) * prod(old)
    return bool(left > right if strictly else left >= right)


def denied(truth: Truth) -> Truth:
    """The negation. Unlike `negate`, it does not multiply products out."""
    if isinstance(truth, Products):
        factors = [inverse(factor) for factor in truth.factors]
        return product_at_least(truth.old, factors, truth.new, strictly=not truth.strict)
    if isinstance(truth, Connective):
        return (some if isinstance(truth, Every) else every)(map(denied, truth.parts))
    return negate(truth)


def rewrite(truth: Truth, change: Callable[[Comparison], Truth]) -> Truth:
    """The formula with each comparison changed."""
    if isinstance(truth, Connective):
        join = every if isinstance(truth, Every) else some
        return join(rewrite(part, change) for part in truth.parts)
    if isinstance(truth, Products):
        return rewrite(truth.expanded, change)
    return change(truth) if isinstance(truth, Comparison) else truth


def substitute(truth: Truth, value_of: Callable[[Unknown], Value]) -> Truth:
    """The formula with each unknown replaced; a bool when they are all replaced by numbers."""

    def changed(comparison: Comparison) -> Truth:
        value = comparison.term.substitute(value_of)
        result: Truth = value > 0 if comparison.strict else value >= 0
        return result

    return rewrite(truth, changed)


@remembered
def is_scale_free(truth: Truth) -> bool:
    """Whether multiplying one agent's values by a positive number never changes the truth."""
    if isinstance(truth, Connective):
        return all(map(is_scale_free, truth.parts))
    if isinstance(truth, Products):
        return is_scale_free(truth.expanded)
    if isinstance(truth, Comparison):
        return len({tuple(x.agent for x in monomial) for monomial, _ in truth.term.summands}) == 1
    return True
