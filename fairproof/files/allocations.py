"""The shapes that an allocation may come in."""

from collections.abc import Mapping
from difflib import get_close_matches

from fairproof.files.shapes import certificate_field, counted, is_integer, is_list, is_nested, listed, named
from fairproof.model.allocations import Allocation, allocation_of
from fairproof.model.instance import Instance
from fairproof.model.numbers import abridged
from fairproof.model.verdicts import InputError


def allocation_from(raw: object, v: Instance) -> Allocation:
    goods = {name: g for g, name in enumerate(v.good_names or ())}
    bundles: list[set[int]] = [set() for _ in v.agents]
    owner: dict[int, int] = {}
    for i, bundle in _bundles_by_agent(_unwrapped(raw, v), v).items():
        place = f"the bundle of {v.agent_name(i)}"
        for entry in bundle if isinstance(bundle, set | frozenset) else listed(bundle, place, "goods"):
            g = _good(entry, goods, v.m, place)
            if g in owner:
                cause = "is listed twice" if owner[g] == i else f"is also given to {v.agent_name(owner[g])}"
                raise InputError(f"{place}: {v.good_name(g)} {cause}")
            owner[g] = i
            bundles[i].add(g)
    return allocation_of(bundles)


def _unwrapped(raw: object, v: Instance) -> object:
    if (inner := certificate_field(raw, "allocation")) is not None:
        return inner
    if not isinstance(raw, Mapping):
        return raw
    names = v.agent_names or ()
    if "allocation" not in raw:
        if "valuations" in raw and "valuations" not in names:
            raise InputError('found "valuations" but no "allocation"')
        return raw
    inner = raw["allocation"]
    is_bundle = "allocation" in names and is_list(inner) and not any(map(is_nested, inner))
    return raw if is_bundle else named(raw, "top level")["allocation"]


def _bundles_by_agent(raw: object, v: Instance) -> dict[int, object]:
    if is_list(raw):
        if len(raw) != v.n:
            raise InputError(f"found {counted(len(raw), 'bundle')} for {counted(v.n, 'agent')}")
        return dict(enumerate(raw))
    if not isinstance(raw, Mapping):
        raise InputError(f"expected a bundle for each agent, such as [[0, 2], [1]], found {abridged(raw)}")
    agents = {v.agent_name(i): i for i in v.agents}
    if not v.agent_names:
        agents |= {str(i): i for i in v.agents}
    bundles: dict[int, object] = {}
    for name, bundle in named(raw, "agents").items():
        if name not in agents:
            raise InputError(f"agents: {_unknown('agent', name, agents)}")
        if agents[name] in bundles:
            raise InputError(f"agents: {v.agent_name(agents[name])} is repeated")
        bundles[agents[name]] = bundle
    return bundles


def _good(entry: object, goods: dict[str, int], m: int, place: str) -> int:
    if isinstance(entry, str) and goods:
        if entry not in goods:
            raise InputError(f"{place}: {_unknown('good', entry, goods)}")
        return goods[entry]
    if not is_integer(entry):
        raise InputError(
            f"{place}: expected a good's {'name' if goods else 'number'}, found {abridged(entry)}"
        )
    if goods.get(str(entry), entry) != entry:
        raise InputError(
            f'{place}: {entry} could be a position or a name; write names in quotes, as "{entry}"'
        )
    if not 0 <= entry < m:
        raise InputError(
            f"{place}: there is no good {entry}; the instance has {counted(m, 'good')}, counted from 0"
        )
    return int(entry)


def _unknown(kind: str, name: str, known: dict[str, int]) -> str:
    hint = "".join(f"; did you mean {abridged(close)}?" for close in get_close_matches(name, known, n=1))
    return f"the instance has no {kind} called {abridged(name)}{hint}"
