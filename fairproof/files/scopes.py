"""What a verdict must say of its instance: chores, weights, and what --ignore-constraints dropped."""

from collections.abc import Iterable
from dataclasses import replace

from fairproof.files.writing import Json, number_json
from fairproof.model.instance import Instance
from fairproof.model.numbers import as_integers

IGNORABLE = ("constraints", "weights")


def ignoring(v: Instance, kinds: Iterable[str]) -> Instance:
    dropped = {*v.ignored, *kinds}
    return replace(v, ignored=tuple(x for x in IGNORABLE if x in dropped)) if dropped else v


def ignored_note(v: Instance) -> str:
    kinds = " and ".join(v.ignored)
    return kinds and f"The {kinds} that came with the instance were ignored."


def scope_json(v: Instance) -> Json:
    weights = [*map(number_json, as_integers(v.weights)[0])] if v.weights else None
    return {"chores": v.chores, "weights": weights, "ignored": list(v.ignored)}
