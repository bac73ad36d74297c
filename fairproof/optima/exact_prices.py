"""From logarithms in floats to prices in fixed point, as precise as a proof needs."""

import math
from collections.abc import Sequence

import numpy as np

from fairproof.model.deadline import Deadline
from fairproof.optima.market import Floats, Rows
from fairproof.optima.pricing import Column

_BITS_PER_STEP = 25  # the least that a step of Newton's method is expected to gain


def fixed_point(prices: Floats, bits: int) -> list[int]:
    """exp(price) · 2^bits, for prices of any size."""
    parts = (divmod(price / math.log(2), 1) for price in prices.tolist())
    return [int(2 ** (52 + fraction)) << (int(whole) + bits) >> 52 for whole, fraction in parts]


def sharpened(
    rows: Rows, prices: Floats, demanded: Sequence[Column], bits: int, deadline: Deadline
) -> list[int]:
    """Prices at which each agent's demanded bundles tie to within about 2^−bits.

    A bound that meets the optimum proves it only if it is below the optimum plus 1. With equal goods or
    agents no prices leave a margin, so the ties themselves must hold to as many bits as the optimum has.
    """
    exact, unit = fixed_point(prices, bits), 1 << bits
    first: dict[int, tuple[int, ...]] = {}
    ties = [(i, first[i], goods) for i, goods in demanded if first.setdefault(i, goods) != goods]
    if not ties:
        return exact
    slopes = np.zeros((len(ties), len(prices)))
    for k, (_, one, other) in enumerate(ties):
        slopes[k, list(one)] -= 1
        slopes[k, list(other)] += 1
    inverse = np.linalg.pinv(slopes * (prices > 0), 1e-9)

    def mismatch(i: int, one: tuple[int, ...], other: tuple[int, ...]) -> int:
        """By what fraction, in units, the other bundle's ratio of value to cost is the larger."""
        ratio = unit * unit * sum(rows[i][g] for g in other) // sum(rows[i][g] for g in one)
        for g in set(one).difference(other):
            ratio = ratio * exact[g] >> bits
        for g in set(other).difference(one):
            ratio = (ratio << bits) // exact[g]
        return (ratio >> bits) - unit

    previous = unit
    for _ in range(bits // _BITS_PER_STEP + 1):
        deadline.check()
        errors = [mismatch(*tie) for tie in ties]
        if not 0 < (largest := max(map(abs, errors))) < previous // 2:
            break
        previous = largest
        for g, step in enumerate((inverse @ np.array([error / largest for error in errors])).tolist()):
            if prices[g]:
                exact[g] = max(unit, exact[g] + (exact[g] * largest * round(step * 2**52) >> (bits + 52)))
    return exact
