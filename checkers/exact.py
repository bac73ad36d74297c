"""Exact numbers: integers, fractions and the field Q(sqrt 5), in which phi - 1 lies."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from math import isqrt, log10

Rational = int | Fraction


@dataclass(frozen=True, eq=False)
class Surd:
    """The number a + b sqrt(5)."""

    a: Rational
    b: Rational

    def sign(self) -> int:
        """The sign of the larger term. The two tie in size only at 0, as sqrt(5) is irrational."""
        larger = self.a if self.a * self.a > 5 * self.b * self.b else self.b
        return (larger > 0) - (larger < 0)

    def __add__(self, other: Number) -> Surd:
        other = as_surd(other)
        return Surd(self.a + other.a, self.b + other.b)

    def __mul__(self, other: Number) -> Surd:
        other = as_surd(other)
        return Surd(self.a * other.a + 5 * self.b * other.b, self.a * other.b + self.b * other.a)

    __radd__ = __add__
    __rmul__ = __mul__

    def compare(self, other: Number) -> int:
        other = as_surd(other)
        return Surd(self.a - other.a, self.b - other.b).sign()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, int | Fraction | Surd) and self.compare(other) == 0

    def __lt__(self, other: Number) -> bool:
        return self.compare(other) < 0

    def __le__(self, other: Number) -> bool:
        return self.compare(other) <= 0

    def __gt__(self, other: Number) -> bool:
        return self.compare(other) > 0

    def __ge__(self, other: Number) -> bool:
        return self.compare(other) >= 0


Number = Rational | Surd
HALF = Fraction(1, 2)
PHI_MINUS_ONE = Surd(-HALF, HALF)


def as_surd(x: Number) -> Surd:
    return x if isinstance(x, Surd) else Surd(x, 0)


def inverse(x: Number) -> Number:
    if not isinstance(x, Surd):
        return Fraction(1, x)
    norm = x.a * x.a - 5 * x.b * x.b
    return Surd(Fraction(x.a, norm), Fraction(-x.b, norm))


def floor(x: Number) -> int:
    """Written as (p + q sqrt(5)) / d in integers, where q sqrt(5) is an integer only for q = 0."""
    x = as_surd(x)
    p, q = x.a.numerator * x.b.denominator, x.b.numerator * x.a.denominator
    root = isqrt(5 * q * q)
    return (p + (root if q >= 0 else -root - 1)) // (x.a.denominator * x.b.denominator)


def bits(x: Number) -> int:
    """How long the number is, for the work limit."""
    if isinstance(x, Surd):
        return bits(x.a) + bits(x.b)
    return x.numerator.bit_length() + x.denominator.bit_length()


def show(x: Number) -> str:
    """The number as text. Very long ones are rounded, and say so; nothing is decided from this."""
    if isinstance(x, Surd):
        if x == PHI_MINUS_ONE:
            return "phi-1"
        return f"{show(x.a)}{'' if x.b < 0 else '+'}{show(x.b)}*sqrt(5)" if x.b else show(x.a)
    if bits(x) <= 400:
        return str(x)
    exponent, rest = divmod(log10(abs(x.numerator)) - log10(x.denominator), 1)
    return f"about {'-' if x < 0 else ''}{10**rest:.5f}e{exponent:.0f}"
