"""The best factor with which a property holds: a rational, a root of one, or infinite."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from fairproof.model.numbers import Number, Rational

_PLACES = 6


@dataclass(frozen=True)
class Factor:
    """power^(1/degree); infinite if `power` is None.

    >>> half = Factor(Fraction(1, 2), 2)
    >>> str(half), half.at_least(Fraction(7, 10)), half.rounded(up=False), half.rounded(up=True)
    ('(1/2)^(1/2)', True, '0.707106', '0.707107')
    """

    power: Rational | None
    degree: int = 1

    def at_least(self, factor: Number) -> bool:
        return self.power is None or self.power >= factor**self.degree

    def at_most(self, factor: Number) -> bool:
        return self.power is not None and self.power <= factor**self.degree

    def __str__(self) -> str:
        if self.power is None:
            return "inf"
        # Decimal prints integers of any length; str() of an int refuses very long ones.
        top, bottom = Decimal(self.power.numerator), Decimal(self.power.denominator)
        text = f"{top}" if bottom == 1 else f"{top}/{bottom}"
        return text if self.degree == 1 or self.power in (0, 1) else f"({text})^(1/{self.degree})"

    def __float__(self) -> float:
        if not self.power:
            return math.inf if self.power is None else 0.0
        logarithm = (math.log(self.power.numerator) - math.log(self.power.denominator)) / self.degree
        return math.exp(min(logarithm, 700))

    def rounded(self, *, up: bool) -> str:
        """A decimal that is no less than the factor if `up`, else no more. For factors up to 1."""
        scale = 10**_PLACES
        units = round(float(self) * scale)
        while not (self.at_most if up else self.at_least)(Fraction(units, scale)):
            units += 1 if up else -1
        return f"{Decimal(units).scaleb(-_PLACES).normalize():f}"


ZERO, ONE = Factor(0), Factor(1)


def capped_ratio(own: Rational, demanded: Rational) -> Rational:
    return 1 if own >= demanded else Fraction(own) / demanded
