"""Numbers in evidence, which can be as long as a product of all the agents' values."""

from decimal import Decimal

from fairproof.model.numbers import Rational


def long_json(x: Rational) -> int | str:
    """A JSON integer if every reader keeps it exact, else "p" or "p/q". str() refuses long integers."""
    if x.denominator != 1:
        return f"{Decimal(x.numerator)}/{Decimal(x.denominator)}"
    return x.numerator if x < 2**53 else str(Decimal(x.numerator))
