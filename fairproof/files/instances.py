"""The shapes that an instance may come in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from fairproof.files.allocations import share_in
from fairproof.files.constraints import constrained
from fairproof.files.labels import key_for, label_of, says_chores, says_costs, spellings
from fairproof.files.limits import require_size
from fairproof.files.notices import notice
from fairproof.files.options import InstanceOptions
from fairproof.files.other_readings import warn_of_words
from fairproof.files.parsing import SEVERAL
from fairproof.files.scopes import ignoring
from fairproof.files.shapes import (
    by_label,
    certificate_field,
    counted,
    entries_of,
    is_integer,
    is_list,
    is_nested,
    listed,
    named,
    unexpected,
)
from fairproof.files.signs import as_chores
from fairproof.files.valuations import (
    names_goods,
    require_monotone,
    require_writable,
    row_from,
    valuation_from,
    value_from,
)
from fairproof.model.instance import Instance
from fairproof.model.numbers import Rational, abridged
from fairproof.model.valuations import Additive, Oracle, Valuation
from fairproof.model.verdicts import InputError

Names = tuple[str, ...] | None


def validated(v: Instance, *, monotone_only: bool) -> Instance:
    """What holds of an instance whatever shape it came in."""
    if not v.valuations:
        raise InputError("there are no agents")
    require_size(v.n, v.m)
    for name in (*(v.agent_names or ()), *(v.good_names or ())):
        if not name.isascii() and any("\ud800" <= letter <= "\udfff" for letter in name):
            raise InputError(f"the name {abridged(name)} is not valid Unicode")
    for i, valuation in enumerate(v):
        place = f"agent {abridged(v.agent_names[i]) if v.agent_names else i}"
        require_writable(valuation, place)
        if monotone_only:
            require_monotone(valuation, place)
    return v


def instance_from(raw: Any, options: InstanceOptions) -> Instance:
    if isinstance(raw, Instance):
        v = replace(
            _oriented(_revalidated(raw), options), chores=bool(raw.chores), first_number=raw.first_number
        )
        return constrained(ignoring(v, raw.ignored), {"weights": raw.weights}, options)
    inner = certificate_field(raw, "instance")
    is_version_1 = inner is not None and raw["format"]["version"] == 1
    raw = raw if inner is None else inner
    key = _key_of_rows(raw, is_version_1=is_version_1) if isinstance(raw, Mapping) else None
    if key is None:
        return _bare(raw, options, exact_names=inner is not None)
    fields = named(raw, "top level")
    v = _bare(fields.pop(key), options, exact_names=inner is not None)
    if costs := key_for("costs", fields):
        notice(f"ignored {abridged(costs)}, as there is also {abridged(key)}")
    v = replace(v, chores=True) if key.lower() == "costs" else v
    return constrained(_as_flagged(v, fields, options), fields, options)


def _as_flagged(v: Instance, fields: Mapping[str, object], options: InstanceOptions) -> Instance:
    """The key "chores" beside the rows is true or false, as in a batch. Anything else is only a hint."""
    if (key := key_for("chores", fields)) is None or (stated := fields[key]) is None:
        return v
    if share_in(stated) == 1:
        return as_chores(v)
    if share_in(stated) == 0 and v.chores:
        raise InputError(f"{key}: found {abridged(stated)}, but the items are read as chores")
    if entries_of(stated) and not v.chores:
        warn_of_words([key], options)
    return v


def _key_of_rows(raw: Mapping[Any, Any], *, is_version_1: bool) -> str | None:
    if (key := key_for("valuations", raw)) and _wraps_valuations(raw, key, in_certificate=is_version_1):
        return key.strip()
    key = None if is_version_1 else key_for("costs", raw)
    return key.strip() if key and any(is_nested(x) or callable(x) for x in entries_of(raw[key])) else None


def _bare(raw: object, options: InstanceOptions, *, exact_names: bool) -> Instance:
    raw = by_label(raw)
    if not isinstance(raw, Mapping) and not is_list(raw):
        raise unexpected(raw, "a row of values for each agent, such as [[3, 1], [2, 2]]")
    if len(raw) > 1 and all(map(_is_instance, entries_of(raw))):
        raise InputError(SEVERAL)
    if isinstance(raw, Mapping):
        require_size(*options.oriented(len(raw), 0))
        rows = named(raw, "agents")
        places = {_place(name, k): row for k, (name, row) in enumerate(rows.items())}
        return _instance(places, tuple(rows), options, exact_names=exact_names)
    if len(raw) and _is_record(raw[0]) and options.names in (None, "long"):
        triples = [_triple(record, f"record {k}") for k, record in enumerate(raw)]
        return as_headed(instance_of_triples(triples, lambda k: f"record {k}", options), [*raw[0]], options)
    require_size(*options.oriented(len(raw), len(raw[0]) if len(raw) and is_list(raw[0]) else 0))
    return _instance({f"agent {i}": row for i, row in enumerate(listed(raw, "", "rows"))}, None, options)


def additive_instance(
    rows: Sequence[tuple[Rational, ...]], row_names: Names, column_names: Names, options: InstanceOptions
) -> Instance:
    if options.transpose:
        rows, row_names, column_names = list(zip(*rows, strict=True)), column_names, row_names
    return Instance(tuple(map(Additive, rows)), row_names or None, column_names or None)


def instance_of_triples(
    triples: Sequence[tuple[str, str, Rational]], place: Callable[[int], str], options: InstanceOptions
) -> Instance:
    """From agent, good, value rows. A pair that is left out is worth 0."""
    if not triples:
        raise InputError("there are no agents")
    by_good: dict[str, list[str]] = {}
    for agent, good, _ in triples:
        by_good.setdefault(good, []).append(agent)
    agents = spellings(by_good.values(), "agent")
    by_agent: dict[str, list[str]] = {}
    for agent, good, _ in triples:
        by_agent.setdefault(agents[agent], []).append(good)
    goods = spellings(by_agent.values(), "good")
    columns = tuple(dict.fromkeys(goods[good] for good in by_good))
    require_size(*options.oriented(len(by_agent), len(columns)))
    values: dict[str, dict[str, Rational]] = {agent: {} for agent in by_agent}
    for k, (agent, good, value) in enumerate(triples):
        row = values[agents[agent]]
        if goods[good] in row:
            raise InputError(f"{place(k)}: a second value of {abridged(good)} for {abridged(agent)}")
        row[goods[good]] = value
    rows = [tuple(row.get(good, 0) for good in columns) for row in values.values()]
    return additive_instance(rows, tuple(values), columns, options)


def as_headed(v: Instance, headers: Sequence[str], options: InstanceOptions) -> Instance:
    """Chores if a header says so. A cost alone may be the price of a good."""
    if any(map(says_chores, headers)):
        return as_chores(v)
    warn_of_words(headers, options)
    return v


def _is_instance(raw: object) -> bool:
    if isinstance(raw, Mapping):
        return any(is_nested(raw.get(key)) for key in ("valuations", "costs"))
    return isinstance(raw, list) and len(raw) > 0 and all(map(is_list, raw))


def _field(key: str) -> str | None:
    return "value" if says_costs(key) else label_of(key)


def _place(name: str, position: int) -> str:
    """Distinct for distinct agents, even where a long name is cut short."""
    return f"agent {name!r}" if abridged(name) == repr(name) else f"agent {position} ({abridged(name)})"


def _is_record(raw: object) -> bool:
    keys = list(raw) if isinstance(raw, Mapping) and len(raw) == 3 else []
    return {_field(str(key)) for key in keys} == {"agent", "good", "value"}


def _triple(record: Any, place: str) -> tuple[str, str, Rational]:
    if not _is_record(record):
        raise InputError(f"{place}: expected the keys agent, good and value, found {abridged(record)}")
    fields = {_field(key): entry for key, entry in named(record, place).items()}
    for name in (fields["agent"], fields["good"]):
        if not (isinstance(name, str) or is_integer(name)) or not str(name).strip():
            raise InputError(f"{place}: {abridged(name)} is not a name")
    return str(fields["agent"]).strip(), str(fields["good"]).strip(), value_from(fields["value"], place)


def _wraps_valuations(raw: Mapping[Any, Any], key: str, *, in_certificate: bool) -> bool:
    """False where "valuations" is an agent's name."""
    if in_certificate and (len(raw) > 1 or key != "valuations"):
        return False
    entries = entries_of(raw[key])
    is_row = bool(entries) and not any(is_nested(x) or callable(x) for x in entries)
    return not (is_row and (in_certificate or len(raw) > 1) and all(map(is_nested, raw.values())))


