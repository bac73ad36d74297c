"""What a verdict must say of its instance: chores, weights, and what --ignore-constraints dropped."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

from fairproof.files.writing import Json, number_json
from fairproof.model.instance import Instance
from fairproof.model.numbers import as_integers

IGNORABLE = ("constraints", "weights")


def _fields(v: Instance) -> dict[str, Any]:
    return {field.name: getattr(v, field.name) for field in fields(Instance)}


@dataclass(frozen=True, eq=False)
class Relaxed(Instance):
    """It equals the plain instance, and remembers what was dropped from its source."""

    ignored: tuple[str, ...] = ()

    def __eq__(self, other: object) -> bool:
        return Instance(**_fields(self)) == other

    __hash__ = Instance.__hash__


def ignored_in(v: Instance) -> tuple[str, ...]:
    return v.ignored if isinstance(v, Relaxed) else ()


def ignoring(v: Instance, kinds: Iterable[str]) -> Instance:
    dropped = {*ignored_in(v), *kinds}
    return Relaxed(**_fields(v), ignored=tuple(x for x in IGNORABLE if x in dropped)) if dropped else v


def ignored_note(v: Instance) -> str:
    kinds = " and ".join(ignored_in(v))
    return kinds and f"The {kinds} that came with the instance were ignored."


def scope_json(v: Instance) -> Json:
    weights = [*map(number_json, as_integers(v.weights)[0])] if v.weights else None
    return {"chores": v.chores, "weights": weights, "ignored": list(ignored_in(v))}
