"""A definition as a test of a whole block of allocations.

It is run once, on bundles that stand for whatever each agent holds. Before all agents have chosen, a bundle
lies between two sets, and by monotonicity its value between two bounds: that prunes any definition soundly.
One that looks at single goods is run for each allocation instead.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache, reduce
from math import lcm
from operator import and_, or_
from typing import Any, NoReturn, TypeAlias

import numpy as np

from fairproof.model.allocations import bundle_of, mask_of
from fairproof.model.instance import Instance
from fairproof.model.numbers import Number, as_integers
from fairproof.model.user_code import Refusal, is_type_test_by_user
from fairproof.model.valuations import BySize
from fairproof.model.verdicts import InputError
from fairproof.properties.batch.enumeration import Block, Filter
from fairproof.properties.batch.integer_arrays import (
    LARGE,
    Array,
    combination,
    dtype_for,
    is_positive,
    margins,
    quotients,
    times,
)
from fairproof.properties.batch.tables import BundleTables
from fairproof.properties.comparisons import Comparisons
from fairproof.properties.exact import Exact
from fairproof.properties.values import (
    Constant,
    Extreme,
    Goods,
    GroupShare,
    MinimumShare,
    Pair,
    Split,
    Sum,
    Value,
    WithOne,
    WithoutOne,
    Worth,
)

Scaled: TypeAlias = tuple[Array, int]  # numerators, and their denominator


class _LooksAtGoods(Refusal):
    """The definition does more than combine whole bundles."""


def _unchanging(left: Goods) -> Goods:
    """`pool |= A[j]` would come to us as `pool | A[j]`, and leave the set as it was."""
    if isinstance(left, set):
        raise _LooksAtGoods
    return left


class _Held:
    """A set of goods: `by_owner[j]` are in it if agent j holds them, and the last entry if nobody does."""

    def __init__(self, by_owner: Iterable[int], everything: int) -> None:
        self.by_owner, self.everything = tuple(by_owner), everything
        whole = self.by_owner.count(0) == len(self.by_owner) - 1 and everything in self.by_owner
        self.owner = (
            self.by_owner.index(everything) if whole else len(self.by_owner)
        )  # if it is just her bundle

    def _masks(self, other: Goods) -> Iterable[tuple[int, int]]:
        if isinstance(other, _Held):
            return zip(self.by_owner, other.by_owner, strict=True)
        if not isinstance(other, set | frozenset) or mask_of(other) & ~self.everything:
            raise _LooksAtGoods
        return ((mask, mask_of(other)) for mask in self.by_owner)

    def __or__(self, other: Goods) -> "_Held":
        return _Held((x | y for x, y in self._masks(other)), self.everything)

    def __and__(self, other: Goods) -> "_Held":
        return _Held((x & y for x, y in self._masks(other)), self.everything)

    def __sub__(self, other: Goods) -> "_Held":
        return _Held((x & ~y for x, y in self._masks(other)), self.everything)

    def __ror__(self, other: Goods) -> "_Held":
        return self.__or__(_unchanging(other))

    def __rand__(self, other: Goods) -> "_Held":
        return self.__and__(_unchanging(other))

    def __rsub__(self, other: Goods) -> "_Held":
        return _Held((y & ~x for x, y in self._masks(_unchanging(other))), self.everything)

    def _refuse(self, *_: object) -> NoReturn:
        raise _LooksAtGoods

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return self._refuse() if is_type_test_by_user() else _Held

    __iter__ = __len__ = __contains__ = __eq__ = __ne__ = __hash__ = __getattr__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = __xor__ = __rxor__ = _refuse


def _shape(v: Instance) -> Instance:
    """All that a definition can see of it."""
    return Instance((BySize((0,) * (v.m + 1)),) * v.n, chores=v.chores, weights=v.weights)


@lru_cache(256)
def _compiled(notion: Comparisons, shape: Instance, *_turn: object) -> list[Pair] | None:
    if notion.doubt:  # it could tell these bundles from real ones
        return None
    everything = (1 << shape.m) - 1
    A = tuple(_Held((everything * (i == j) for j in range(shape.n + 1)), everything) for i in shape.agents)
    try:
        return list(notion.pairs(shape, A))
    except (_LooksAtGoods, InputError):  # a real fault shows again on real bundles
        return None


class _Evaluator:
    def __init__(self, block: Block) -> None:
        self._block, self._tables = block, block.tables

    def _is_settled(self, goods: Goods) -> bool:
        return isinstance(goods, frozenset) or len(set(goods.by_owner[len(self._block.bundles) :])) == 1

    def _masks(self, goods: Goods, upper: bool) -> Array:
        """The goods that may be in the set if `upper`, else those that surely are."""
        block, everything = self._block, self._tables.everything
        if isinstance(goods, frozenset):
            return np.full_like(block.left, mask_of(goods))
        if goods.owner < (chosen := len(block.bundles)):
            return block.bundles[goods.owner]  # type: ignore[no-any-return]
        of_left = reduce(or_ if upper else and_, goods.by_owner[chosen:])
        owners = zip((*goods.by_owner[:chosen], of_left), (*block.bundles, block.left), strict=True)
        parts = [held if mask == everything else held & mask for mask, held in owners if mask]
        return reduce(or_, parts) if parts else np.zeros_like(block.left)

    def bound(self, x: Value, upper: bool) -> Scaled:
        tables = self._tables
        match x:
            case Worth(i, bundle):
                return tables.values[i].take(self._masks(bundle, upper)), 1
            case WithoutOne(i, bundle, which):
                if which == "any+" and not self._is_settled(bundle):  # it need not rise with the bundle
                    return self.bound(Worth(i, bundle if upper else frozenset()), upper)
                return tables.without_one(which)[i].take(self._masks(bundle, upper)), 1
            case WithOne():
                return self._with_one(x, upper), 1
            case Split(i, pool, scales, maximin, which):
                if which == "any+" and not self._is_settled(pool):
                    return self.bound(max(scales) * Worth(i, pool if upper else frozenset()), upper)
                whole, denominator = as_integers(sorted(scales))
                return tables.splits(i, tuple(whole), maximin, which, self._masks(pool, upper)), denominator
            case MinimumShare():
                return np.full(len(self._block.left), _minimum_share(tables, x), tables.values.dtype), 1
            case Constant(number):
                return np.full(
                    len(self._block.left), number.numerator, dtype_for(abs(number.numerator))
                ), number.denominator
            case Sum(terms) if terms:
                parts = [(c, *self.bound(part, upper == (c > 0))) for c, part in terms]
                whole, denominator = as_integers(Fraction(c, d) for c, _, d in parts)
                return combination([(c, part[1]) for c, part in zip(whole, parts, strict=True)]), denominator
            case Sum():
                return np.zeros_like(self._block.left), 1
            case Extreme(greatest, options):  # only the spelt-out helpers have guards here
                return self._extreme(greatest, (option for _, option in options), upper)
            case GroupShare():
                return self._extreme(x.maximin, map(x.share_in, x.groups()), upper)
        raise TypeError(f"no batch reading of {type(x).__name__}")

    def _extreme(self, greatest: bool, options: Iterable[Value], upper: bool) -> Scaled:
        def better(first: Scaled, second: Scaled) -> Scaled:
            self._tables.deadline.check()
            common = lcm(first[1], second[1])
            x, y = (times(numbers, common // d) for numbers, d in (first, second))
            return (np.maximum if greatest else np.minimum)(x, y), common

        return reduce(better, (self.bound(option, upper) for option in options))

    def _with_one(self, x: WithOne, upper: bool) -> Array:
        tables, i, which = self._tables, x.agent, x.which
        if which != "some" and not (self._is_settled(x.bundle) and self._is_settled(x.among)):
            return self.bound(Worth(i, x.everything if upper else x.bundle), upper)[0]
        bundles, among = self._masks(x.bundle, upper), self._masks(x.among, upper)
        if isinstance(x.among, frozenset):
            return tables.tabulated(
                (i, which, "among", x.among),
                bundles,
                lambda new: tables.with_one(i, which, new, np.full_like(new, mask_of(x.among))),
            )
        if isinstance(x.bundle, frozenset):
            return tables.tabulated(
                (i, which, "beside", x.bundle),
                among,
                lambda new: tables.with_one(i, which, np.full_like(new, mask_of(x.bundle)), new),
            )
        return tables.with_one(i, which, bundles, among)

    def compare(
        self, x: Value, y: Value, a: Number, b: Number, *, hopeful: bool, strict: bool = False
    ) -> Array:
        """Where a × x + b × y may be at least 0 if `hopeful`, else where it surely is."""
        (first, d), (second, e) = self.bound(x, hopeful == (a > 0)), self.bound(y, hopeful == (b > 0))
        return is_positive([(a * e, first), (b * d, second)], strict=strict)

    def exempt(self, pair: Pair) -> Array | bool:
        guard = pair[2]
        return guard is not None and ~self.compare(
            guard.left, guard.right, 1, -1, hopeful=False, strict=guard.strict
        )

    def ratio(self, pair: Pair, *, flipped: bool) -> Array:
        """The side that should be greater over the other, in floats."""
        (first, d), (second, e) = self.bound(pair[0], True), self.bound(pair[1], True)
        ratios = (
            quotients(second, first, _rough(Fraction(d, e)))
            if flipped
            else quotients(first, second, _rough(Fraction(e, d)))
        )
        return ratios if pair[2] is None else np.where(self.exempt(pair), LARGE, ratios)


def _rough(x: Number) -> float:
    """Weights and factors can be beyond the range of floats."""
    return float(min(x, 10**100))


def _slack(ratios: Array, a: Number, b: Number) -> Array:
    up, down = (_rough(b), _rough(-a)) if a < 0 else (_rough(a), _rough(-b))
    return margins(up * ratios / down) if down else np.ones_like(ratios)


def _minimum_share(tables: BundleTables, x: MinimumShare) -> Any:
    def computed(masks: Array) -> Array:
        each = np.arange(tables.everything + 1)
        left, right, _ = x.is_fair(_Held((tables.everything, 0), tables.everything))
        block = Block(tables, each[None], each ^ tables.everything)  # a column for each bundle she may have
        values = tables.values[x.agent][_Evaluator(block).compare(left, right, 1, -1, hopeful=True)]
        return np.full(len(masks), values.max() if x.chores else values.min(), values.dtype)

    return tables.tabulated(x.key(), np.zeros(1, np.int64), computed)[0]


@lru_cache(1 << 17)
def _pairs_at(notion: Comparisons, shape: Instance, masks: tuple[int, ...], *_turn: object) -> list[Pair]:
    return list(notion.pairs(shape, tuple(map(bundle_of, masks))))


def _one_by_one(notion: Comparisons, tables: BundleTables, a: Number, b: Number) -> Filter:
    exact, shape = Exact(tables.v, tables.deadline), _shape(tables.v)

    def each(block: Block) -> Iterable[list[Pair]]:
        for masks in block.bundles.T.tolist():
            tables.deadline.check()
            yield _pairs_at(notion, shape, tuple(masks), *notion.turn)

    def passes(block: Block) -> Array:
        return np.array([all(exact.meets(pair, a, b) for pair in pairs) for pairs in each(block)], bool)

    def slack(block: Block) -> Array:
        scores = (exact.tightest(pairs, a, b, capped=False).at_best for pairs in each(block))
        return _slack(np.array([LARGE if x is None or x > LARGE else float(x) for x in scores]), a, b)

    return Filter(8, passes, last=True, slack=slack)


def filter_for(notion: Comparisons, tables: BundleTables, factor: Number) -> Filter:
    a, b = notion.multipliers(tables.v, factor)
    if (pairs := _compiled(notion, _shape(tables.v), *notion.turn)) is None:
        return _one_by_one(notion, tables, a, b)
    in_groups = any(isinstance(pair[1], GroupShare) for pair in pairs)

    def meets(block: Block, pair: Pair) -> Array:
        evaluator = _Evaluator(block)
        met = evaluator.compare(pair[0], pair[1], a, b, hopeful=True)
        return met if pair[2] is None else met | evaluator.exempt(pair)

    def passes(block: Block) -> Array:
        passed = block.left >= 0
        for pair in pairs:
            if not in_groups:
                passed &= meets(block, pair)
            elif len(columns := passed.nonzero()[0]):  # these shares are worth computing only where needed
                passed[columns] = meets(block.only(columns), pair)
        return passed

    def slack(block: Block) -> Array:
        ratios = (_Evaluator(block).ratio(pair, flipped=a < 0) for pair in pairs)
        return _slack(reduce(np.minimum, ratios, np.full(len(block.left), LARGE)), a, b)

    return Filter(4 if in_groups else 0 if len(pairs) <= tables.n else 2, passes, slack=slack)
