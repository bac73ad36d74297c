"""The shapes that an instance may come in."""

from collections.abc import Mapping
from typing import Any

from fairproof.files.shapes import certificate_field, counted, is_list, is_nested, named
from fairproof.files.valuations import names_goods, require_monotone, valuation_from, value_from
from fairproof.model.instance import Instance
from fairproof.model.numbers import abridged
from fairproof.model.valuations import Additive, Oracle, Valuation
from fairproof.model.verdicts import InputError

_CONSTRAINTS = ("capacity", "capacities", "conflicts")


def instance_from(raw: object, *, ignore_constraints: bool = False, monotone_only: bool = True) -> Instance:
    v = _in_any_shape(raw, ignore_constraints=ignore_constraints)
    if monotone_only:
        for i, valuation in enumerate(v):
            require_monotone(valuation, f"agent {abridged(v.agent_names[i]) if v.agent_names else i}")
    return v


def _in_any_shape(raw: object, *, ignore_constraints: bool) -> Instance:
    if isinstance(raw, Instance):
        return _revalidated(raw)
    inner = certificate_field(raw, "instance")
    raw = raw if inner is None else inner
    if isinstance(raw, Mapping) and _wraps_valuations(raw, in_certificate=inner is not None):
        fields = named(raw, "top level")
        if not ignore_constraints:
            _refuse_constraints(fields)
        raw = fields["valuations"]
    if isinstance(raw, Mapping):
        rows = named(raw, "agents")
        return _instance({f"agent {abridged(name)}": row for name, row in rows.items()}, tuple(rows))
    if is_list(raw):
        return _instance({f"agent {i}": row for i, row in enumerate(raw)}, None)
    raise InputError(
        f"expected a row of values for each agent, such as [[3, 1], [2, 2]], found {abridged(raw)}"
    )


def _wraps_valuations(raw: Mapping[Any, Any], *, in_certificate: bool) -> bool:
    """False where "valuations" is absent, or is an agent's name."""
    if "valuations" not in raw:
        return False
    inner = raw["valuations"]
    entries = list(inner.values() if isinstance(inner, Mapping) else inner) if is_nested(inner) else []
    is_row = bool(entries) and not any(map(is_nested, entries))
    return not (is_row and (in_certificate or len(raw) > 1) and all(map(is_nested, raw.values())))


def _refuse_constraints(fields: dict[str, object]) -> None:
    found = [
        key
        for key, entry in fields.items()
        if key.lower().endswith(_CONSTRAINTS) and entry not in (None, [], {})
    ]
    if found:
        raise InputError(
            f"{', '.join(found)}: capacities and conflicts are outside the model, in which there is one "
            "copy of each good and any bundle is allowed; to use the valuations alone, pass "
            "--ignore-constraints (ignore_constraints=True in Python)"
        )


def _instance(rows: dict[str, Any], agent_names: tuple[str, ...] | None) -> Instance:
    """`rows` is keyed by the place that a message would name."""
    if not rows:
        raise InputError("there are no agents")
    for place, row in rows.items():
        if isinstance(row, str) or not (is_nested(row) or callable(row)):
            raise InputError(f"{place}: expected a row of values, found {abridged(row)}")
        if agent_names and isinstance(row, Mapping) and not names_goods(row):
            raise InputError(f"{place}: valuations that are not rows of values go in a list, without names")
    first = next(iter(rows))
    by_name = names_goods(rows[first])
    for place, row in rows.items():
        if names_goods(row) != by_name:
            naming, other = (first, place) if by_name else (place, first)
            raise InputError(f"{naming}: names her goods, but {other} does not; use one form for all agents")
    if by_name:
        return _with_named_goods({place: named(row, place) for place, row in rows.items()}, agent_names)
    valuations = _valuations(rows)
    for place, valuation in zip(rows, valuations, strict=True):
        if valuation.goods != valuations[0].goods:
            found = counted(valuation.goods, "good")
            raise InputError(f"{place}: has values for {found}, but {first} for {valuations[0].goods}")
    return Instance(valuations, agent_names)


def _valuations(rows: dict[str, Any]) -> tuple[Valuation, ...]:
    """A bare function becomes an oracle on as many goods as another agent's valuation has."""
    sized = {
        place: valuation_from(row, place)
        for place, row in rows.items()
        if isinstance(row, Valuation) or not callable(row)
    }
    if not sized:
        raise InputError(
            f"{next(iter(rows))}: a function does not tell the number of goods; pass Oracle(function, goods)"
        )
    goods = next(iter(sized.values())).goods
    return tuple(sized[place] if place in sized else Oracle(row, goods) for place, row in rows.items())


def _with_named_goods(rows: dict[str, dict[str, object]], agent_names: tuple[str, ...] | None) -> Instance:
    goods = {good: f"good {abridged(good)}" for row in rows.values() for good in row}
    valuations = tuple(
        Additive(tuple(value_from(row.get(good, 0), f"{place}, {column}") for good, column in goods.items()))
        for place, row in rows.items()
    )
    return Instance(valuations, agent_names, tuple(goods) or None)


def _revalidated(v: Instance) -> Instance:
    """An Instance built by hand may hold floats, negative values or ragged rows, as a file may."""
    checked = _instance({f"agent {i}": valuation for i, valuation in enumerate(v)}, None)
    for kind, names, count in (("agent", v.agent_names, checked.n), ("good", v.good_names, checked.m)):
        if names and not len(names) == len(set(names)) == count:
            raise InputError(
                f"{kind}_names: expected {counted(count, 'distinct name')}, found {abridged(names)}"
            )
    return Instance(checked.valuations, v.agent_names, v.good_names)
