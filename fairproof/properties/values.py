"""What a definition computes with: expressions in the agents' values, which each back end reads in its way.

A back end must know `Worth`, `Constant`, `Sum` and `Extreme`. Every other expression is a helper that
`expanded` spells out in those, and that a back end may evaluate more quickly.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from numbers import Rational as RationalType
from typing import Any, Literal, NamedTuple, NoReturn, TypeAlias

from fairproof.model.allocations import EMPTY, Allocation, allocation_of, partitions, subsets
from fairproof.model.numbers import Rational, abridged, plain
from fairproof.model.user_code import ARITHMETIC, Misuse, refuse_methods
from fairproof.model.user_values import JOINING, is_in_a_lemma

Goods: TypeAlias = Any
"""A frozenset; or in the batch back end, a set that depends on who holds what."""

Which: TypeAlias = Literal["none", "some", "any", "any+"]
"""The one item that is removed or added: none, the one that helps most, or the one that helps least. With
`any+`, an item that makes no difference to the value does not count."""

_BRANCHING = (
    "it branches on a value, which may be unknown, or tests it with ==; "
    "use fairproof.least or fairproof.greatest, or yield a condition with <, <=, > or >= as a third entry"
)


def exact_number(x: object) -> Rational:
    if type(x) is int:
        return x
    if isinstance(x, RationalType) or (isinstance(x, float) and (1024 * x).is_integer()):
        return plain(Fraction(x))
    raise Misuse(f"expected a whole number or a Fraction, found {abridged(x)}")


def as_value(x: object) -> Value:
    """No constant but 0 may meet a value, so that no property depends on the unit of the values."""
    if isinstance(x, Value):
        return x
    if exact_number(x):
        raise Misuse(f"a value has no unit, so it cannot be added to or compared with the number {x}")
    return NOTHING


class Value:
    """It can be added and scaled. A comparison gives a `Condition`, and never True or False."""

    __slots__: tuple[str, ...] = ()

    def expanded(self) -> Value:
        raise NotImplementedError

    def key(self) -> Hashable:
        """Equal for equal expressions, as `==` is taken."""
        return type(self), *(_key(getattr(self, name)) for name in self.__slots__)

    def __add__(self, other: object) -> Value:
        return Sum((*_terms(self), *_terms(as_value(other))))

    def __sub__(self, other: object) -> Value:
        return self + -as_value(other)

    def __rsub__(self, other: object) -> Value:
        return -self + other

    def __neg__(self) -> Value:
        return self * -1

    def __mul__(self, other: object) -> Value:
        if isinstance(other, Value):
            raise Misuse("values can be added and scaled, but not multiplied with each other")
        c = exact_number(other)
        return self if c == 1 else Sum(tuple((c * k, x) for k, x in _terms(self)))

    def __truediv__(self, other: object) -> Value:
        if isinstance(other, Value):
            raise Misuse("a value cannot be divided by a value; multiply the comparison out")
        return self * (1 / Fraction(exact_number(other)))

    __radd__, __rmul__ = __add__, __mul__

    def __ge__(self, other: object) -> Condition:
        return Condition(self, as_value(other), False)

    def __gt__(self, other: object) -> Condition:
        return Condition(self, as_value(other), True)

    def __le__(self, other: object) -> Condition:
        return as_value(other) >= self

    def __lt__(self, other: object) -> Condition:
        return as_value(other) > self

    def __eq__(self, other: object) -> NoReturn:
        raise Misuse(_BRANCHING)

    def __bool__(self) -> NoReturn:
        raise Misuse(_BRANCHING)


class Condition(NamedTuple):
    """left > right if strict, else left ≥ right."""

    left: Value
    right: Value
    strict: bool

    def __bool__(self) -> NoReturn:
        raise Misuse(_BRANCHING)


refuse_methods(Value, {reason: names for reason, names in ARITHMETIC.items() if "repr" not in names})
refuse_methods(Value, {_BRANCHING: "abs", "a value cannot be raised to a power": "pow"})
refuse_methods(Condition, {_BRANCHING: "eq ne add radd mul rmul int index float"})
refuse_methods(Condition, {JOINING: "and rand or ror xor rxor"})

Pair: TypeAlias = tuple[Value, Value, Condition | None]
"""(has, wants, guard): has ≥ f × wants, or ≤ for chores, wherever the guard is true."""


def _key(thing: object) -> Hashable:
    if isinstance(thing, Value):
        return thing.key()
    return tuple(map(_key, thing)) if isinstance(thing, tuple) else thing


def _terms(x: Value) -> tuple[tuple[Rational, Value], ...]:
    return x.terms if isinstance(x, Sum) else ((1, x),)


@dataclass(slots=True, eq=False)
class Worth(Value):
    agent: int
    bundle: Goods

    def key(self) -> Hashable:
        return self.agent, self.bundle


@dataclass(slots=True, eq=False)
class Constant(Value):
    """One side of a pair in which no value occurs, such as the size of a bundle."""

    number: Rational


@dataclass(slots=True, eq=False)
class Sum(Value):
    terms: tuple[tuple[Rational, Value], ...]


NOTHING = Sum(())


@dataclass(slots=True, eq=False)
class Extreme(Value):
    """The greatest or least of the options whose guard is true. One at least always is."""

    greatest: bool
    options: tuple[tuple[Condition | None, Value], ...]


def _extreme(is_greatest: bool, values: Iterable[object]) -> Value:
    if is_in_a_lemma():
        raise Misuse("least and greatest are for the values of a definition; elsewhere, use min and max")
    options = tuple((None, as_value(x)) for x in values)
    return Extreme(is_greatest, options) if options else NOTHING


def least(values: Iterable[object]) -> Value:
    """`min` for the values in a definition. It is 0 if there are none."""
    return _extreme(False, values)


def greatest(values: Iterable[object]) -> Value:
    """`max` for the values in a definition. It is 0 if there are none."""
    return _extreme(True, values)


@dataclass(slots=True, eq=False)
class WithoutOne(Value):
    """The bundle's value once one item is removed; 0 if no item counts."""

    agent: int
    bundle: Goods
    which: Which

    def expanded(self) -> Value:
        whole = Worth(self.agent, self.bundle)
        rests = [Worth(self.agent, self.bundle - {g}) for g in sorted(self.bundle)]
        if self.which == "any+":
            return Extreme(True, (*((whole > rest, rest) for rest in rests), (None, NOTHING)))
        return _extreme(self.which == "any", rests)


