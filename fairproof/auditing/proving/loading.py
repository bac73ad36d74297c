"""Importing the function, and finding the names to which the import may have given a value by chance.

Chance is followed by name, from one top-level statement to the next. That errs towards too many names.
"""

import ast
import dis
import sys
import tokenize
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import takewhile
from numbers import Number
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

from fairproof.auditing import child
from fairproof.auditing.programs import Function
from fairproof.auditing.proving import orders
from fairproof.model.watching.bytecode import ATTRIBUTE_LOADS, line_of, place
from fairproof.model.watching.global_state import Foreign, contents, is_users_code
from fairproof.model.watching.tracers import traced_by

_GENERATORS = ("random.", "numpy.random.")
_SEEDINGS = ("seed", "Random", "RandomState", "default_rng")
_SOURCES = (
    *_GENERATORS,
    *("secrets.", "uuid.", "time.", "tempfile.", "glob.", "builtins.hash.", "builtins.id."),
    *(f"datetime.{name}." for name in ("datetime.now", "datetime.utcnow", "datetime.today", "date.today")),
    *(f"{os}.{name}." for os in ("os", "posix") for name in ("urandom", "getpid", "listdir", "scandir")),
)


@cache
def _lines(code: CodeType) -> dict[int | None, list[dis.Instruction]]:
    lines = defaultdict(list)
    for step in dis.get_instructions(code):
        if step.opname not in ("EXTENDED_ARG", "PUSH_NULL"):
            lines[line_of(step)].append(step)
    return lines


def _full_name(thing: Any) -> str:
    if type(thing) is ModuleType:
        return thing.__name__
    with suppress(Exception):  # a proxy can raise anything
        if callable(thing):
            module = getattr(thing, "__module__", None) or type(thing.__self__).__module__
            return f"{module.lstrip('_')}.{thing.__name__}"
    return ""


def _nodes(node: ast.AST) -> Iterator[ast.AST]:
    """Those that can run with the statement: not the bodies of its functions, nor a main block."""
    if isinstance(node, ast.If) and not node.orelse and ast.unparse(node.test) == "__name__ == '__main__'":
        return
    yield node
    for part in ast.iter_child_nodes(node):
        if not (isinstance(node, ast.FunctionDef) and part in node.body):
            yield from _nodes(part)


def _names(node: ast.AST) -> set[str]:
    return {x for field in ("id", "attr", "name", "asname") if type(x := getattr(node, field, None)) is str}


class _Import(orders.Listener):
    def __init__(self, reference: str) -> None:
        super().__init__(self._draw)
        self._package = reference.rpartition(":")[0].removesuffix(".py").rpartition("/")[2].partition(".")[0]
        self._hears_lists = orders.hears_every_walk()
        self._seeded: tuple[str, ...] = ()
        self._draws: dict[CodeType, dict[int, str]] = defaultdict(dict)  # by module and line
        self._bodies: dict[str, list[ast.AST]] = defaultdict(list)  # of functions and classes, by name
        self.scopes: list[dict[str, Any]] = []
        self.by_chance: dict[str, str] = {}

    def _is_own(self, frame: FrameType) -> bool:
        """Installed packages draw numbers for their own ends, unless one of them is under audit."""
        is_audited = str(frame.f_globals.get("__name__")).partition(".")[0] == self._package
        return is_users_code(frame.f_code) and (is_audited or "-packages" not in frame.f_code.co_filename)

    def _draw(self, deed: str) -> None:
        frame: FrameType | None = sys._getframe()
        while frame and (frame.f_code.co_name != "<module>" or frame.f_code.co_filename.startswith("<")):
            if frame.f_code.co_filename.startswith(("<frozen importlib", "<frozen abc")):
                return
            frame = frame.f_back
        if frame and self._is_own(frame):
            where = place(frame.f_code, frame.f_lineno)
            self._draws[frame.f_code].setdefault(frame.f_lineno, f"{deed} in {where}")

    def unmix(self) -> None:
        self._draw("takes members out of a set whose order can vary")

    def _read(self, frame: FrameType, steps: Sequence[dis.Instruction]) -> None:
        name = steps[0].argval
        chain = [step.argval for step in takewhile(lambda s: s.opname in ATTRIBUTE_LOADS, steps[1:])]
        full = ".".join([_full_name(_value(frame, name)), *chain, ""])
        if not full.startswith(_SOURCES):
            return
        given, last = steps[len(chain) + 1 :], full.split(".")[-2]
        is_untouched = not any(self._draws.values())  # else a seed could be chance too
        if is_untouched and last in _SEEDINGS and given and _is_seed(frame, given[0]):
            self._seeded += tuple(g for g in _GENERATORS if last == "seed" and full.startswith(g))
        elif not (is_untouched and full.startswith(self._seeded)) or last in (*_SEEDINGS, "SystemRandom"):
            self._draw(f"uses {'.'.join([name, *chain])}")

    def trace(self, frame: FrameType, event: str, _argument: Any) -> Callable[..., Any] | None:
        if event == "call" and not self._is_own(frame):
            return None
        with traced_by(None):
            if event == "line":
                steps = _lines(frame.f_code)[frame.f_lineno]
                for k, step in enumerate(steps):
                    if step.opname.startswith(("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FAST", "LOAD_DEREF")):
                        self._read(frame, steps[k:])
                if not self._hears_lists and _may_list_a_set(frame, steps):
                    self._draw("may go through a set whose order can vary")
            elif event == "return" and frame.f_code.co_name == "<module>":
                self._spread(frame)
        return self.trace

    def _reach(self, statement: ast.stmt) -> list[ast.AST]:
        """The statement's nodes, and those of the functions that it may call."""
        nodes, seen = list(_nodes(statement)), set[str]()
        for node in nodes:
            if isinstance(node, ast.Name | ast.Attribute):
                nodes += [part for name in _names(node) - seen for part in self._bodies.get(name, ())]
                seen |= _names(node)
        return nodes

    def _spread(self, module: FrameType) -> None:
        draws, scope = self._draws[module.f_code], module.f_globals
        self.scopes.append(scope)
        try:
            with tokenize.open(module.f_code.co_filename) as file:
                statements = ast.parse(file.read()).body
        except (OSError, SyntaxError, ValueError):
            self.by_chance |= {name: cause for cause in draws.values() for name in scope}
            return
        for statement in statements:
            nodes = self._reach(statement) if draws or self.by_chance else []
            first = min([statement.lineno, *(d.lineno for d in getattr(statement, "decorator_list", ()))])
            causes = [cause for line, cause in draws.items() if first <= line <= (statement.end_lineno or 0)]
            causes += [self.by_chance[x] for node in nodes for x in _names(node) if x in self.by_chance]
            for name in _affected(statement, nodes, scope) if causes else ():
                self.by_chance.setdefault(name, causes[0])
            for node in _nodes(statement):
                if isinstance(node, ast.FunctionDef | ast.ClassDef):
                    self._bodies[node.name] += ast.walk(node)


