"""Watching the function's code as it runs, for what the values cannot see: type(x), x is y, chance, state."""

import dis
import gc
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any, NamedTuple, NoReturn

from fairproof.auditing.proving import surroundings
from fairproof.auditing.proving.surroundings import Foreign

_ATTRIBUTE_LOADS = ("LOAD_ATTR", "LOAD_METHOD")
_HARMLESS_SPECIALS = ("__getitem__", "__setitem__", "__contains__", "__len__", "__init__", "__name__")
_INTROSPECTION = ("__", "gi_frame", "gi_code", "cr_frame", "ag_frame", "tb_frame")
# Our values, or our deeper stack, could raise these where numbers would not.
_DOUBTFUL_ERRORS = (TypeError, AttributeError, RecursionError, MemoryError)


class _Reading(NamedTuple):
    deeds: dict[int | None, str]  # by line: what running it would do
    has_sets: bool


def place(code: CodeType, line: int | None) -> str:
    return f"{Path(code.co_filename).name}, line {line}"


def _is_watched(code: CodeType) -> bool:
    is_from_dataclass = code.co_qualname.startswith("__create_fn__.")
    return not (is_from_dataclass or surroundings.is_library(code.co_filename))


def current_place() -> str | None:
    """The line of the user's code that is running."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code is not Watch.call.__code__:
        if _is_watched(frame.f_code):
            return place(frame.f_code, frame.f_lineno)
        frame = frame.f_back
    return None


@contextmanager
def unwatched() -> Iterator[None]:
    tracer = sys.gettrace()
    sys.settrace(None)
    try:
        yield
    finally:
        sys.settrace(tracer)


def _has_fixed_hash(thing: object) -> bool:
    if type(thing) is tuple or type(thing) is frozenset:
        return all(map(_has_fixed_hash, thing))
    return type(thing) in (int, bool, float)


def _deed(step: dis.Instruction, before: dis.Instruction) -> str | None:
    if step.opname in ("STORE_GLOBAL", "DELETE_GLOBAL"):
        return f"keeps state between calls in {step.argval}"
    if step.opname == "IMPORT_NAME":
        is_known = step.argval in surroundings.PURE_MODULES - {"builtins", "types"}
        is_shadowed = step.argval in sys.modules and not surroundings.is_pure(step.argval)
        return None if is_known and not is_shadowed else f"imports {step.argval} during the call"
    if step.opname == "IS_OP":
        is_plain = before.opname == "LOAD_CONST" and type(before.argval) in (type(None), bool)
        return None if is_plain and not step.is_jump_target else "uses `is`, other than with None or a bool"
    if step.opname in (*_ATTRIBUTE_LOADS, "IMPORT_FROM") and step.argval in surroundings.IDENTITY_TESTS:
        return f"uses {step.argval}"
    if step.opname in _ATTRIBUTE_LOADS and step.argval.startswith(_INTROSPECTION):
        return None if step.argval in _HARMLESS_SPECIALS else f"reads the attribute {step.argval}"
    return None


class Watch:
    """Calls a function. `refuse(deed, place)` ends the process when it leaves the fragment."""

    def __init__(self, function: object, refuse: Callable[[str, str | None], NoReturn]) -> None:
        self._refuse = refuse
        self._readings: dict[int, _Reading | None] = {}
        self._met: list[CodeType] = []  # kept, so that their ids are not used again
        self._lasting: dict[int, tuple[object, list[object], str, str | None]] = {}
        self.doubt: tuple[str, str] | None = None  # of the last call, should it have returned
        code = getattr(function, "__code__", None)
        self.start = place(code, code.co_firstlineno) if code else None
        try:
            self._remember(function, "its closure, defaults or attributes", self.start)
        except Foreign as foreign:
            refuse(f"uses {foreign}", self.start)

    def _remember(self, thing: object, name: str, where: str | None) -> None:
        if id(thing) not in self._lasting:
            found = surroundings.contents(thing)
            if not surroundings.is_fixed(thing):
                self._lasting[id(thing)] = thing, found, name, where

    def _use_of_global(self, frame: FrameType, steps: Sequence[dis.Instruction], where: str) -> str | None:
        name = steps[0].argval
        thing = frame.f_globals.get(name, frame.f_builtins.get(name))
        rest = (step for step in steps[1:] if step.opname != "EXTENDED_ARG")
        for step in takewhile(lambda step: step.opname in _ATTRIBUTE_LOADS, rest):
            if type(thing) is not ModuleType:
                break
            name = f"{name}.{step.argval}"
            if step.argval not in vars(thing) or surroundings.is_impure(thing):
                return f"uses {name}"
            thing = vars(thing)[step.argval]
        try:
            self._remember(thing, name, where)
        except Foreign as foreign:
            return f"uses {name}" if str(foreign) == name else f"uses {name} ({foreign})"
        return None

    def _read(self, frame: FrameType) -> _Reading:
        code, deeds = frame.f_code, dict[int | None, str]()
        steps = list(dis.get_instructions(code))
        for k, step in enumerate(steps):
            line = step.positions.lineno if step.positions else None
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                deed = self._use_of_global(frame, steps[k:], place(code, line))
            else:
                deed = _deed(step, steps[k - 1])
            if deed:
                deeds.setdefault(line, deed)
        if code.co_name == "__del__":
            deeds[None] = "runs a finalizer, at a time that Python chooses"
        if None in deeds:
            self._refuse(deeds[None], place(code, code.co_firstlineno))
        has_sets = any(step.opname == "BUILD_SET" or step.argval in ("set", "frozenset") for step in steps)
        return _Reading(deeds, has_sets)

    def _on_call(self, frame: FrameType, _event: str, _argument: Any) -> Any:
        key = id(frame.f_code)
        if key not in self._readings:
            self._readings[key] = self._read(frame) if _is_watched(frame.f_code) else None
            self._met.append(frame.f_code)
        if (reading := self._readings[key]) is None:
            return None
        frame.f_trace_lines = bool(reading.deeds)
        return self._on_event

    def _on_event(self, frame: FrameType, event: str, argument: Any) -> Any:
        reading = self._readings[id(frame.f_code)]
        if event == "line" and reading and frame.f_lineno in reading.deeds:
            self._refuse(reading.deeds[frame.f_lineno], place(frame.f_code, frame.f_lineno))
        elif event == "exception" and issubclass(argument[0], _DOUBTFUL_ERRORS):
            deed = f"catches a {argument[0].__name__}, which numbers might not raise"
            self.doubt = self.doubt or (deed, place(frame.f_code, frame.f_lineno))
        elif event == "return" and reading and reading.has_sets:
            for name, thing in frame.f_locals.items():
                if type(thing) in (set, frozenset) and not all(map(_has_fixed_hash, thing)):
                    deed = f"keeps other things than numbers in the set {name}, whose order can vary"
                    self._refuse(deed, place(frame.f_code, frame.f_lineno))
        return self._on_event

    def call(self, work: Callable[[], Any]) -> Any:
        self.doubt, tracer = None, self._on_call
        gc.callbacks.clear()  # Hypothesis leaves one that reads the clock, which would be laid at her door
        sys.settrace(tracer)
        try:
            result = work()
        finally:
            was_watched = sys.gettrace() is tracer  # Python drops a tracer that raises
            sys.settrace(None)
        if not was_watched:
            self.doubt = "could not be watched to its end", self.start or "its first line"
        for thing, before, name, where in self._lasting.values():
            if not surroundings.is_unchanged(thing, before):
                self._refuse(f"keeps state between calls in {name}", where)
        return result