def sides(which: Which, chores: bool) -> tuple[Which, Which]:
    """In envy, the item comes off one's own chores, or else off the other's goods."""
    return (which, "none") if chores else ("none", which)


def without_one(agent: int, bundle: Goods, which: Which) -> Value:
    return Worth(agent, bundle) if which == "none" else WithoutOne(agent, bundle, which)


@dataclass(slots=True, eq=False)
class WithOne(Value):
    """The bundle's value once one item of `among` is added; under `any+`, of everything if none counts."""

    agent: int
    bundle: Goods
    which: Which
    among: Goods
    everything: frozenset[int]

    def expanded(self) -> Value:
        whole = Worth(self.agent, self.bundle)
        larger = [Worth(self.agent, self.bundle | {g}) for g in sorted(self.among - self.bundle)]
        if self.which == "any+":
            return Extreme(
                False, (*((x > whole, x) for x in larger), (None, Worth(self.agent, self.everything)))
            )
        return _extreme(self.which == "some", larger or [whole])


@dataclass(slots=True, eq=False)
class Split(Value):
    """The pool is split into one part for each scale, and the parts count as scale × value without one item.

    With `maximin` this is the most that the least part can count, and else the least that the greatest can.
    """

    agent: int
    pool: Goods
    scales: tuple[Rational, ...]
    maximin: bool
    which: Which = "none"
    hint: tuple[Goods, ...] = ()  # parts to begin a search from; they change no value

    def key(self) -> Hashable:
        return Split, self.agent, self.pool, self.scales, self.maximin, self.which

    def partitions(self) -> Iterator[Allocation]:
        parts, goods = range(len(self.scales)), sorted(self.pool)
        if len(set(self.scales)) == 1:
            return partitions(goods, len(parts))
        placings = product(parts, repeat=len(goods))
        return (
            allocation_of((g for g, at in zip(goods, p, strict=True) if at == k) for k in parts)
            for p in placings
        )

    def of_partition(self, parts: Allocation) -> Value:
        counted = (
            c * without_one(self.agent, S, self.which) for c, S in zip(self.scales, parts, strict=True)
        )
        return _extreme(not self.maximin, counted)

    def expanded(self) -> Value:
        return _extreme(self.maximin, map(self.of_partition, self.partitions()))


@dataclass(slots=True, eq=False)
class GroupShare(Value):
    """The most demanding of her shares of what a group holds, over the groups of these sizes with her in."""

    agent: int
    bundles: tuple[Goods, ...]
    sizes: range
    scales: tuple[Rational, ...]  # her weight over each agent's
    maximin: bool

    def groups(self) -> Iterator[tuple[int, ...]]:
        others = [j for j in range(len(self.bundles)) if j != self.agent]
        return (
            tuple(sorted((self.agent, *rest)))
            for size in self.sizes
            for rest in combinations(others, size - 1)
        )

    def share_in(self, group: tuple[int, ...]) -> Split:
        pool = EMPTY
        for j in group:
            pool = pool | self.bundles[j]
        return Split(self.agent, pool, tuple(self.scales[j] for j in group), self.maximin)

    def expanded(self) -> Value:
        return _extreme(self.maximin, map(self.share_in, self.groups()))


@dataclass(slots=True, eq=False)
class MinimumShare(Value):
    """Her least value, or greatest cost, of a bundle beside which the rest can be dealt without her envy."""

    agent: int
    everything: frozenset[int]
    scales: tuple[Rational, ...]  # her weight over each other agent's
    chores: bool
    which: Which
    hint: tuple[Goods, ...]  # an allocation to begin a search from; it changes no value

    def key(self) -> Hashable:
        return MinimumShare, self.agent, self.scales, self.chores, self.which

    def epistemic(self, bundle: Goods) -> tuple[Value, Split]:
        """What she has in the bundle, and what she sees in the others' when they suit her best."""
        own, seen = sides(self.which, self.chores)
        others = tuple(S for j, S in enumerate(self.hint) if j != self.agent)
        dealt = Split(self.agent, self.everything - bundle, self.scales, self.chores, seen, others)
        return without_one(self.agent, bundle, own), dealt

    def is_fair(self, bundle: Goods) -> Condition:
        has, wants = self.epistemic(bundle)
        return has <= wants if self.chores else has >= wants

    def expanded(self) -> Value:
        options = ((self.is_fair(S), Worth(self.agent, S)) for S in subsets(self.everything))
        return Extreme(self.chores, tuple(options))