def _value(frame: FrameType, name: Any) -> Any:
    return frame.f_locals.get(name, frame.f_globals.get(name, frame.f_builtins.get(name)))


def _may_list_a_set(frame: FrameType, steps: Sequence[dis.Instruction]) -> bool:
    words = {word for step in steps for word in (step.opname, step.argval) if type(word) is str}
    has_set = words & {"set", "frozenset", "BUILD_SET"} or any(
        orders.can_vary(_value(frame, w)) for w in words
    )
    return bool(has_set and words & {"list", "extend", "join", "LIST_EXTEND"})


def _is_seed(frame: FrameType, step: dis.Instruction) -> bool:
    if step.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
        return type(frame.f_globals.get(step.argval)) is int
    return step.opname in ("LOAD_CONST", "LOAD_SMALL_INT") and step.argval is not None


def _affected(statement: ast.stmt, nodes: Sequence[ast.AST], scope: dict[str, Any]) -> Iterator[str]:
    """The names that the statement binds, and those of the objects that it could change."""
    own = set(_nodes(statement))
    for node in nodes:
        is_read = isinstance(getattr(node, "ctx", None), ast.Load)
        if isinstance(node, ast.Global):
            yield from node.names
        elif not is_read and (node in own or isinstance(node, ast.Attribute)):
            yield from _names(node)
        elif isinstance(node, ast.Name) and _can_change(scope.get(node.id)):
            yield node.id
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            owner = scope.get(node.value.id)
            if _can_change(getattr(owner, "__dict__", {}).get(node.attr)):
                yield node.attr


def _can_change(thing: object) -> bool:
    is_code = isinstance(thing, ModuleType | type | FunctionType | classmethod | staticmethod)
    return not (is_code or isinstance(thing, Number | str | range | None | type(len)))


def _containers(thing: object) -> set[int]:
    with suppress(Foreign):  # then the function may not use it anyway
        return {id(part) for part in contents(thing) if isinstance(part, list | dict | set | deque)}
    return set()


def _with_aliases(by_chance: dict[str, str], scopes: Sequence[dict[str, Any]]) -> dict[str, str]:
    """Adds the names that reach a container which chance may have changed under another name."""
    held = [(name, _containers(x)) for scope in scopes for name, x in scope.items() if name[:2] != "__"]
    causes = {part: by_chance[name] for name, parts in held if name in by_chance for part in parts}
    return {name: causes[part] for name, parts in held for part in parts & causes.keys()} | by_chance


def load(reference: str) -> tuple[Function, dict[str, str]]:
    """The function, and for each name that chance may have set, the cause."""
    watch = _Import(reference)
    with orders.listening(watch, watch.trace):
        function = child.load_function(reference)
    return function, watch.by_chance and _with_aliases(watch.by_chance, watch.scopes)
