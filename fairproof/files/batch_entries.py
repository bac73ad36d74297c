"""From one entry of a batch to its id, instance and allocation."""

import ast
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from fairproof.files.allocations import could_be_matrix, share_in
from fairproof.files.batches import Entry, is_constraint, role_keys
from fairproof.files.constraints import SINGULARS, warn_of_singular
from fairproof.files.labels import folded, key_for, says_chores, says_costs
from fairproof.files.notices import collected_notices, notice
from fairproof.files.objects import converted
from fairproof.files.parsing import parse_json
from fairproof.files.reading import read_allocation, read_instance
from fairproof.files.shapes import certificate_field, entries_of, is_integer, is_nested, named
from fairproof.model.allocations import Allocation
from fairproof.model.instance import Instance
from fairproof.model.numbers import abridged
from fairproof.model.verdicts import InputError

_KEYS = ("valuations", "costs")
_NOT_A_LITERAL = (ArithmeticError, MemoryError, RecursionError, SyntaxError, TypeError, ValueError)
_GAP = re.compile(r"(?<=[\d.\]e])\s+(?=[-\d\[TF])")  # between the entries of a printed NumPy array
_PRINTED_INSTANCE = re.compile(r"\s*\* \d+ agents:")  # of fairpyx


def _parsed(cell: object, key: str) -> Any:
    """Text is JSON, or what Python or NumPy printed. It is never a file's name, and is never run."""
    if cell is None:
        raise InputError(f"{key}: it is missing")
    if not isinstance(cell, str):
        return cell
    if _PRINTED_INSTANCE.match(cell):
        raise InputError(
            f"{key}: this is a fairpyx Instance as it prints; save its valuations instead, as "
            "{a: {g: instance.agent_item_value(a, g) for g in instance.items} for a in instance.agents}"
        )
    try:
        found = parse_json(cell)
    except InputError as error:
        found = _literal(cell if re.search("[,'\"]", cell) else _GAP.sub(",", cell))
        if found is None:
            raise InputError(f"{key}: {str(error).removeprefix('line 1, ')}") from None
    if not is_nested(found):
        raise InputError(f"{key}: expected a list or an object, found {abridged(cell)}")
    return found


def _literal(text: str) -> object:
    """None unless Python reads the text without losing a key or a digit."""
    with suppress(*_NOT_A_LITERAL), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        tree = ast.parse(text.strip(), mode="eval")
        keys = (node.keys for node in ast.walk(tree) if isinstance(node, ast.Dict))
        floats = (x for x in ast.walk(tree) if isinstance(x, ast.Constant) and isinstance(x.value, float))
        lines = text.strip().encode().splitlines()
        is_exact = all(
            Decimal(lines[x.lineno - 1][x.col_offset : x.end_col_offset].decode()) == Decimal(repr(x.value))
            for x in floats
        )
        if is_exact and all(len({ast.literal_eval(key or "") for key in x}) == len(x) for x in keys):
            return ast.literal_eval(tree)
    return None


def _instance_source(fields: Mapping[str, Any], values: str) -> object:
    """The instance as a JSON file would hold it, with the weights and constraints that stand beside it."""
    rows = _parsed(fields[values], values)
    beside = {
        SINGULARS.get(key.lower(), key): _parsed(x, key) if isinstance(x, str) and x[:1] in "[{(" else x
        for key, x in fields.items()
        if is_constraint(key) and x is not None
    }
    if len(beside) < sum(is_constraint(key) and x is not None for key, x in fields.items()):
        raise InputError("the weights are given twice")
    if isinstance(rows, Instance):
        if beside:
            raise InputError(f"{min(beside)}: an Instance has its own; give rows of values in its place")
        return rows
    is_whole = hasattr(rows, "agent_item_value")  # fairpyx's Instance, whatever its key
    rows = converted(rows) if is_whole else rows
    wrapped = isinstance(rows, Mapping) and (is_whole or folded(values) not in _KEYS) and named(rows, values)
    if wrapped and any(_has_rows(wrapped.get(key_for(word, wrapped) or "")) for word in _KEYS):
        if twice := [key for key in beside if wrapped.get(key, beside[key]) != beside[key]]:
            raise InputError(f"{abridged(twice[0])} differs inside and outside {abridged(values)}")
        return beside | wrapped
    if not _has_rows(rows := converted(rows)):
        raise InputError(f"{values}: expected a row of values for each agent, found {abridged(rows)}")
    if folded(values) == "costs" or says_chores(values):
        return beside | {"costs": rows}
    return beside | {"valuations": rows, **({"costs": None} if fields.get("costs") else {})}  # gets a notice


def _has_rows(raw: object) -> bool:
    return any(is_nested(row) or callable(row) for row in entries_of(raw))


