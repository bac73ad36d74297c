"""All that a user's lemma or definition can run or read, found from its bytecode without running it."""

import dis
import hashlib
import sys
from collections import ChainMap
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache, partial
from operator import is_
from types import CodeType, FunctionType
from typing import Any, NamedTuple

from fairproof.model.numbers import Golden
from fairproof.model.watching import global_state
from fairproof.model.watching.bytecode import FINALIZER, Scope, deed_at, line_of, place
from fairproof.model.watching.global_state import Foreign, is_users_code

_HELPERS = ("every", "some", "satisfies", "least", "greatest")  # ours, and made to be called on unknowns
_PLAIN = (type(None), bool, int, float, str, bytes, range, Fraction, Golden)


class _Global(NamedTuple):
    label: str
    scope: Scope
    key: str
    holders: list[object]  # the parts of its value that can change


@lru_cache(1 << 10)
def _steps(code: CodeType, _identity: int) -> list[dis.Instruction]:
    """Code objects that are equal may stand on different lines."""
    return list(dis.get_instructions(code))


def _package(function: Any) -> str:
    return str(function.__globals__.get("__name__")).partition(".")[0]


class Reach:
    """Its functions are those of the user's own files. An installed library is not followed."""

    def __init__(self, function: Any) -> None:
        self.doubt: str | None = None  # the first deed that a proof cannot follow, and its place
        self.catches = False  # whether it has a `try` or a `with`
        self.kept: set[str] = set()  # the globals that a call has changed
        self._package, self._caches = _package(function), dict[int, Any]()
        self._globals: dict[tuple[int, str], _Global] = {}
        self._foreign: list[Foreign] = []
        self._read_already: set[tuple[int, int]] = set()
        self._unread: list[Any] = []
        where = place(function.__code__, function.__code__.co_firstlineno)
        try:
            self._use(where, f"the closure or defaults of {function.__name__}", {"": function}, "")
        except Foreign as foreign:
            self.doubt = f"uses {foreign} ({where})"
        for each in self._unread:
            self._read(each.__code__, ChainMap(each.__globals__, each.__builtins__), id(each.__globals__))
        self._state = self._snapshot()

    def _is_own(self, function: FunctionType) -> bool:
        is_installed = "-packages" in function.__code__.co_filename and _package(function) != self._package
        return is_users_code(function.__code__) and not is_installed

    def _parts(self, thing: Any) -> list[object]:
        kind = type(thing)
        if kind is global_state.CACHE:
            self._caches[id(thing)] = thing
            return [thing.__wrapped__]
        if kind is Golden or (kind is FunctionType and _is_a_helper(thing)):
            return []
        try:
            if kind is FunctionType and is_users_code(thing.__code__) and not self._is_own(thing):
                raise Foreign(f"the library {_package(thing)}")
            return global_state.parts(thing)
        except Foreign as foreign:  # the walk goes on, as the rest can still keep state
            self._foreign[:] = self._foreign or [foreign]
            return []

    def _use(self, where: str, name: str, scope: Scope, key: str) -> None:
        identity = id(scope.maps[0] if isinstance(scope, ChainMap) else scope), key
        if identity in self._globals:
            return
        self._foreign.clear()
        found = global_state.contents(scope.get(key), self._parts)
        found = list({id(each): each for each in found}.values())
        holders = [each for each in found if type(each) not in (tuple, frozenset) and self._parts(each)]
        self._globals[identity] = _Global(f"{name} ({where})", scope, key, holders)
        self._unread += [each for each in found if type(each) is FunctionType and self._is_own(each)]
        if self._foreign:
            raise self._foreign[0]

    def _read(self, code: CodeType, scope: Scope, module: int) -> None:
        if (id(code), module) in self._read_already:
            return
        self._read_already.add((id(code), module))
        for name in {*_HELPERS, "PHI_MINUS_1"}.intersection(code.co_names):
            getattr(sys.modules["fairproof"], name)  # it binds each on first use
        steps = _steps(code, id(code))
        for k, step in enumerate(steps):
            where = place(code, line_of(step) or code.co_firstlineno)
            deed = deed_at(steps, k, scope, partial(self._use, where), has_bools=False)
            if deed := FINALIZER if code.co_name == "__del__" else deed:
                self.doubt = self.doubt or f"{deed} ({where})"
            self.catches |= step.opname == "PUSH_EXC_INFO"
        for inner in code.co_consts:
            if isinstance(inner, CodeType):
                self._read(inner, scope, module)

    def _snapshot(self) -> list[list[object]]:
        states = []
        for _, scope, key, holders in self._globals.values():
            states.append(state := [scope.get(key)])
            for holder in holders:
                state += (*self._parts(holder), None)
        return states

    def changes(self) -> list[str]:
        """The globals that have changed since it was last asked."""
        before, self._state = self._state, self._snapshot()
        return [
            each.label
            for each, old, new in zip(self._globals.values(), before, self._state, strict=True)
            if len(old) != len(new) or not all(map(is_, old, new))
        ]

    def empty_caches(self) -> None:
        for cache in self._caches.values():
            cache.cache_clear()

    @contextmanager
    def calling(self) -> Iterator[None]:
        try:
            yield
        finally:
            self.kept.update(self.changes())

    def _described(self, thing: Any, within: tuple[int, ...] = ()) -> str:
        """The same text in every process."""
        if type(thing) in _PLAIN:
            return hex(thing) if type(thing) is int else repr(thing)
        if id(thing) in within:
            return ""
        if isinstance(thing, CodeType):
            parts: list[object] = [thing.co_code, thing.co_names, thing.co_exceptiontable, thing.co_consts]
        else:
            is_own = type(thing) is FunctionType and self._is_own(thing)
            parts = [*self._parts(thing), thing.__code__ if is_own else None]
        texts = [self._described(part, (*within, id(thing))) for part in parts]
        name = thing.__qualname__ if callable(thing) and hasattr(thing, "__qualname__") else ""
        text = repr([name, *(sorted(texts) if isinstance(thing, set | frozenset) else texts)])
        return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]

    def fingerprint(self) -> dict[str, str]:
        """A digest of each global that it reads, but those that it changes."""
        read = (each for each in self._globals.values() if each.label not in self.kept)
        return {label: self._described(scope.get(key)) for label, scope, key, _ in read}


def _is_a_helper(function: FunctionType) -> bool:
    return _package(function) == "fairproof" and function.__name__ in _HELPERS


@lru_cache(1 << 8)
def _latest(function: Any) -> list[Reach]:
    return [Reach(function)]


def reach_of(function: Any) -> Reach:
    """It is found anew once the program has changed anything that the function reads."""
    if (latest := _latest(function))[0].changes():
        latest[0] = Reach(function)
    return latest[0]
