"""What a source says beside its values: entitlements are read, and constraints that bind are refused."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fairproof.files.notices import notice
from fairproof.files.options import InstanceOptions
from fairproof.files.scopes import ignoring
from fairproof.files.shapes import by_label, counted, entries_of, is_nested
from fairproof.files.weights import parse_weights
from fairproof.model.instance import Instance
from fairproof.model.numbers import Rational, parse_rational
from fairproof.model.verdicts import InputError

CONSTRAINTS = ("capacity", "capacities", "conflicts", "entitlements", "weights")
SINGULARS = {"weight": "weights", "entitlement": "entitlements"}
_WEIGHTS = re.compile(r"(agents?[ _])?(weights|entitlements)", re.IGNORECASE)
_PER_AGENT = re.compile(r"(agent|student|player)s?[ _]?(capacity|capacities|target_weights)")
_KEEPING_WEIGHTS = "only certify takes them again, with --weights"


def outside_the_model(place: str) -> InputError:
    return InputError(
        f"{place}: capacities and conflicts are outside the model, in which there is one copy of each good "
        "and any bundle is allowed; to use the valuations alone, pass --ignore-constraints, which drops "
        f"any weights too ({_KEEPING_WEIGHTS})"
    )


def constraint_key(header: str, whose: str = "") -> str:
    """The key in JSON for a table's row or column. `whose` is "agent" or "item", if its place tells."""
    words = header.lower()
    if words.startswith(("item", "good", "course", "copies")):
        whose = "item"
    elif words.startswith("agent"):
        whose = "agent"
    if "entitlement" in words:
        return "item_entitlements" if whose == "item" else "entitlements"
    return f"{whose}_{'conflicts' if 'conflict' in words else 'capacities'}"


def constrained(
    v: Instance, fields: Mapping[str, object], options: InstanceOptions, places: Mapping[str, str] = {}
) -> Instance:
    """`fields` has keys such as "agent_capacities". A message names the key, or its entry in `places`."""
    given = {key: entry for key, entry in fields.items() if entry is not None}
    stated = [key for key in given if _are_weights(key, given[key], v.n)]
    binding = [key for key in given if key not in stated and _binds(key.lower(), given[key], v.m)]
    if options.ignore_constraints:
        if options.weights is None and any(_are_unequal(given[key]) for key in stated):
            notice(f"--ignore-constraints dropped the unequal weights too ({_KEEPING_WEIGHTS})")
            v = ignoring(v, ["weights"])
        return ignoring(v, ["constraints"]) if binding else v
    if binding:
        raise outside_the_model(", ".join(places.get(key, key) for key in binding))
    for k, key in enumerate(stated):
        are_ones = not _binds("weights", given[key], v.m)  # in any shape, they say that agents are equal
        v = with_weights(v, None if are_ones else given[key], places.get(key, key), already_set=k > 0)
        if not are_ones:
            warn_of_singular(key, given[key], v)
        elif is_nested(given[key]) and (count := len(entries_of(given[key]))) != v.n:
            found = f"{counted(count, 'weight')} for {counted(v.n, 'agent')}"
            notice(f"{places.get(key, key)}: found {found}; none differs from 1, so the agents count equally")
    if stated and options.weights is not None:
        v = with_weights(v, options.weights, "--weights", already_set=True)
    return v


def warn_of_singular(key: str, entry: object, v: Instance) -> None:
    """With as many goods as agents, a bare "weight" could be each good's, unless it names agents."""
    names_agents = isinstance(by_label(entry), Mapping) and v.agent_names != v.good_names
    if key.lower() in SINGULARS and v.n == v.m and not names_agents:
        notice(
            f"{key!r} is read as the agents' entitlements, though there are as many {v.item}s as agents; "
            "if that is meant, call it 'weights', and otherwise remove it"
        )


def with_weights(v: Instance, raw: object, place: str, *, already_set: bool) -> Instance:
    weights = parse_weights(raw, v.n, v.agent_names, place)
    if already_set and weights != v.weights:
        raise InputError(f"{place}: contradicts the weights that the instance already has")
    return replace(v, weights=weights)


def _are_weights(key: str, entry: object, agents: int) -> bool:
    """A key in the singular may mean anything, unless it has an entry for each agent."""
    is_singular = _WEIGHTS.fullmatch(f"{key}s") and len(entries_of(entry)) == agents
    return bool(is_singular or _WEIGHTS.fullmatch(key))


def _are_unequal(weights: object) -> bool:
    """They may be malformed, as they are not used."""
    entries = weights.split(",") if isinstance(weights, str) else entries_of(by_label(weights))
    texts = filter(None, (str(x).strip() for x in entries))
    return len({x if (amount := _amount(x)) < 0 else amount for x in texts}) > 1


def _binds(key: str, entry: Any, goods: int) -> bool:
    if not key.endswith(CONSTRAINTS):
        return False
    entries = entries_of(entry) if is_nested(entry) else [entry]
    if key.endswith("conflicts"):
        return not all((is_nested(x) or isinstance(x, str)) and len(x) == 0 for x in entries)
    if _PER_AGENT.fullmatch(key):
        return any(_amount(x) < goods for x in entries)
    one_is_plain = key.startswith(("item", "good")) or "capacit" not in key
    return not all(one_is_plain and _amount(x) == 1 for x in entries)


def _amount(entry: object) -> Rational | float:
    """-1, which binds, for what is not a number."""
    if isinstance(entry, float) and entry == math.inf:
        return entry
    try:
        return parse_rational(entry, "capacity")
    except InputError:
        return -1
