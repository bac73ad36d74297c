"""Tracing the function's bytecode, for what the values cannot see: type(x), x is y, chance, state."""

import dis
import gc
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any, NamedTuple, NoReturn

from fairproof.auditing.proving import global_state, orders
from fairproof.auditing.proving.global_state import Foreign, is_users_code

ATTRIBUTE_LOADS = ("LOAD_ATTR", "LOAD_METHOD")
_NAME_LOADS = ("LOAD_GLOBAL", "LOAD_NAME", *ATTRIBUTE_LOADS)
_SET_MAKERS = ("set", "frozenset", "keys", "items")
_HARMLESS_SPECIALS = ("__getitem__", "__setitem__", "__contains__", "__len__", "__init__", "__name__")
_INTROSPECTION = ("__", "gi_frame", "gi_code", "cr_frame", "ag_frame", "tb_frame")
# What `is` may test for. From Python 3.14, `all(x for ...)` itself tests that `all` is the built-in.
_SINGLETONS = ("None", "True", "False")
_INLINED = ("tuple", "list", "set", "frozenset", repr(all), repr(any))
_NEVER_A_VALUE = {"LOAD_CONST": _SINGLETONS, "LOAD_COMMON_CONSTANT": (*_SINGLETONS, *_INLINED)}
# Our values, or our deeper stack, could raise these where numbers would not.
_DOUBTFUL_ERRORS = (TypeError, AttributeError, RecursionError, MemoryError)
_PYTEST_GLOBALS = ("@py_builtins", "@pytest_ar")
_REWRITTEN = (
    "has an assert that pytest rewrote; "
    "move the function out of the test file, or run pytest with --assert=plain"
)


class _Reading(NamedTuple):
    deeds: dict[int | None, str]  # by line: what running it would do
    has_sets: bool


def place(code: CodeType, line: int | None) -> str:
    return f"{Path(code.co_filename).name}, line {line}"


def left_to_chance(name: str, by_chance: Mapping[str, str]) -> str:
    return f"depends on {name}, which can vary, as the import {by_chance[name]}"


