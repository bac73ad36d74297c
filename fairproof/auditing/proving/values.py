"""The values that the function receives. What is not exact arithmetic or a comparison ends the proof."""

import fractions
import math
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NoReturn, Protocol

from fairproof.auditing.proving.rounding import Computed, difference, exact, negative, result
from fairproof.model.logic import Truth
from fairproof.model.numbers import plain
from fairproof.model.terms import Value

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

    def constant(self, number: float) -> Fraction:
        """What a float in the function's arithmetic stands for."""

    def note_rounding(self, limit: int) -> None:
        """On ints, Python would compute this step in floats; `limit` is that of its result."""

    def compare_rounded(self, x: Computed, y: Computed) -> None:
        """On ints, Python may have rounded a side of the next test."""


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

    __slots__ = ("computed", "path")

    def __init__(self, path: Path, computed: Computed) -> None:
        _PATH.__set__(self, path)
        _COMPUTED.__set__(self, computed)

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
        return Real(_path(self), negative(_computed(self)))

    def __abs__(self) -> "Real":
        return self if self >= 0 else -self

    def __add__(self, other: Any) -> Any:
        return other if _is_infinite(other) else _combined(self, "+", self, other)

    def __radd__(self, other: Any) -> Any:
        return other if _is_infinite(other) else _combined(self, "+", other, self)

    def __sub__(self, other: Any) -> Any:
        return -other if _is_infinite(other) else _combined(self, "-", self, other)

    def __rsub__(self, other: Any) -> Any:
        return other if _is_infinite(other) else _combined(self, "-", other, self)

    def __mul__(self, other: Any) -> "Real":
        return _combined(self, "*", self, other)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Real":
        return _combined(self, "/", self, other)

    def __rtruediv__(self, other: Any) -> "Real":
        return _combined(self, "/", other, self)

    def __pow__(self, exponent: Any, modulus: Any = None) -> "Real":
        if type(exponent) is not int or not 0 <= exponent <= _LARGEST_EXPONENT or modulus is not None:
            _path(self).refuse(f"takes a power other than 0, 1, ..., {_LARGEST_EXPONENT} of a value")
        power = self if exponent else Real(_path(self), exact((1, 1), _computed(self).kind))
        for _ in range(exponent - 1):
            power = _combined(self, "**", power, self)
        return power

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
_PATH, _COMPUTED = vars(Real)["path"], vars(Real)["computed"]
_path: Callable[[Real], Path] = _PATH.__get__
_computed: Callable[[Real], Computed] = _COMPUTED.__get__


def _refusing(deed: str) -> Callable[..., NoReturn]:
    return lambda x, *_: _path(x).refuse(deed)


for _deed, _methods in _REFUSED.items():
    for _method in _methods.split():
        setattr(Real, f"__{_method}__", _refusing(_deed))


def _operand(path: Path, other: Any) -> Computed:
    kind = type(other)
    if kind is Real:
        return _computed(other)
    if kind in (int, bool, Fraction):
        return exact((plain(other), 1), Fraction if kind is Fraction else int)
    if kind is not float:
        path.refuse(f"combines a value with an object of type {kind.__name__}")
    return exact((plain(path.constant(other)), 1), float)


def _combined(value: Real, step: str, left: Any, right: Any) -> Real:
    path = _path(value)
    x, y = _operand(path, left), _operand(path, right)
    (a, b), (c, d) = x.ratio, y.ratio
    if step == "+":
        ratio = (a + c, b) if b is d else (a * d + c * b, b * d)
    elif step == "-":
        ratio = difference(x, y)
    elif step != "/":
        ratio = a * c, b * d
    elif Real(path, y) > 0:
        ratio = a * d, b * c
    elif Real(path, y) < 0:
        ratio = -a * d, -b * c
    else:
        raise ZeroDivisionError("division by zero")
    if (computed := result(step, ratio, x, y)).kind is float:
        path.note_rounding(computed.limit)
    return Real(path, computed)


def _compared(value: Real, other: Any, test: Callable[[Value, Value], Truth]) -> Any:
    if type(other) in _NEVER_NUMBERS:
        return NotImplemented
    if _is_infinite(other):
        return test(0, other)
    path = _path(value)
    x, y = _computed(value), _operand(path, other)
    if x.step or y.step:
        path.compare_rounded(x, y)
    elif x.kind is float and y.kind is Fraction:  # a listed 0.1 is more than Fraction(1, 10)
        path.note_rounding(x.limit)
    return path.ask(test(difference(x, y)[0], 0))
