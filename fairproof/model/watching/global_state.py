"""The objects that outlive a call: which of them the function may use, and whether they have changed.

An object is allowed only if it is known to be harmless, or is made of Python code that can be watched.
"""

import functools
import gc
import os
import sys
import sysconfig
import types
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import Any

PURE_MODULES = frozenset(
    {
        *("abc", "bisect", "builtins", "collections", "contextlib", "copy", "dataclasses", "enum"),
        *("fractions", "functools", "heapq", "itertools", "math", "numbers", "operator", "types", "typing"),
        *("reprlib", "annotationlib"),  # from Python 3.13 and 3.14, dataclasses and named tuples use them
    }
)
STAND_IN = "stands_in_for_a_builtin"  # an attribute of what `auditing.proving.orders` puts in place
IDENTITY_TESTS = ("is_", "is_not")  # in `operator`
_IMPURE_BUILTINS = frozenset(
    {
        *("type", "id", "hash", "getattr", "dir", "vars", "globals", "locals", "eval", "exec", "compile"),
        *("open", "input", "breakpoint", "__import__"),
    }
)
_ATOMS = frozenset({type(None), type(...), bool, int, float, str, bytes, range, object, Fraction})
_C_METHODS = (types.MethodDescriptorType, types.WrapperDescriptorType, types.ClassMethodDescriptorType)
# Taken before `orders` replaced them, these would report nothing.
_UNWATCHED_WALKS = ("set.pop", "set.__iter__", "frozenset.__iter__", "dict.fromkeys", "object.__repr__")
_CLASS_CACHES = ("_abc_impl", "_value2member_map_")
CACHE = type(functools.cache(len))
_STANDARD_LIBRARY = os.path.dirname(os.__file__) + os.sep, sysconfig.get_path("stdlib") + os.sep
_FAIRPROOF = str(Path(__file__).parents[2]) + os.sep


class Foreign(Exception):
    """Something whose behaviour cannot be followed. The message names it."""


class Stateful(Foreign):
    """Using it changes it, in a way that cannot be seen from outside."""


def is_library(filename: str) -> bool:
    """Whether the file is Python's or ours. Its code is not watched, so only pure parts may be reached."""
    if filename.startswith((_FAIRPROOF, "<frozen ")):
        return True
    return filename.startswith(_STANDARD_LIBRARY) and "-packages" + os.sep not in filename


def is_users_code(code: types.CodeType) -> bool:
    is_from_dataclass = code.co_qualname.startswith("__create_fn__.")
    return not (is_from_dataclass or is_library(code.co_filename))


def _is_standard(module: str | None) -> bool:
    loaded = sys.modules.get(module or "")
    if file := getattr(loaded, "__file__", None):
        return is_library(file)
    return module in sys.builtin_module_names


def is_pure(module: str | None) -> bool:
    return (module or "").lstrip("_").partition(".")[0] in PURE_MODULES and _is_standard(module)


def is_impure(module: types.ModuleType) -> bool:
    """Whether even its plain data, such as `sys.argv`, can differ from run to run."""
    name = module.__name__
    return name != "fairproof" and _is_standard(name) and not is_pure(name)


def _name(thing: Any) -> str:
    return f"{thing.__module__}.{thing.__name__}".removeprefix("builtins.")


def _parts_of_class(kind: type) -> list[object]:
    if kind is type:
        raise Foreign("type")
    if is_pure(kind.__module__):
        return []
    if _is_standard(kind.__module__) or not kind.__flags__ & (1 << 9):  # not a heap type: written in C
        raise Foreign(_name(kind))
    members = [
        member
        for name, member in vars(kind).items()
        if name not in _CLASS_CACHES and (callable(member) or not name.startswith("__"))
    ]
    return [*kind.__bases__, *members, None if type(kind) is type else type(kind)]


def _parts_of_function(function: types.FunctionType) -> list[object]:
    if STAND_IN in vars(function):
        return []
    if is_library(function.__code__.co_filename) and not is_pure(function.__globals__.get("__name__")):
        raise Foreign(_name(function))
    named = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    cells = gc.get_referents(*(cell for name, cell in named if name != "__classdict__"))  # for annotations
    return [function.__defaults__, *(function.__kwdefaults__ or {}).values(), *cells, vars(function)]


def parts(thing: Any) -> list[object]:
    kind = type(thing)
    if kind in _ATOMS:
        return []
    if issubclass(kind, type):
        return _parts_of_class(thing)
    if kind is types.FunctionType:
        return _parts_of_function(thing)
    if kind in (types.BuiltinFunctionType, *_C_METHODS) and thing.__qualname__ in _UNWATCHED_WALKS:
        raise Foreign(f"{thing.__qualname__} under another name")
    if kind is types.BuiltinFunctionType:
        if thing.__self__ is not None and type(thing.__self__) is not types.ModuleType:
            return [thing.__self__]
        module = thing.__module__
        is_banned = thing.__name__ in (_IMPURE_BUILTINS if module == "builtins" else IDENTITY_TESTS)
        if is_banned or not is_pure(module):
            raise Foreign(thing.__name__)
        return []
    if kind in _C_METHODS:
        if not is_pure(thing.__objclass__.__module__):
            raise Foreign(_name(thing.__objclass__))
        return []
    if kind is types.ModuleType:
        raise Foreign(f"the module {thing.__name__} as an object")
    if kind in (CACHE, bytearray, memoryview) or hasattr(kind, "__next__"):
        raise Stateful(f"an object of type {kind.__name__}, which keeps state between calls")
    if issubclass(kind, dict):  # the collector skips keys that are strings
        return [kind, *dict.keys(thing), *gc.get_referents(thing)]
    getattr(thing, "__dict__", None)  # Python makes it on first use, which would look like a change
    return [kind, *gc.get_referents(thing)]


def contents(root: object, parts_of: Callable[[Any], list[object]] = parts) -> list[object]:
    """All that can be reached from the object, in a fixed order. Raises Foreign if any is not allowed."""
    found, seen = [root], set()
    for thing in found:
        if id(thing) not in seen:
            seen.add(id(thing))
            found += parts_of(thing)
            found.append(None)  # so that moving an entry from one list to the next shows
    return found


def is_fixed(root: object) -> bool:
    """Whether the object needs no second look."""
    if type(root) is types.BuiltinFunctionType or isinstance(root, type):
        return is_pure(root.__module__) and not parts(root)
    return type(root) in _ATOMS or (type(root) is staticmethod and hasattr(root.__func__, STAND_IN))


def is_unchanged(root: object, before: list[object]) -> bool:
    try:
        now = contents(root)
    except Foreign:
        return False
    return list(map(id, now)) == list(map(id, before))
