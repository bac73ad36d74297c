from decimal import Decimal, getcontext
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairproof.model.numbers import PHI_MINUS_1, Golden, inverse, parse_factor
from fairproof.model.verdicts import InputError
from tests.seeded import seeded

SMALL = st.fractions(-9, 9, max_denominator=9)
GOLDEN = st.builds(Golden, SMALL, SMALL.filter(bool))


def decimal(x):
    getcontext().prec = 60
    if isinstance(x, Golden):
        return decimal(x.a) + decimal(x.b) * Decimal(5).sqrt()
    return Decimal(x.numerator) / x.denominator


@seeded(200)
@given(GOLDEN, GOLDEN | SMALL)
def test_golden_arithmetic_agrees_with_sixty_digits(x, y):
    assert abs(decimal(x * y - x) - (decimal(x) * decimal(y) - decimal(x))) < Decimal("1e-50")
    assert (x < y, y <= x) == (decimal(x) < decimal(y), decimal(y) <= decimal(x))
    assert x * inverse(x) == 1


def test_the_golden_ratio_is_told_from_its_best_approximations():
    a, b = 1, 1
    for k in range(200):
        a, b = b, a + b
        assert (Fraction(a, b) < PHI_MINUS_1) == (k % 2 == 0)


@pytest.mark.parametrize(
    "value", [0, 1, Fraction(3, 5), PHI_MINUS_1, PHI_MINUS_1**2, inverse(2 * PHI_MINUS_1 + 1)]
)
def test_factors_read_back(value):
    assert parse_factor(str(value), "alpha") == value


@pytest.mark.parametrize("text", ["1.01", "-1", "1/0", "nan", "phi", "", "1e99999", True])
def test_bad_factors(text):
    with pytest.raises(InputError, match=r"^alpha: "):
        parse_factor(text, "alpha")
