"""Reading lists of properties such as `complete,efx:1/2`."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from fairproof.model.numbers import abridged, parse_factor
from fairproof.model.user_code import require_as_defined
from fairproof.model.verdicts import InputError
from fairproof.properties.base import REGISTRY, Property, Requirement

ALIASES = {"efx0": "efx"}
# Names one letter apart are different notions (EFR, EF2, fPO), so only another word for the same is offered.
_SYNONYMS = {
    **dict.fromkeys(["envyfree", "envyfreeness", "noenvy"], "ef"),
    **dict.fromkeys(["pareto", "paretooptimal", "paretooptimality", "paretoefficient", "pe"], "po"),
    **dict.fromkeys(["nash", "nashwelfare", "maxnash", "nsw", "mnsw"], "mnw"),
    **dict.fromkeys(["proportional", "proportionality"], "prop"),
    **dict.fromkeys(["equitable", "equitability"], "eq"),
    **dict.fromkeys(["maximin", "maximinshare", "maxminshare"], "mms"),
}
_FACTOR_FIRST = re.compile(r"\(?(?P<factor>\d{0,20}[./]?\d{1,20}|(phi|φ)[-−]1)\)?[\s_*-]*(?P<name>[a-z].*)")
_SHORTEST_WORD = 7  # letters; a near miss of a longer name is a slip, and no other notion


def _hint(name: str) -> str:
    if name.isdecimal():
        return "a factor takes a decimal point, as in efx:0.5"
    if match := _FACTOR_FIRST.fullmatch(name):
        notion = REGISTRY.get(ALIASES.get(match["name"], match["name"]))
        if notion and notion.has_factor:
            return f"did you mean {notion.name}:{match['factor']}?"
    bare = re.sub(r"[\s_-]", "", name).replace("plus", "+")
    same = {known: known for known in REGISTRY} | ALIASES | _SYNONYMS
    same |= {f"{known[:-1]}0": known[:-1] for known in REGISTRY if known.endswith("x+") or known == "mxs+"}
    weighted = REGISTRY.get(bare[1:]) if bare.startswith("w") and bare not in same else None
    if weighted and weighted.weights and weighted.has_factor:  # but wPO is weak Pareto optimality
        return f"did you mean {bare[1:]}, with --weights?"
    guesses = [known for known in same if sorted(known) == sorted(bare) and known[0] == bare[0]]
    guesses += get_close_matches(bare, [word for word in same if len(word) >= _SHORTEST_WORD], 1, 0.85)
    if guesses and same[best := bare if bare in same else guesses[0]] in REGISTRY:
        return f"did you mean {same[best]}?"
    return f"choose from {', '.join(REGISTRY)}, or give your own with --define"


def is_defined_for(notion: Property, *, chores: bool, weighted: bool) -> bool:
    return (notion.chores or not chores) and (notion.weights or not weighted)


def _requirement(text: str, place: str, chores: bool, weighted: bool) -> Requirement:
    name, colon, factor = (piece.strip() for piece in text.lower().partition(":"))
    if (notion := REGISTRY.get(ALIASES.get(name, name))) is None:
        raise InputError(f"{place}: unknown property {abridged(name)}; {_hint(name)}")
    if notion.source:
        require_as_defined("notion", notion.name)
        notion.turn[:] = [object()]
    if not is_defined_for(notion, chores=chores, weighted=weighted):
        keyword, setting = (
            ("chores", "chores") if chores and not notion.chores else ("weights", "unequal weights")
        )
        advice = f"; if it is, declare that with fairness(..., {keyword}=True)" if notion.source else ""
        raise InputError(f"{place}: {notion.name} is not defined for {setting}{advice}")
    if not colon:
        return Requirement(notion.name)
    if not notion.has_factor:
        raise InputError(f"{place}: {name} takes no factor")
    if factor == "best":
        raise InputError(f"{place}: {name}:best is for one property in --exists or --conclude of search")
    return Requirement(notion.name, parse_factor(factor, f"{place}: the factor of {name}", chores=chores))


def entries_of(raw: str | Iterable[str | Requirement]) -> list[str]:
    return [entry for entry in (raw.split(",") if isinstance(raw, str) else map(str, raw)) if entry.strip()]


def parse_requirements(
    raw: str | Iterable[str | Requirement], place: str, *, chores: bool = False, weighted: bool = False
) -> tuple[Requirement, ...]:
    """Read a comma-separated list, or a list of its entries.

    >>> [str(requirement) for requirement in parse_requirements("EF1, efx0:0.5", "require")]
    ['ef1', 'efx:1/2']
    """
    found = tuple(dict.fromkeys(_requirement(entry, place, chores, weighted) for entry in entries_of(raw)))
    if not found:
        raise InputError(f"{place}: name at least one property, such as ef1 or efx:1/2")
    names = [requirement.name for requirement in found]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"{place}: {twice} is listed with two factors; keep one")
    return found
