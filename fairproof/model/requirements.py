"""The properties that users can ask for by name, and lists of them such as `complete,efx:1/2`."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

from fairproof.model.numbers import Number, abridged, parse_factor
from fairproof.model.verdicts import InputError

WITHOUT_FACTOR = ("complete", "po")
PROPERTIES = (
    *("complete", "ef", "ef1", "efx", "efx+", "prop", "prop1", "separated"),
    *("mms", "pmms", "gmms", "po", "mnw", "mnw+"),
)


class Requirement(NamedTuple):
    name: str
    factor: Number = 1

    def __str__(self) -> str:
        return self.name if self.factor == 1 else f"{self.name}:{self.factor}"


def _requirement(text: str, place: str) -> Requirement:
    name, colon, factor = (piece.strip() for piece in text.lower().partition(":"))
    if name not in PROPERTIES:
        guesses = get_close_matches(name, PROPERTIES, n=3)
        hint = f"did you mean {' or '.join(guesses)}?" if guesses else f"choose from {', '.join(PROPERTIES)}"
        hint = "a factor takes a decimal point, as in efx:0.5" if name.isdecimal() else hint
        raise InputError(f"{place}: unknown property {abridged(name)}; {hint}")
    if colon and name in WITHOUT_FACTOR:
        raise InputError(f"{place}: {name} takes no factor")
    return Requirement(name, parse_factor(factor, f"{place}: the factor of {name}") if colon else 1)


def parse_requirements(raw: str | Iterable[str | Requirement], place: str) -> tuple[Requirement, ...]:
    """Read a comma-separated list, or a list of its entries.

    >>> [str(requirement) for requirement in parse_requirements("EF1, efx:0.5", "require")]
    ['ef1', 'efx:1/2']
    """
    entries = raw.split(",") if isinstance(raw, str) else [str(entry) for entry in raw]
    found = tuple(dict.fromkeys(_requirement(entry, place) for entry in entries if entry.strip()))
    if not found:
        raise InputError(f"{place}: name at least one property, such as ef1 or efx:1/2")
    names = [requirement.name for requirement in found]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"{place}: {twice} is listed with two factors; keep one")
    return found
