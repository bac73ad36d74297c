"""All that a user's lemma or definition can run or read, found from its bytecode without running it."""

import dis
import re
import sys
from collections import ChainMap
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from functools import cached_property, lru_cache, partial
from itertools import chain
from operator import is_
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from fairproof.model.numbers import Golden
from fairproof.model.watching import global_state
from fairproof.model.watching.bytecode import FINALIZER, Scope, deed_at, line_of, place
from fairproof.model.watching.fingerprints import fingerprint
from fairproof.model.watching.global_state import Foreign, Stateful, is_users_code

_HELPERS = ("every", "some", "satisfies", "least", "greatest")  # ours, and made to be called on unknowns
_CONTAINERS = (list, set, dict)


class _Global(NamedTuple):
    label: str
    scope: Scope
    key: str
    containers: list[Any]  # the lists, sets and dicts within its value, which can be many
    others: list[object]  # whatever else in it can change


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
        self.words: set[str] = set()  # in its strings, as "efx" and "1/2"; φ−1 as a number counts as "phi"
        self.kept: str | None = None  # a global that a call has changed, or will change unseen
        self._package, self._caches = _package(function), dict[int, Any]()
        self._globals: dict[tuple[int, str], _Global] = {}
        self._modules: list[tuple[Scope, str, object]] = []  # each may be bound to another later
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
        if kind is cached_property:  # the rest is a lock
            return [thing.func]
        if issubclass(kind, Enum):  # names such as _inverted_ are its caches
            return [kind, thing.value, *(x for name, x in vars(thing).items() if not name.endswith("_"))]
        try:
            if kind is FunctionType and is_users_code(thing.__code__) and not self._is_own(thing):
                raise Foreign(f"the library {_package(thing)}")
            if not issubclass(kind, type):
                global_state.parts(kind)  # what a foreign object holds, as a logger does, is its own affair
            return global_state.parts(thing)
        except Foreign as foreign:  # the walk goes on, as the rest can still keep state
            self._foreign.append(foreign)
            return []

    def _use(self, where: str, name: str, scope: Scope, key: str) -> None:
        identity = id(scope.maps[0] if isinstance(scope, ChainMap) else scope), key
        if identity in self._globals:
            return
        self._foreign = []
        found = {id(each): each for each in global_state.contents(scope.get(key), self._parts)}.values()
        self.words.update(*map(_words, found))
        containers = [each for each in found if type(each) in _CONTAINERS]
        others = [x for x in found if type(x) not in (*_CONTAINERS, tuple, frozenset) and self._parts(x)]
        self._globals[identity] = _Global(label := f"{name} ({where})", scope, key, containers, others)
        self._unread += [each for each in found if type(each) is FunctionType and self._is_own(each)]
        if any(isinstance(each, Stateful) for each in self._foreign):
            self.kept = self.kept or f"the iterator {label}"
        if self._foreign:
            raise self._foreign[0]

    def _read(self, code: CodeType, scope: Scope, module: int) -> None:
        if (id(code), module) in self._read_already:
            return
        self._read_already.add((id(code), module))
        for name in {*_HELPERS, "PHI_MINUS_1"}.intersection(code.co_names):
            getattr(sys.modules["fairproof"], name)  # it binds each on first use
        self._note_modules(scope, code.co_names, ())
        steps = _steps(code, id(code))
        for k, step in enumerate(steps):
            where = place(code, line_of(step) or code.co_firstlineno)
            deed = deed_at(steps, k, scope, partial(self._use, where), has_bools=False)
            if deed := FINALIZER if code.co_name == "__del__" else deed:
                self.doubt = self.doubt or f"{deed} ({where})"
            self.catches |= step.opname == "PUSH_EXC_INFO"
        self.words.update(*map(_words, global_state.contents(code.co_consts, _members)))
        for inner in code.co_consts:
            if isinstance(inner, CodeType):
                self._read(inner, scope, module)

    def _note_modules(self, scope: Scope, names: tuple[str, ...], within: tuple[object, ...]) -> None:
        for name in names:
            if type(module := scope.get(name)) is ModuleType and module not in within:
                self._modules.append((scope, name, module))
                self._note_modules(vars(module), names, (*within, module))

    def _snapshot(self) -> list[tuple[list[object], list[int]]]:
        """For each global, the objects that it holds directly or not, and how many each holder has."""
        states, self._foreign = [], []
        for _, scope, key, containers, others in self._globals.values():
            holders = [*containers, *(x.values() for x in containers if type(x) is dict)]
            holders += map(self._parts, others)
            states.append(([scope.get(key), *chain.from_iterable(holders)], [*map(len, holders)]))
        return states

    def change(self) -> str | None:
        """A global that has changed since this was last asked."""
        before, self._state = self._state, self._snapshot()
        for each, old, new in zip(self._globals.values(), before, self._state, strict=True):
            if old[1] != new[1] or not all(map(is_, old[0], new[0])):
                return each.label
        return next((name for scope, name, module in self._modules if scope.get(name) is not module), None)

    @contextmanager
    def calling(self) -> Iterator[None]:
        for cache in self._caches.values():
            cache.cache_clear()
        try:
            yield
        finally:
            changed = self.change()
            self.kept = self.kept or changed

    def fingerprints(self) -> Iterator[tuple[str, str]]:
        """The label and a digest of each global that it reads."""
        for label, scope, key, *_ in self._globals.values():
            if key in scope:
                yield label, fingerprint(scope[key], self._parts)


def _members(constant: Any) -> list[object]:
    return list(constant) if type(constant) in (tuple, frozenset) else []


def _words(thing: object) -> list[str]:
    if type(thing) is str:
        return [word.strip() for word in re.split("[,:]", thing.lower())]
    return ["phi"] if type(thing) is Golden else []


def _is_a_helper(function: FunctionType) -> bool:
    return _package(function) == "fairproof" and function.__name__ in _HELPERS


@lru_cache(1 << 8)
def _latest(function: Any) -> list[Reach]:
    return [Reach(function)]


def reach_of(function: Any) -> Reach:
    """It is found anew once the program has changed anything that the function reads."""
    if (latest := _latest(function))[0].change():
        latest[0] = Reach(function)
    return latest[0]