def _oriented(v: Instance, options: InstanceOptions) -> Instance:
    if not options.transpose:
        return v
    rows = [valuation.values for valuation in v if isinstance(valuation, Additive)]
    if len(rows) < v.n:
        raise InputError("--transpose: only rows of values can be transposed")
    return additive_instance(rows, v.agent_names, v.good_names, options)


def _instance(
    rows: dict[str, Any], agent_names: Names, options: InstanceOptions, *, exact_names: bool = False
) -> Instance:
    """`rows` is keyed by the place that a message would name."""
    if not rows:
        raise InputError("there are no agents")
    rows = {place: by_label(row) for place, row in rows.items()}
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
        entries = {place: named(row, place) for place, row in rows.items()}
        return _with_named_goods(entries if exact_names else _respelled(entries), agent_names, options)
    valuations = _valuations(rows)
    for place, valuation in zip(rows, valuations, strict=True):
        if valuation.goods != valuations[0].goods:
            found = counted(valuation.goods, "good")
            raise InputError(f"{place}: has values for {found}, but {first} for {valuations[0].goods}")
    return _oriented(Instance(valuations, agent_names), options)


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


def _respelled(rows: dict[str, dict[str, object]]) -> dict[str, dict[str, object]]:
    first = spellings(rows.values(), "good")
    if all(name == spelling for name, spelling in first.items()):
        return rows
    return {place: {first[good]: x for good, x in row.items()} for place, row in rows.items()}


def _with_named_goods(
    rows: dict[str, dict[str, object]], agent_names: Names, options: InstanceOptions
) -> Instance:
    goods = tuple(dict.fromkeys(good for row in rows.values() for good in row))
    require_size(*options.oriented(len(rows), len(goods)))

    def values(place: str, row: dict[str, object]) -> tuple[Rational, ...]:
        return row_from([row.get(good, 0) for good in goods], lambda g: f"{place}, good {abridged(goods[g])}")

    return additive_instance([values(*entry) for entry in rows.items()], agent_names, goods, options)


def _revalidated(v: Instance) -> Instance:
    """An Instance built by hand may hold floats, negative values or ragged rows, as a file may."""
    checked = _instance({f"agent {i}": valuation for i, valuation in enumerate(v)}, None, InstanceOptions())
    for kind, names, count in (("agent", v.agent_names, checked.n), ("good", v.good_names, checked.m)):
        usable = {name.strip() for name in names or () if isinstance(name, str)} - {""}
        if names and not len(names) == len(usable) == count:
            raise InputError(
                f"{kind}_names: expected {counted(count, 'distinct name')}, found {abridged(names)}"
            )
    return Instance(checked.valuations, v.agent_names, v.good_names)
