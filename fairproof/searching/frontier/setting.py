"""What one point of the frontier is about, and how precisely it is given."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from fairproof.model.factors import Factor
from fairproof.model.numbers import Number, Rational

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


def is_settled(lower: Factor, upper: Factor) -> bool:
    return decimal_above(upper) - decimal_below(lower) <= TOLERANCE


@cache
def rational_above(alpha: Number) -> Rational:
    """The least short fraction that is at least α, as long numbers slow the solver down.

    What is EFX with a larger factor is EFX with α, so a lower bound carries over.
    """
    near = float(alpha)
    fractions = {Fraction(int(near * d) + more, d) for d in range(1, 501) for more in (0, 1)}
    return next(fraction for fraction in sorted(fractions) if fraction >= alpha)
