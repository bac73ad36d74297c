"""Noticing reliance on hashes and addresses, which differ from one process to the next.

Any function written in C can walk through a set, so reading the user's code is not enough: the built-in
types themselves are made to report. That cannot be undone, and is only for a process that explores paths.
"""

import builtins
import ctypes
import dataclasses
import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from types import FunctionType, GeneratorType
from typing import Any

from fairproof.model.logic import Formula
from fairproof.model.verdicts import Fault
from fairproof.model.watching.global_state import STAND_IN, is_users_code

_IMMUTABLE, _FLAGS_OFFSET = 1 << 8, 21 * ctypes.sizeof(ctypes.c_void_p)  # tp_flags, in CPython's object.h
_NUMBER_HASHES = (int.__hash__, float.__hash__, Fraction.__hash__)
_REMOVALS = (
    *("remove", "discard", "difference", "intersection", "symmetric_difference"),
    *("difference_update", "intersection_update", "symmetric_difference_update"),
    *(f"__{side}{name}__" for side in ("", "r", "i") for name in ("sub", "and", "xor")),
)
_SET_ITER, _FROZENSET_ITER = set.__iter__, frozenset.__iter__


def _members(thing: Any) -> list[Any]:
    """Empty unless it is a set. Unlike isinstance, this asks nothing of an unknown value."""
    if issubclass(type(thing), set):
        return list(_SET_ITER(thing))
    return list(_FROZENSET_ITER(thing)) if issubclass(type(thing), frozenset) else []


def _has_fixed_hash(thing: Any) -> bool:
    method: Any = type(thing).__hash__
    if method in _NUMBER_HASHES:
        return bool(thing == thing)  # NaN is hashed by its address
    if method is tuple.__hash__ or method is frozenset.__hash__:
        return all(map(_has_fixed_hash, thing if method is tuple.__hash__ else _members(thing)))
    if type(method) is not FunctionType:
        return False
    if method.__code__.co_qualname.startswith("__create_fn__."):
        hashed = (f for f in dataclasses.fields(thing) if (f.compare if f.hash is None else f.hash))
        return all(_has_fixed_hash(getattr(thing, f.name)) for f in hashed)
    return is_users_code(method.__code__)  # which may call neither hash nor id


def can_vary(thing: object) -> bool:
    """Whether it is a set whose members can come in another order in another process."""
    members = _members(thing)
    if len(members) < 2 or any(issubclass(type(x), Formula) for x in members):  # those are the prover's own
        return False
    return not all(map(_has_fixed_hash, members))


def _is_totally_ordered(thing: Any) -> bool:
    if type(thing) is tuple:
        return all(map(_is_totally_ordered, thing))
    return type(thing) in (str, bytes, int, Fraction)


class Listener:
    """`alarm` is told what the running code has just done."""

    def __init__(self, alarm: Callable[[str], None]) -> None:
        self.alarm = alarm
        # A string that has left a set may have displaced its numbers, and those of every copy.
        self._has_unmixed = False
        self._thinned: dict[int, object] = {}

    def walk(self, thing: object) -> None:
        is_displaced = self._has_unmixed or id(thing) in self._thinned
        if can_vary(thing) or (is_displaced and len(_members(thing)) > 1):
            self.alarm("goes through a set whose order can vary")

    def unmix(self) -> None:
        self._has_unmixed = True

    def remove(self, *operands: object) -> None:
        for operand in operands:
            if False in (fixed := set(map(_has_fixed_hash, _members(operand)))):
                self._thinned[id(operand)] = operand
                if True in fixed:
                    self.unmix()

    def subtract(self, left: object, right: object) -> None:
        """`set(owners) - {None}` is built anew if it is small, and the ints 0 to 7 never share a slot."""
        members = _members(left)
        is_anew = len(members) // 4 <= len(_members(right)) > 0
        if not (is_anew and all(type(x) is int and 0 <= x < 8 for x in filter(_has_fixed_hash, members))):
            self.remove(left)


_listeners: list[Listener] = []


def _reporting(original: Any, report: Callable[..., object]) -> Any:
    def stand_in(*arguments: Any, **keywords: Any) -> Any:
        if _listeners and (tracer := sys.gettrace()):  # our own work is not traced
            sys.settrace(None)
            try:
                report(_listeners[-1], *arguments)
            finally:
                sys.settrace(tracer)
        return original(*arguments, **keywords)

    setattr(stand_in, STAND_IN, True)
    return stand_in


def _ignoring_order(original: Any) -> Any:
    """`sorted`, `min` and `max` hide a set's order if no two members can tie."""

    def stand_in(*arguments: Any, **keywords: Any) -> Any:
        if len(arguments) == 1 and type(arguments[0]) in (set, frozenset):
            members = _members(arguments[0])
            is_hidden = keywords.get("key") is None and all(map(_is_totally_ordered, members))
            arguments = (members if is_hidden else iter(arguments[0]),)
        return original(*arguments, **keywords)

    setattr(stand_in, STAND_IN, True)
    return staticmethod(stand_in)  # in a class, it must not become a method


def _replace(kind: type, name: str, method: object) -> None:
    flags = ctypes.c_ulong.from_address(id(kind) + _FLAGS_OFFSET)
    if flags.value != kind.__flags__:
        raise Fault("--prove cannot watch the sets of this build of Python")
    flags.value &= ~_IMMUTABLE
    gc.get_referents(vars(kind))[0][name] = method  # from Python 3.12, setattr misses this dict
    setattr(kind, name, method)  # which refreshes the slots that C code calls
    flags.value |= _IMMUTABLE


@cache
def _install() -> None:
    def watch(kind: type, name: str, report: Callable[..., object]) -> None:
        if name in vars(kind):
            _replace(kind, name, _reporting(vars(kind)[name], report))

    for kind in (set, frozenset):
        watch(kind, "__iter__", Listener.walk)
        watch(kind, "pop", lambda listener, thing: (listener.walk(thing), listener.remove(thing)))
        for name in _REMOVALS:
            watch(kind, name, Listener.subtract if name == "__sub__" else Listener.remove)
    for nameless in (object, FunctionType, GeneratorType):
        watch(nameless, "__repr__", lambda listener, _: listener.alarm("turns an address into text"))
    fromkeys = _reporting(vars(dict)["fromkeys"], lambda listener, _, keys=(), *__: listener.walk(keys))
    _replace(dict, "fromkeys", classmethod(fromkeys))  # it reads a set's table directly
    for name in ("sorted", "min", "max"):
        setattr(builtins, name, _ignoring_order(getattr(builtins, name)))


@contextmanager
def listening(listener: Listener, tracer: Any) -> Iterator[None]:
    """Within the block, code is traced, and the listener hears of what it does with sets."""
    _install()
    _listeners.append(listener)
    sys.settrace(tracer)
    try:
        yield
    finally:
        sys.settrace(None)
        _listeners.pop()


@cache
def hears_every_walk() -> bool:
    """False where `list` and its kin read a set's table directly, as from Python 3.13."""
    walks: list[Callable[[Any], object]] = [list, tuple, "".join, lambda s: [*s], iter]
    walks += [lambda s: s.pop(), lambda s: dict.fromkeys(s)]
    heard: list[str] = []
    for walk in walks:
        with listening(Listener(heard.append), lambda *_: None):
            walk({"a", "b"})
    return len(heard) == len(walks)
