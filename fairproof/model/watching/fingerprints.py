"""A digest of an object and all that it holds, which is the same in every process."""

import hashlib
from collections import deque
from collections.abc import Callable
from enum import Enum
from fractions import Fraction
from types import CodeType, FunctionType
from typing import Any

from fairproof.model.numbers import Golden
from fairproof.model.watching.global_state import is_library

_PLAIN = (type(None), bool, float, complex, str, bytes, range, Fraction, Golden)


def _text(thing: Any) -> str:
    """What it is, without what it holds."""
    kind = type(thing)
    if kind is int:
        return hex(thing)  # a decimal has a limit
    if kind in _PLAIN or issubclass(kind, Enum):
        return repr(thing)
    if kind.__module__ == "numpy" and hasattr(kind, "tolist"):
        return repr(thing.tolist())
    if kind is deque:
        return f"deque {thing.maxlen}"
    if kind is CodeType:
        names = thing.co_names, thing.co_varnames, thing.co_freevars
        return repr((thing.co_code, thing.co_exceptiontable, names))
    is_named = issubclass(kind, type) or kind.__name__.endswith(("function", "method", "descriptor"))
    return f"{kind.__name__} {getattr(thing, '__qualname__', '') if is_named else ''}"


def _order(member: Any) -> str:
    if issubclass(type(member), tuple | frozenset):
        parts = [*map(_order, member)]
        return repr(parts if isinstance(member, tuple) else sorted(parts))
    return repr([_text(member), *map(_text, getattr(member, "__dict__", {}).values())])


def fingerprint(root: object, parts_of: Callable[[Any], list[object]]) -> str:
    digest, numbers = hashlib.sha256(), dict[int, int]()
    queue: list[Any] = [root]
    for thing in queue:
        kind = type(thing)
        if id(thing) in numbers:
            digest.update(f"again {numbers[id(thing)]};".encode())
            continue
        parts = list(thing.co_consts) if isinstance(thing, CodeType) else parts_of(thing)
        if issubclass(kind, set | frozenset):
            parts = [kind, *sorted(kind.__iter__(thing), key=_order)]
        elif kind is FunctionType and not is_library(thing.__code__.co_filename) and parts:
            parts = [*parts, thing.__code__]
        elif parts:  # these have the values of the attributes, and perhaps not their names
            parts = [*parts, *(name for name in getattr(thing, "__dict__", ()) if name[:2] != "__")]
        if parts and kind not in (tuple, frozenset, CodeType):  # Python shares equal constants as it likes
            numbers[id(thing)] = len(numbers)
        digest.update(f"{_text(thing)} {len(parts)};".encode(errors="replace"))
        queue += parts
    return digest.hexdigest()[:16]
