"""What one point of the frontier is about, and how precisely it is given."""

from bisect import bisect
from fractions import Fraction
from typing import NamedTuple

from fairproof.model.factors import Factor
from fairproof.model.numbers import Golden, Number, Rational

TOLERANCE = Fraction(5, 1000)  # the widest gap between the bounds of a point that is settled
_LAST_PLACE = Fraction(1, 10**6)


class Setting(NamedTuple):
    valuations: str
    agents: int
    goods: int
    alpha: Number
    complete: bool


def decimal_below(ratio: Factor) -> Fraction:
    return Fraction(ratio.rounded(up=False))


def decimal_above(ratio: Factor) -> Fraction:
    """Strictly above any ratio under 1, so that a certificate can say that no allocation reaches it."""
    return min(decimal_below(ratio) + _LAST_PLACE, Fraction(1))


def rational_above(alpha: Number) -> Rational:
    """α for the solver. What is EFX with a larger factor is EFX with α, so a lower bound carries over."""
    if not isinstance(alpha, Golden):
        return alpha
    return bisect(range(10**6), False, key=lambda units: alpha < units * _LAST_PLACE) * _LAST_PLACE
