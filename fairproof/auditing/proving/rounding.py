"""How Python computes a value when the rows hold ints, and whether its rounding can change a comparison.

Two sides that differ in exact arithmetic differ by a least gap, as the rows are whole. While the rows are
small enough for the rounding errors to stay below that gap, only a tie can come out wrong.
"""

import sys
from fractions import Fraction
from functools import cache
from math import lcm
from typing import Any

from fairproof.model.logic import Truth, every, negate, some
from fairproof.model.terms import Term, Value

Ratio = tuple[Value, Value]  # the denominator is positive on the current path

_LIMITS = [10**k for k in range(15, 2, -1)]  # a proof that would cover fewer integers is not given
_PRECISION = 2**53
_ERROR, _UNDERFLOW = Fraction(2, _PRECISION), Fraction(1, 2**1000)  # of one step; pow can be off by an ulp
_HUGE = Fraction(2**1000)
_SUM_IS_COMPENSATED = sys.version_info >= (3, 12)


class Computed:
    """An exact value, and the type that Python gives it. If Python may round it, `step` says how it was made.

    Equal ones are one object. `limit` is the largest entry of the rows up to which all this is true, or 0.
    """

    def __init__(self, ratio: Ratio, kind: type, limit: int, step: str = "", *operands: "Computed") -> None:
        self.ratio, self.kind, self.limit, self.step, self.operands = ratio, kind, limit, step, operands


_computed = cache(Computed)


def exact(ratio: Ratio, kind: type) -> Computed:
    return _computed(ratio, kind, _LIMITS[0])


def _summands(value: Value) -> Any:
    return value.summands if isinstance(value, Term) else [((), value)]


def _size(value: Value, limit: int) -> Fraction:
    return Fraction(sum(abs(c) * limit ** len(monomial) for monomial, c in _summands(value)))


def _grain(value: Value) -> int:
    """On whole rows, the value is a multiple of one over this."""
    return lcm(*(c.denominator for _, c in _summands(value)))


def _largest(ratio: Ratio, limit: int) -> Fraction:
    top, bottom = ratio
    return _size(top, limit) * (_grain(bottom) if isinstance(bottom, Term) else 1 / Fraction(bottom))


def _least_gap(ratio: Ratio, limit: int) -> Fraction:
    return 1 / (_grain(ratio[0]) * _size(ratio[1], limit))


@cache
def _float_limit(ratio: Ratio) -> int:
    """Up to which entry a float holds the value exactly, or 0."""
    if isinstance(ratio[1], Term):
        return 0
    value = ratio[0] * (1 / Fraction(ratio[1]))
    if not isinstance(value, Term):
        return _LIMITS[0] if abs(value) < _HUGE and Fraction(float(value)) == value else 0
    if (grain := _grain(value)).bit_count() > 1 or grain > _HUGE:
        return 0
    return next((limit for limit in _LIMITS if _size(value, limit) * grain <= _PRECISION), 0)


def _in_floats(step: str, ratio: Ratio, *operands: Computed) -> Computed:
    in_range = next((k for k in _LIMITS if _largest(ratio, k) < _HUGE), 0)
    limit = min(in_range, *(x.limit for x in operands))
    if not any(x.step for x in operands) and _float_limit(ratio):
        return _computed(ratio, float, min(limit, _float_limit(ratio)))
    return _computed(ratio, float, limit, step, *operands)


@cache
def result(step: str, ratio: Ratio, x: Computed, y: Computed) -> Computed:
    """x step y, whose exact value is the ratio. The step is + - * / or, for a factor of a power, **."""
    kinds = x.kind, y.kind
    if float not in kinds and (step != "/" or Fraction in kinds):
        return exact(ratio, Fraction if Fraction in kinds else int)
    x, y = (z if z.kind is float else _in_floats("float", z.ratio, z) for z in (x, y))
    if step == "+" and x is exact((0, 1), float):  # as `sum` begins
        return y
    return _in_floats(step, ratio, x, y)


@cache
def negative(x: Computed) -> Computed:
    top, bottom = x.ratio
    return _computed((-top, bottom), x.kind, x.limit, *(("negative", x) if x.step else ()))


@cache
def _error(x: Computed, limit: int) -> Fraction:
    """A bound on the distance between Python's float and the exact value."""
    if not x.step:
        return Fraction(0)
    y, z = x.operands[0], x.operands[-1]
    e, f, largest = _error(y, limit), _error(z, limit), _largest(x.ratio, limit)
    if x.step in ("float", "negative"):
        carried = e
    elif x.step in ("+", "-"):
        carried = e + f
    elif x.step == "/":
        divisor = _least_gap(z.ratio, limit) - f
        carried = (e + largest * f) / divisor if divisor > 0 else _HUGE
    else:
        carried = e * _largest(z.ratio, limit) + f * _largest(y.ratio, limit) + e * f
    if max(e, f) >= _HUGE:
        return _HUGE
    return carried + _ERROR * (largest + carried) + _UNDERFLOW


def difference(x: Computed, y: Computed) -> Ratio:
    (a, b), (c, d) = x.ratio, y.ratio
    return (a - c, b) if b is d else (a * d - c * b, b * d)


def _vanishes(value: Value) -> Truth:
    return every([value >= 0, value <= 0])


def tie(x: Computed, y: Computed) -> Truth:
    return _vanishes(difference(x, y)[0])


def _is_nearest(x: Computed) -> bool:
    """Whether Python's value is the float nearest to the exact one."""
    if x.step == "negative":
        return _is_nearest(x.operands[0])
    return x.step != "**" and not any(y.step for y in x.operands) if x.step else _float_limit(x.ratio) > 0


@cache
def _stays_zero(x: Computed) -> Truth:
    if not x.step:
        return _vanishes(x.ratio[0])
    if x.step == "-":
        return _stays_tied(*x.operands)
    zeros = [_stays_zero(y) for y in x.operands]
    return every(zeros) if x.step == "+" else zeros[0] if x.step == "/" else some(zeros)


@cache
def _may_be_compensated(x: Computed) -> bool:
    """From three terms on, `sum` can round otherwise than `+` does, and the values cannot tell which ran."""
    is_long_sum = x.step == "+" and x.operands[0].step == "+"
    return _SUM_IS_COMPENSATED and (is_long_sum or any(map(_may_be_compensated, x.operands)))


@cache
def _stays_tied(x: Computed, y: Computed) -> Truth:
    """A condition under which the two are equal, both exactly and as Python computes them."""
    if _may_be_compensated(x) or _may_be_compensated(y):
        alike: Truth = False
    elif x is y or not (x.step or y.step) or (_is_nearest(x) and _is_nearest(y)):
        return tie(x, y)
    else:
        alike = x.step == y.step and every(map(_stays_tied, x.operands, y.operands))
    return some([alike, every([_stays_zero(x), _stays_zero(y)])])


@cache
def hazard(x: Computed, y: Computed) -> tuple[int, Truth]:
    """A limit, and the condition on whole rows up to it without which Python compares the two rightly."""
    limit = min(x.limit, y.limit, *(_float_limit(z.ratio) or z.limit for z in (x, y) if not z.step))
    gap = difference(x, y)
    for k in _LIMITS:
        if k <= limit and _error(x, k) + _error(y, k) < _least_gap(gap, k):
            return k, every([tie(x, y), negate(_stays_tied(x, y))])
    return _LIMITS[-1], True