def current_place() -> str | None:
    """The line of the user's code that is running."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code is not Tracer.call.__code__:
        if is_users_code(frame.f_code):
            return place(frame.f_code, frame.f_lineno)
        frame = frame.f_back
    return None


@contextmanager
def untraced() -> Iterator[None]:
    tracer = sys.gettrace()
    sys.settrace(None)
    try:
        yield
    finally:
        sys.settrace(tracer)


def _deed(step: dis.Instruction, before: dis.Instruction) -> str | None:
    if step.opname in ("STORE_GLOBAL", "DELETE_GLOBAL"):
        return f"keeps state between calls in {step.argval}"
    if step.opname == "IMPORT_NAME":
        is_known = step.argval in global_state.PURE_MODULES - {"builtins", "types"}
        is_shadowed = step.argval in sys.modules and not global_state.is_pure(step.argval)
        return None if is_known and not is_shadowed else f"imports {step.argval} during the call"
    if step.opname == "IS_OP":
        is_plain = before.argrepr in _NEVER_A_VALUE.get(before.opname, ())
        return None if is_plain and not step.is_jump_target else "uses `is`, other than with None or a bool"
    if step.opname in (*ATTRIBUTE_LOADS, "IMPORT_FROM") and step.argval in global_state.IDENTITY_TESTS:
        return f"uses {step.argval}"
    if step.opname in ATTRIBUTE_LOADS and step.argval.startswith(_INTROSPECTION):
        return None if step.argval in _HARMLESS_SPECIALS else f"reads the attribute {step.argval}"
    return None


class Tracer:
    """Calls a function. `refuse(deed, place)` ends the process when it leaves the fragment.

    `by_chance` has the names whose values can differ from one import to the next, each with the cause.
    """

    def __init__(
        self, function: object, by_chance: Mapping[str, str], refuse: Callable[[str, str | None], NoReturn]
    ) -> None:
        self._refuse, self._by_chance = refuse, by_chance
        # Where a walk through a set can go unheard, it is enough that there is a set whose order can vary.
        self._hunts_sets = not orders.hears_every_walk()
        self._sets: list[object] = []  # made in this call
        self._readings: dict[int, _Reading | None] = {}
        self._met: list[CodeType] = []  # kept, so that their ids are not used again
        self._lasting: dict[int, tuple[object, list[object], str, str | None]] = {}
        self.doubt: tuple[str, str | None] | None = None  # of the last call, should it have returned
        code = getattr(function, "__code__", None)
        self.start = place(code, code.co_firstlineno) if code else None
        try:
            self._remember(function, "its closure, defaults or attributes", self.start)
        except Foreign as foreign:
            refuse(f"uses {foreign}", self.start)

    def _remember(self, thing: object, name: str, where: str | None) -> None:
        if id(thing) not in self._lasting:
            found = global_state.contents(thing)
            if self._hunts_sets and any(map(orders.can_vary, found)):
                raise Foreign("a set whose order can vary")
            if not global_state.is_fixed(thing):
                self._lasting[id(thing)] = thing, found, name, where

    def _use_of_global(self, frame: FrameType, steps: Sequence[dis.Instruction], where: str) -> str | None:
        name = steps[0].argval
        thing = frame.f_globals.get(name, frame.f_builtins.get(name))
        rest = (step for step in steps[1:] if step.opname != "EXTENDED_ARG")
        for step in takewhile(lambda step: step.opname in ATTRIBUTE_LOADS, rest):
            if type(thing) is not ModuleType:
                break
            name = f"{name}.{step.argval}"
            if step.argval not in vars(thing) or global_state.is_impure(thing):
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
            if step.opname in _NAME_LOADS and step.argval in _PYTEST_GLOBALS:
                deeds[line] = _REWRITTEN  # whatever else the line does may be pytest's doing too
                continue
            if step.opname in _NAME_LOADS and step.argval in self._by_chance:
                deed: str | None = left_to_chance(step.argval, self._by_chance)
            elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                deed = self._use_of_global(frame, steps[k:], place(code, line))
            else:
                deed = _deed(step, steps[k - 1])
            if deed:
                deeds.setdefault(line, deed)
        if code.co_name == "__del__":
            deeds[None] = "runs a finalizer, at a time that Python chooses"
        if None in deeds:
            self._refuse(deeds[None], place(code, code.co_firstlineno))
        has_sets = any(step.opname == "BUILD_SET" or step.argval in _SET_MAKERS for step in steps)
        return _Reading(deeds, self._hunts_sets and (has_sets or any(map(orders.can_vary, code.co_consts))))

    def _suspect(self, deed: str) -> None:
        self.doubt = self.doubt or (deed, current_place() or self.start)

    def _hunt_sets(self, constants: Sequence[object] = ()) -> None:
        self._sets += [thing for thing in gc.get_objects(0) if type(thing) in (set, frozenset)]
        gc.freeze()  # so that the next look meets only newer objects
        if any(map(orders.can_vary, (*self._sets, *constants))):
            self._suspect("has a set whose order can vary")

    def _on_call(self, frame: FrameType, _event: str, _argument: Any) -> Any:
        key = id(frame.f_code)
        if key not in self._readings:
            with untraced():  # `dis` prints constant sets
                self._readings[key] = self._read(frame) if is_users_code(frame.f_code) else None
            self._met.append(frame.f_code)
        if (reading := self._readings[key]) is None:
            return None
        frame.f_trace_lines = bool(reading.deeds)
        frame.f_trace = self._on_event  # some versions ignore the next line without it
        frame.f_trace_opcodes = reading.has_sets
        return self._on_event

    def _on_event(self, frame: FrameType, event: str, argument: Any) -> Any:
        reading = self._readings[id(frame.f_code)]
        if event == "line" and reading and frame.f_lineno in reading.deeds:
            self._refuse(reading.deeds[frame.f_lineno], place(frame.f_code, frame.f_lineno))
        elif event == "exception" and issubclass(argument[0], _DOUBTFUL_ERRORS):
            deed = f"catches a {argument[0].__name__}, which numbers might not raise"
            self.doubt = self.doubt or (deed, place(frame.f_code, frame.f_lineno))
        elif event in ("opcode", "return") and self._hunts_sets:
            self._hunt_sets(frame.f_code.co_consts)
        return self._on_event

    @contextmanager
    def _young_objects(self) -> Iterator[None]:
        """If sets are hunted, the youngest generation holds just what the block has made."""
        if self._hunts_sets:
            gc.disable()
            gc.freeze()
        yield
        if self._hunts_sets:
            gc.unfreeze()
            gc.enable()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For our own work in the middle of a call. The sets that it makes are not the function's."""
        with untraced():
            if self._hunts_sets:
                self._hunt_sets()
            yield
            if self._hunts_sets:
                gc.freeze()

    def call(self, work: Callable[[], Any]) -> Any:
        self.doubt, self._sets, tracer = None, [], self._on_call
        gc.callbacks.clear()  # Hypothesis leaves one that reads the clock, which would be laid at her door
        with self._young_objects(), orders.listening(orders.Listener(self._suspect), tracer):
            result = work()
            was_watched = sys.gettrace() is tracer  # Python drops a tracer that raises
        if not was_watched:
            self.doubt = "could not be watched to its end", self.start or "its first line"
        for thing, before, name, where in self._lasting.values():
            if not global_state.is_unchanged(thing, before):
                self._refuse(f"keeps state between calls in {name}", where)
        return result