def _looks_like_allocation(label: object) -> bool:
    with suppress(InputError):
        return any(map(is_nested, entries_of(_parsed(label, "id"))))
    return False


def _are_columns(fields: Mapping[str, Any], values: str) -> bool:
    """Whether this is a whole table as pandas writes it by default: each column has a cell for each label."""
    labels = [list(column) if isinstance(column, Mapping) else None for column in fields.values()]
    return all(x and x == labels[0] for x in labels) and all(map(_has_rows, entries_of(fields[values])))


@dataclass(frozen=True)
class EntryReader:
    columns: Sequence[str] | None
    instance_options: Mapping[str, Any]  # keywords of `read_instance`
    layout: str | None
    group_by: str | None
    prefers_matrices: bool = False

    def fields(self, entry: Entry) -> dict[str, Any]:
        if isinstance(raw := entry.content, InputError):
            raise raw
        try:
            raw = parse_json(raw) if isinstance(raw, str) else raw
        except InputError as error:
            raise InputError(str(error).removeprefix("line 1, ")) from None
        if not isinstance(raw, Mapping):
            raise InputError(f'expected an object with "valuations" and "allocation", found {abridged(raw)}')
        return named(raw, "top level")

    def id_in(self, fields: Mapping[str, Any]) -> int | str | None:
        key = key_for(self.columns[2].lower() if self.columns and self.columns[2:] else "id", fields)
        if (found := fields.get(key or "")) is None:
            return None
        if self.columns and self.columns[2:] and _looks_like_allocation(found):
            notice(
                f"{abridged(key)} looks like an allocation, but is taken as the id and is not judged; "
                "to compare algorithms, give each allocation an entry of its own and pass --group-by"
            )
        return int(found) if is_integer(found) else str(found)

    def _group_keys(self, fields: Mapping[str, Any]) -> list[str]:
        return [] if self.group_by is None else [x for x in fields if folded(x) == folded(self.group_by)]

    def group_in(self, fields: Mapping[str, Any]) -> str | None:
        if len(keys := self._group_keys(fields)) > 1:
            raise InputError(f"--group-by: any of {abridged(keys)} could be meant")
        return str(fields[keys[0]]) if keys and fields[keys[0]] is not None else None

    def require_groups(self, entries: Iterable[Entry]) -> None:
        """Refuse a misspelt key before any work is done."""
        keys = None
        for entry in entries if self.group_by is not None else ():
            with suppress(InputError):
                if self._group_keys(fields := self.fields(entry)):
                    return
                keys = keys or list(fields)
        if keys:
            raise InputError(f"--group-by: {abridged(self.group_by)} is not among {abridged(keys)}")

    def _instance_and_bundles(self, fields: dict[str, Any]) -> tuple[Instance, Any]:
        if certificate_field(fields, "instance") is not None:
            return read_instance(fields, **self.instance_options), fields
        values, bundles, _ = role_keys([*fields], self.columns)
        stated = fields.get(key_for("chores", fields) or "") if folded(values) != "chores" else None
        options = dict(self.instance_options)
        options["chores"] |= stated is not None and share_in(stated) == 1
        try:
            v = read_instance(_instance_source(fields, values), **options)
        except InputError as error:
            if not _are_columns(fields, values):
                raise
            raise InputError(f'{error}; if pandas wrote this, use to_json(orient="records")') from None
        if stated is not None and v.chores != (share_in(stated) != 0):
            raise InputError(f"chores: found {abridged(stated)}, but the items are read as {v.item}s")
        for key in fields if v.weights and not options["ignore_constraints"] else ():
            if fields[key] is not None:
                warn_of_singular(key, fields[key], v)
        if says_costs(values) and not v.chores:
            notice(f"{abridged(values)} is read as values of goods; if they are costs, pass --chores")
        return v, _parsed(fields[bundles], bundles)

    def read(self, fields: dict[str, Any]) -> tuple[Instance, Allocation]:
        v, raw = self._instance_and_bundles(fields)
        is_matrix = self.prefers_matrices and could_be_matrix(entries_of(raw), v.m)
        layout = "matrix" if is_matrix else self.layout
        return v, read_allocation(raw, v, one_based=self.instance_options["one_based"], layout=layout)

    def finds_matrices(self, entries: Iterable[Entry]) -> bool:
        """Whether some allocations can only be 0/1 matrices, and none can only be bundles.

        On its own, [[1, 0], [0, 1]] may as well be bundles that give each good twice.
        """
        found = False
        for entry in entries:
            with suppress(InputError), collected_notices():
                v, raw = self._instance_and_bundles(self.fields(entry))
                if not could_be_matrix(rows := entries_of(raw), v.m):
                    return False
                found |= any(len(set(map(share_in, row))) < v.m for row in rows)  # no bundle has repeats
        return found
