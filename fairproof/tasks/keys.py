"""A task's key in the journal: a digest of what it asks, and of the version of its encoding."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache, partial
from importlib.resources import files
from typing import Any, TypeVar

from fairproof.model.deadline import Deadline
from fairproof.model.numbers import Golden
from fairproof.model.user_code import UserCode
from fairproof.symbolic.options import SolverOptions

T = TypeVar("T")

_MEANINGS: dict[Any, Callable[[Any], Any]] = {}
_KINDS: dict[Any, str] = {}


class _Unnamed(Exception):
    """Nothing says what the task means, so its result is not kept."""


def task_kind(name: str, version: int = 1) -> Callable[[T], T]:
    """Name a function or class that tasks are made of. Raise `version` when its results change meaning."""

    def named(thing: T) -> T:
        _KINDS[thing] = f"{name}/{version}"
        return thing

    return named


def identified_by(kind: type, name_of: Callable[[Any], str | None]) -> None:
    """For objects that hold code. A task with one that has no name is not journalled."""
    _MEANINGS[kind] = name_of


task_kind("golden")(Golden)


def digest(thing: Any) -> str:
    return hashlib.sha256(json.dumps(thing).encode()).hexdigest()[:32]


def _plain(thing: Any, spelt: Callable[[str | None], Any]) -> Any:
    """Nested lists that are the same in every process, without deadlines."""
    each = partial(_plain, spelt=spelt)
    if isinstance(thing, Deadline):
        return None
    if type(thing) in _MEANINGS:
        return spelt(_MEANINGS[type(thing)](thing))
    if isinstance(thing, partial):
        return [each(thing.func), each(thing.args), each(thing.keywords)]
    if is_dataclass(thing) and not isinstance(thing, type):
        # A field that was added later is left out at its default, so that the older keys still fit.
        given = (f for f in fields(thing) if not f.kw_only or getattr(thing, f.name) != f.default)
        values = (
            [f.name, each(getattr(thing, f.name))] if f.kw_only else each(getattr(thing, f.name))
            for f in given
        )
        return [spelt(_KINDS.get(type(thing))), *values]
    if isinstance(thing, dict):
        return [each(item) for item in thing.items()]
    if isinstance(thing, set | frozenset):
        return sorted(map(each, thing), key=repr)
    if isinstance(thing, list | tuple):
        return [*map(each, thing)]
    if callable(thing):
        return spelt(_KINDS.get(thing))
    return thing.name if isinstance(thing, Enum) else repr(thing)


def _known(name: str | None) -> str:
    if name is None:
        raise _Unnamed
    return name


@cache
def _released_spellings() -> dict[str, Any]:
    """How fairproof 0.1.0 spelt each name whose meaning is unchanged: as its code's names and fields."""
    return dict(
        json.loads(files("fairproof.tasks").joinpath("released_keys.json").read_text(encoding="utf-8"))
    )


def key_of(task: Any, options: SolverOptions, code: UserCode) -> str | None:
    if not code.is_followed:
        return None
    try:
        users = [*(source.digest for source in code.sources), *code.fingerprints.items()]
        return digest([_plain([options, task], _known), users])
    except _Unnamed:
        return None


def released_key_of(task: Any, options: SolverOptions) -> str | None:
    spellings = _released_spellings()
    try:
        arguments = _plain([options, task], lambda name: spellings[_known(name)])
    except (_Unnamed, KeyError):
        return None
    return digest(["fairproof.tasks.running._solving_as", arguments, []])
