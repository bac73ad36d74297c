"""Conditions on values that may be unknown.

Algorithms and statements combine comparisons with `every`, `some` and `negate`. On numbers these give a
bool. On unknowns (see `terms`) they give a Formula, and `if formula:` asks the engine in charge which way
to go.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import TypeAlias
from weakref import WeakValueDictionary

from fairproof.model.interning import remembered

_decide: ContextVar[Callable[[Formula], bool]] = ContextVar("decide")


class Formula:
    """A condition in negation normal form. Equal formulas are one object, so they hash by identity."""

    agents: frozenset[int]  # whose values it speaks of

    def __bool__(self) -> bool:
        return _decide.get()(self)

    @cached_property
    def negation(self) -> Truth:
        raise NotImplementedError


Truth: TypeAlias = bool | Formula


class Connective(Formula):
    def __init__(self, parts: tuple[Formula, ...]) -> None:
        self.parts = parts
        self.agents = frozenset().union(*(part.agents for part in parts))


class Every(Connective):
    @cached_property
    def negation(self) -> Truth:
        return some(part.negation for part in self.parts)


class Some(Connective):
    @cached_property
    def negation(self) -> Truth:
        return every(part.negation for part in self.parts)


_connectives: WeakValueDictionary[tuple[type[Connective], frozenset[Formula]], Connective] = (
    WeakValueDictionary()
)


def _join(kind: type[Connective], neutral: bool, truths: Iterable[Truth]) -> Truth:
    parts: dict[Formula, None] = {}
    for truth in truths:
        if isinstance(truth, kind):
            parts.update(dict.fromkeys(truth.parts))
        elif isinstance(truth, Formula):
            parts[truth] = None
        elif truth != neutral:
            return not neutral
    if len(parts) <= 1:
        return next(iter(parts), neutral)
    key = (kind, frozenset(parts))
    if (found := _connectives.get(key)) is None:
        found = _connectives[key] = kind(tuple(parts))
    return found


def every(truths: Iterable[Truth]) -> Truth:
    return _join(Every, True, truths)


def some(truths: Iterable[Truth]) -> Truth:
    return _join(Some, False, truths)


def negate(truth: Truth) -> Truth:
    return truth.negation if isinstance(truth, Formula) else not truth


def implies(premise: Truth, conclusion: Truth) -> Truth:
    return some([negate(premise), conclusion])


@remembered
def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, Every) else (formula,)


@contextmanager
def deciding(decide: Callable[[Formula], bool]) -> Iterator[None]:
    """Within the block, `decide` answers every `if formula:`."""
    token = _decide.set(decide)
    try:
        yield
    finally:
        _decide.reset(token)
