"""Unknown values and conditions, as a user's lemma sees them.

Each acts as a Fraction or a bool would, or raises `Misuse`, which no `except` can swallow. A bare Term would
act otherwise in silence: it has a hash and a repr, and the user may catch its TypeError.
"""

from __future__ import annotations

import math
import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, NoReturn, cast

from fairproof.model import logic
from fairproof.model.logic import Formula, Truth
from fairproof.model.numbers import NUMBER_TYPES
from fairproof.model.terms import Term
from fairproof.model.user_code import ARITHMETIC, Misuse, is_type_test_by_user, refuse_methods, unswallowed
from fairproof.model.watching.bytecode import is_about_to_raise

_NEVER_NUMBERS = (type(None), str, tuple, list)
JOINING = (
    "a definition cannot join conditions; for x > 0 and y > 0, write fairproof.least([x, y]) > 0, "
    "and for either, yield the pair twice"
)
_MOST_TESTS = 5000
_tests: ContextVar[Iterator[int] | None] = ContextVar("tests_left", default=None)  # only in a lemma's code


def shown(x: Any) -> Any:
    """A value or a truth for the user's code. A number is a Fraction, so that dividing it stays exact."""
    kind = type(x)
    if kind is Term:
        return Amount(x)
    return Undecided(x) if isinstance(x, Formula) else Fraction(x) if kind is int else x


def inner(x: Any) -> Any:
    return x.inner if type(x) in (Amount, Undecided) else x


def _operand(x: Any) -> Any:
    if type(x) is Undecided:
        return int(x)
    if type(x) is not Amount and not isinstance(x, NUMBER_TYPES):
        raise Misuse(
            f"it combines a value with a {type(x).__name__}; use ints or Fractions, as in Fraction(1, 2)"
        )
    return inner(x)


class _Opaque:
    __slots__ = ("inner",)

    def __init__(self, inner: Any) -> None:
        self.inner = inner

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("__array"):
            raise Misuse("it gives NumPy a value that may be unknown; use lists")
        raise Misuse(f"it reads the attribute {name} of a value or condition that may be unknown")

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        if is_type_test_by_user():
            raise Misuse("it tests the type of a value or condition; for Fraction(x, 2), write x / 2")
        return type(self)

    def __deepcopy__(self, _memo: object = None) -> Any:
        return self

    __copy__ = __deepcopy__


class Amount(_Opaque):
    __slots__ = ()

    def __add__(self, other: Any) -> Any:
        return shown(self.inner + _operand(other))

    def __sub__(self, other: Any) -> Any:
        return shown(self.inner - _operand(other))

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __mul__(self, other: Any) -> Any:
        return shown(self.inner * _operand(other))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Any) -> Any:
        return other.__rtruediv__(self) if type(other) is Amount else shown(self.inner / _operand(other))

    def __pow__(self, exponent: Any) -> Any:
        if type(exponent) is not int or exponent < 0:
            raise Misuse(
                "a value can only be raised to a power 0, 1, 2, ...; raise both sides to clear roots"
            )
        return shown(self.inner**exponent)

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> Amount:
        return self

    def __abs__(self) -> Any:
        return self if self >= 0 else -self

    def _compared(self, other: Any, test: Callable[[Any, Any], Any]) -> Any:
        if type(other) in _NEVER_NUMBERS:
            return NotImplemented
        if type(other) is float and math.isinf(other):
            return test(0, other)
        return shown(test(self.inner, _operand(other)))

    def __lt__(self, other: Any) -> Any:
        return self._compared(other, operator.lt)

    def __le__(self, other: Any) -> Any:
        return self._compared(other, operator.le)

    def __gt__(self, other: Any) -> Any:
        return self._compared(other, operator.gt)

    def __ge__(self, other: Any) -> Any:
        return self._compared(other, operator.ge)

    def __eq__(self, other: Any) -> Any:
        return self._compared(other, lambda x, y: logic.every([x <= y, x >= y]))

    def __ne__(self, other: Any) -> Any:
        return self._compared(other, lambda x, y: logic.some([x < y, x > y]))

    def __bool__(self) -> bool:
        return bool(self != 0)


class Undecided(_Opaque):
    """Whatever needs it as a bool splits the path."""

    __slots__ = ()

    def __bool__(self) -> bool:
        if (left := _tests.get()) is not None and next(left, None) is None:
            raise Misuse(
                f"it has not ended after {_MOST_TESTS:,} tests of values; does a loop go on at a tie?"
            )
        with unswallowed():
            return bool(self.inner)


@contextmanager
def lemma_code(*, runs: bool = True) -> Iterator[None]:
    """For one call. Its tests are limited: each is remembered, so an endless path would fill the memory."""
    token = _tests.set(iter(range(_MOST_TESTS)) if runs else None)
    try:
        yield
    finally:
        _tests.reset(token)


def is_in_a_lemma() -> bool:
    return _tests.get() is not None


def _on_a_bool(function: Callable[..., Any], *, reflected: bool = False) -> Callable[..., Any]:
    def method(self: Undecided, *others: Any) -> Any:
        return function(*others, bool(self)) if reflected else function(bool(self), *others)

    return method


def _text_for_an_error(refuse: Callable[..., str]) -> Callable[..., str]:
    """The message of an `assert` is also built on paths that no values take."""
    return lambda *given: "?" if is_about_to_raise(sys._getframe(1)) else refuse(*given)


refuse_methods(Amount, ARITHMETIC)
for _name in ("__str__", "__repr__", "__format__"):
    setattr(Amount, _name, _text_for_an_error(vars(Amount)[_name]))
for _name in ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and", "or", "xor"):
    setattr(Undecided, f"__r{_name}__", _on_a_bool(vars(operator)[f"__{_name}__"], reflected=True))
    setattr(Undecided, f"__{_name}__", _on_a_bool(vars(operator)[f"__{_name}__"]))
for _name in ("eq", "ne", "lt", "le", "gt", "ge", "neg", "pos", "abs", "invert", "index"):
    setattr(Undecided, f"__{_name}__", _on_a_bool(vars(operator)[_name]))
for _function in (int, float, hash, str, repr, format, round):
    setattr(Undecided, f"__{_function.__name__}__", _on_a_bool(_function))


def truth_of(condition: Any) -> Truth:
    """Python would take any generator or pair for true, and with it whatever it was meant to say."""
    if type(condition) is Undecided:
        return cast(Formula, condition.inner)
    if (kind := type(condition).__name__) not in ("bool", "bool_"):  # ours, or NumPy's
        if kind == "Condition":
            raise Misuse(JOINING)
        found = {"Amount": "a value", "Fraction": "a value", "int": "an int"}.get(kind, f"a {kind}")
        advice = "; yield from it, or join it with fairproof.every" * (kind in ("generator", "list"))
        raise Misuse(f"expected conditions, such as v[i](A[i]) >= x; found {found}{advice}")
    return bool(condition)


def every(conditions: Iterable[Any]) -> Any:
    """As `all`, but it never stops early, and on unknown values gives one condition without splitting."""
    return shown(logic.every([*map(truth_of, conditions)]))


def some(conditions: Iterable[Any]) -> Any:
    """As `any`, but it never stops early, and on unknown values gives one condition without splitting."""
    return shown(logic.some([*map(truth_of, conditions)]))
