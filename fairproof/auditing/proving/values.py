"""The values that the function receives. What is not exact arithmetic or a comparison ends the proof."""

import fractions
import math
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn, Protocol

from fairproof.model.logic import Truth
from fairproof.model.numbers import plain
from fairproof.model.terms import Value

Ratio = tuple[Value, Value]  # the denominator is positive on the current path

_LARGEST_EXPONENT = 16
_NEVER_NUMBERS = (type(None), str, tuple, list)
_FRACTION_OPERATORS = ("forward", "_richcmp", "__eq__")

_REFUSED = {
    "converts a value to a float": "float complex",
    "uses a value as an integer": "int index invert and rand or ror xor rxor lshift rlshift rshift rrshift",
    "rounds a value": "round floor ceil trunc floordiv rfloordiv mod rmod divmod rdivmod",
    "uses a value as an exponent": "rpow",
    "hashes a value": "hash",
    "turns a value into text": "str repr format bytes",
    "sets an attribute of a value": "setattr delattr",
}


class Path(Protocol):
    def ask(self, truth: Truth) -> bool:
        """Which way this path goes at a test."""

    def refuse(self, deed: str) -> NoReturn:
        """End the process, as the function could swallow any exception."""

    def note_rounding(self) -> None:
        """On ints, Python would compute this step in floats."""


def _is_asked_by_a_fraction() -> bool:
    """`Fraction(1, 2) * x` tests the type of x before it leaves the product to x."""
    frame = sys._getframe(2)
    if frame.f_code.co_name == "__instancecheck__" and frame.f_back:
        frame = frame.f_back
    return frame.f_globals is vars(fractions) and frame.f_code.co_name in _FRACTION_OPERATORS


def _is_infinite(x: object) -> bool:
    return type(x) is float and math.isinf(x)


class Real:
    """An unknown number. Even x - x is one: were it an int, a test of its type would go unseen."""

    __slots__ = ("path", "ratio")

    def __init__(self, path: Path, top: Value, bottom: Value = 1) -> None:
        _PATH.__set__(self, path)
        _RATIO.__set__(self, (top, bottom))

    def __getattribute__(self, name: str) -> Any:
        if name == "__deepcopy__":
            return lambda _: self
        if name != "__class__":
            _path(self).refuse(f"reads the attribute {name} of a value")
        if not _is_asked_by_a_fraction():
            _path(self).refuse("tests the type of a value")
        return Real

    def __copy__(self) -> "Real":
        return self

    __pos__ = __copy__

    def __neg__(self) -> "Real":
        top, bottom = _ratio(self)
        return Real(_path(self), -top, bottom)

    def __abs__(self) -> "Real":
        return self if self >= 0 else -self

    def __add__(self, other: Any) -> Any:
        return other if _is_infinite(other) else _combined(self, other, operator.add)

    def __sub__(self, other: Any) -> Any:
        return -other if _is_infinite(other) else _combined(self, other, operator.sub)

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __mul__(self, other: Any) -> "Real":
        (a, b), (c, d) = _ratio(self), _operand(self, other)
        return Real(_path(self), a * c, b * d)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Real":
        return _quotient(_path(self), _ratio(self), _operand(self, other))

    def __rtruediv__(self, other: Any) -> "Real":
        return _quotient(_path(self), _operand(self, other), _ratio(self))

    def __pow__(self, exponent: Any, modulus: Any = None) -> "Real":
        if type(exponent) is not int or not 0 <= exponent <= _LARGEST_EXPONENT or modulus is not None:
            _path(self).refuse(f"takes a power other than 0, 1, ..., {_LARGEST_EXPONENT} of a value")
        top, bottom = _ratio(self)
        return Real(_path(self), top**exponent, bottom**exponent)

    def __lt__(self, other: Any) -> Any:
        return _compared(self, other, operator.lt)

    def __le__(self, other: Any) -> Any:
        return _compared(self, other, operator.le)

    def __gt__(self, other: Any) -> Any:
        return _compared(self, other, operator.gt)

    def __ge__(self, other: Any) -> Any:
        return _compared(self, other, operator.ge)

    def __eq__(self, other: Any) -> Any:
        return NotImplemented if type(other) in _NEVER_NUMBERS else self <= other and self >= other

    def __bool__(self) -> bool:
        return bool(self > 0 or self < 0)


# The slots are reached this way, as `__getattribute__` shows them to nobody.
_PATH, _RATIO = vars(Real)["path"], vars(Real)["ratio"]
_path: Callable[[Real], Path] = _PATH.__get__
_ratio: Callable[[Real], Ratio] = _RATIO.__get__


def _refusing(deed: str) -> Callable[..., NoReturn]:
    return lambda x, *_: _path(x).refuse(deed)


for _deed, _methods in _REFUSED.items():
    for _method in _methods.split():
        setattr(Real, f"__{_method}__", _refusing(_deed))


def _operand(x: Real, other: Any, *, computing: bool = True) -> Ratio:
    kind = type(other)
    if kind is Real:
        return _ratio(other)
    if kind in (int, bool, Fraction):
        return plain(other), 1
    if kind is not float:
        _path(x).refuse(f"combines a value with an object of type {kind.__name__}")
    if not math.isfinite(other) or Fraction(repr(other)) != other:
        _path(x).refuse(f"uses the float {other!r}, which is not exactly that number; use a Fraction")
    if computing:
        _path(x).note_rounding()
    return plain(Fraction(other)), 1


def _combined(x: Real, other: Any, combine: Callable[[Value, Value], Value]) -> Real:
    (a, b), (c, d) = _ratio(x), _operand(x, other)
    return Real(_path(x), combine(a, c), b) if b is d else Real(_path(x), combine(a * d, c * b), b * d)


def _quotient(path: Path, dividend: Ratio, divisor: Ratio) -> Real:
    (a, b), (c, d) = dividend, divisor
    path.note_rounding()
    if path.ask(c > 0):
        return Real(path, a * d, b * c)
    if path.ask(c < 0):
        return Real(path, -a * d, -b * c)
    raise ZeroDivisionError("division by zero")


def _compared(x: Real, other: Any, test: Callable[[Value, Value], Truth]) -> Any:
    if type(other) is Real:
        c, d = _ratio(other)
    elif type(other) in _NEVER_NUMBERS:
        return NotImplemented
    elif _is_infinite(other):
        return test(0, other)
    else:
        c, d = _operand(x, other, computing=False)
    a, b = _ratio(x)
    return _path(x).ask(test(a, c) if b is d else test(a * d, c * b))
