"""The largest product of values, with and without α-EFX, for many integer instances at once. It is exact.

A batch is an array `tables[agent, bundle, instance]`, with bundles as masks. Instances come last, so that
looking up a bundle copies one contiguous row.
"""

from fractions import Fraction
from functools import cache
from math import isqrt
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fairproof.model.instance import Instance
from fairproof.model.numbers import Number, Rational, as_integers, coordinates, plain

Array: TypeAlias = NDArray[Any]

_CELLS_AT_ONCE = 2**15  # allocations times instances: what stays in the processor's cache


@cache
def allocation_masks(agents: int, goods: int, complete: bool) -> Array:
    """`masks[agent, allocation]`, for the allocations with no empty bundle. The others have product 0."""
    owners = np.indices((agents if complete else agents + 1,) * goods, dtype=np.int8).reshape(goods, -1)
    masks = np.stack([(1 << np.arange(goods)) @ (owners == i) for i in range(agents)])
    return np.ascontiguousarray(masks[:, masks.all(axis=0)])


def halves(tables: Array, good: int) -> tuple[Array, Array]:
    """Views of the values of the bundles without the good, and of the same bundles with it."""
    split = tables.reshape(len(tables), -1, 2, 1 << good, tables.shape[-1])
    return split[:, :, 0], split[:, :, 1]


def goods_in(tables: Array) -> int:
    return int(tables.shape[1]).bit_length() - 1


def batch_of(v: Instance) -> Array:
    """The instance alone, with each agent's values scaled to integers."""
    return np.array([as_integers(valuation.table())[0] for valuation in v], dtype=object)[:, :, None]


def _wide_enough(numbers: Array, largest: int) -> Array:
    """As the narrowest integers that hold results up to `largest`; Python's if int64 would overflow."""
    kind = np.int32 if largest < 2**31 else np.int64 if largest < 2**63 else object
    return numbers.astype(kind, order="C", copy=False)


def _square_roots(numbers: Array) -> Array:
    """Rounded down."""
    if numbers.dtype == object:
        return np.asarray(np.frompyfunc(isqrt, 1, 1)(numbers))
    roots = np.sqrt(numbers).astype(numbers.dtype)  # off by one at most
    return np.asarray(roots - (roots * roots > numbers) + ((roots + 1) ** 2 <= numbers))


def _times_rounded_up(alpha: Number, numbers: Array) -> Array:
    (a, b), scale = as_integers(coordinates(alpha))  # α = (a + b√5) / scale
    top = int(numbers.max()) + 1
    numbers = _wide_enough(numbers, (abs(a) + scale) * top + 10 * (b * top) ** 2)
    if not b:
        return np.asarray(-(-a * numbers // scale))
    roots = _square_roots(5 * (b * numbers) ** 2)
    below = (a * numbers + (roots if b > 0 else -roots - 1)) // scale
    return np.where(numbers > 0, below + 1, 0)  # a positive multiple of α is never whole


def _demands(tables: Array, alpha: Number) -> Array:
    """The least own value with which an agent is α-EFX towards each bundle."""
    rests = np.zeros(tables.shape, tables.dtype)
    for g in range(goods_in(tables)):
        with_good = halves(rests, g)[1]
        np.maximum(with_good, halves(tables, g)[0], out=with_good)
    return _times_rounded_up(alpha, rests).astype(tables.dtype)


def _products(tables: Array, masks: Array) -> Array:
    products: Array = tables[0].take(masks[0], axis=0)
    for table, own in zip(tables[1:], masks[1:], strict=True):
        products *= table.take(own, axis=0)
    return products


def fair_products(tables: Array, masks: Array, alpha: Number) -> Array:
    """`products[allocation, instance]`, with 0 where the allocation is not α-EFX."""
    top = int(tables.max())
    values = _wide_enough(tables, top)
    demands = _demands(values, alpha)
    fair = np.ones((masks.shape[1], tables.shape[2]), dtype=bool)
    for i in range(len(tables)):
        own = values[i].take(masks[i], axis=0)
        for j in range(len(tables)):
            if j != i:
                fair &= own >= demands[i].take(masks[j], axis=0)
    return np.asarray(_products(_wide_enough(tables, top ** len(tables)), masks) * fair)


def best_products(tables: Array, alpha: Number, complete: bool) -> tuple[Array, Array]:
    """For each monotone instance: the largest product of an α-EFX allocation, and of any."""
    n, m = len(tables), goods_in(tables)
    allowed, full = allocation_masks(n, m, complete), allocation_masks(n, m, True)
    size = max(16, _CELLS_AT_ONCE // allowed.shape[1])
    fair, optimum = [], []
    for first in range(0, tables.shape[2], size):
        chunk = tables[:, :, first : first + size]
        fair.append(fair_products(chunk, allowed, alpha).max(axis=0))
        optimum.append(_products(_wide_enough(chunk, int(chunk.max()) ** n), full).max(axis=0))
    return np.concatenate(fair), np.concatenate(optimum)


def product_ratio(v: Instance, alpha: Number, complete: bool) -> Rational:
    """The n-th power of the instance's ratio, for an instance with positive maximum Nash welfare."""
    fair, optimum = best_products(batch_of(v), alpha, complete)
    return plain(Fraction(int(fair[0]), int(optimum[0])))
