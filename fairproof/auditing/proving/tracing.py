"""Tracing the function's bytecode, for what the values cannot see: type(x), x is y, chance, state."""

import dis
import gc
import sys
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from types import CodeType, FrameType
from typing import Any, NamedTuple, NoReturn

from fairproof.auditing.proving import orders
from fairproof.model.watching import bytecode, global_state
from fairproof.model.watching.bytecode import Scope, place
from fairproof.model.watching.global_state import Foreign, is_users_code
from fairproof.model.watching.tracers import traced_by

_SET_MAKERS = ("set", "frozenset", "keys", "items")


class _Reading(NamedTuple):
    deeds: dict[int | None, str]  # by line: what running it would do
    has_sets: bool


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

    def _use(self, where: str, name: str, scope: Scope, key: str) -> None:
        self._remember(scope.get(key), name, where)

    def _read(self, frame: FrameType) -> _Reading:
        code, deeds = frame.f_code, dict[int | None, str]()
        steps, scope = list(dis.get_instructions(code)), ChainMap(frame.f_globals, frame.f_builtins)
        for k, step in enumerate(steps):
            line = bytecode.line_of(step)
            if step.opname in bytecode.NAME_LOADS and step.argval in self._by_chance:
                deed: str | None = left_to_chance(step.argval, self._by_chance)
            else:
                deed = bytecode.deed_at(
                    steps, k, scope, partial(self._use, place(code, line)), has_bools=True
                )
            # Whatever else a rewritten line does may be pytest's doing too.
            if deed and (line not in deeds or deed == bytecode.REWRITTEN):
                deeds[line] = deed
        if code.co_name == "__del__":
            deeds[None] = bytecode.FINALIZER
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
            with traced_by(None):  # `dis` prints constant sets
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
        elif event == "exception" and issubclass(argument[0], bytecode.DOUBTFUL_ERRORS):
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
        with traced_by(None):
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
