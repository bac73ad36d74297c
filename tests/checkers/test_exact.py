"""Arithmetic in Q(sqrt 5), against decimals of ample precision."""

import math
import operator
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

from checkers.exact import Surd, floor, inverse, show

NUMBERS = [Surd(Fraction(a, 2), Fraction(b, 2)) for a in (-4, 0, 1, 5) for b in (-2, 0, 1)]


def decimal(x):
    return x.a + x.b * Fraction(Decimal(5).sqrt())


@pytest.mark.parametrize("name", ["lt", "le", "eq", "ge", "gt"])
def test_order(name):
    relation = getattr(operator, name)
    for x, y in product(NUMBERS, repeat=2):
        assert relation(x, y) == relation(decimal(x), decimal(y))


@pytest.mark.parametrize("operation", [operator.add, operator.mul])
def test_arithmetic(operation):
    for x, y in product(NUMBERS, repeat=2):
        assert abs(decimal(operation(x, y)) - operation(decimal(x), decimal(y))) < Fraction(1, 10**20)


def test_floor_and_inverse():
    for x in NUMBERS:
        assert floor(x) == math.floor(decimal(x))
        assert x == 0 or x * inverse(x) == 1


def test_numbers_as_text():
    shown = map(show, [Surd(Fraction(-1, 2), Fraction(1, 2)), Surd(1, -2), Fraction(-2, 10**200)])
    assert list(shown) == ["phi-1", "1-2*sqrt(5)", "about -2.00000e-200"]
