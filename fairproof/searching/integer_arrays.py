"""Exact arithmetic on arrays of integers: machine words where the results fit, else Python's integers."""

from math import isqrt
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fairproof.model.numbers import Number, as_integers, coordinates

Array: TypeAlias = NDArray[Any]


def dtype_for(largest: int) -> Any:
    return np.int64 if largest < 1 << 62 else object


def wide_enough(numbers: Array, largest: int) -> Array:
    """As the narrowest integers that hold results up to `largest`."""
    return numbers.astype(np.int32 if largest < 1 << 31 else dtype_for(largest), order="C", copy=False)


def _square_roots(numbers: Array) -> Array:
    """Rounded down."""
    if numbers.dtype == object:
        return np.asarray(np.frompyfunc(isqrt, 1, 1)(numbers))
    roots = np.sqrt(numbers).astype(numbers.dtype)  # off by one at most
    return np.asarray(roots - (roots * roots > numbers) + ((roots + 1) ** 2 <= numbers))


def ceilings(factor: Number, numbers: Array) -> Array:
    """For each entry x ≥ 0, the least integer that is at least factor · x. The factor is in [-1, 1]."""
    if factor == 1:
        return numbers
    (a, b), scale = as_integers(coordinates(factor))  # factor = (a + b√5) / scale
    top = int(numbers.max()) + 1
    x = wide_enough(numbers, (abs(a) + scale) * top + 10 * (b * top) ** 2)
    if not b:
        return np.asarray(-(-a * x // scale), numbers.dtype)
    roots = _square_roots(5 * (b * x) ** 2)
    below = (a * x + (roots if b > 0 else -roots - 1)) // scale
    return np.asarray(np.where(x > 0, below + 1, 0), numbers.dtype)  # b√5 · x is whole only for x = 0


def ceiling(factor: Number, x: int) -> int:
    """`ceilings` for one number.

    >>> from fairproof.model.numbers import PHI_MINUS_1
    >>> ceiling(PHI_MINUS_1, 1000), ceiling(-PHI_MINUS_1, 1000)
    (619, -618)
    """
    return int(ceilings(factor, np.array([x], object))[0])
