"""Reading instances and allocations from a path, standard input or Python objects."""

import os
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from fairproof.files.allocations import allocation_from
from fairproof.files.decoding import STANDARD_INPUT, decode, read_bytes
from fairproof.files.instances import instance_from
from fairproof.files.parsing import parse_json
from fairproof.model.allocations import Allocation
from fairproof.model.instance import Instance
from fairproof.model.verdicts import InputError

T = TypeVar("T")


def read_instance(
    source: object,
    *,
    transpose: bool | None = None,
    decimal: str | None = None,
    names: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    ignore_constraints: bool = False,
    monotone_only: bool = True,
) -> Instance:
    """The instance in a JSON file or certificate, on standard input (`-`), or in lists and dicts.

    Decimals are exact, and a good that an agent leaves out is worth 0 to her. Keys beside "valuations" are
    ignored, except that capacities and conflicts are refused unless `ignore_constraints` is set. Bad input
    raises InputError, which names the file, the place and the cause.

    In Python, an agent's entry may also be an `Oracle` or any other Valuation, or a bare function of a
    frozenset of goods if some other entry tells their number. A table or values by size that are not monotone
    are refused, unless `monotone_only` is cleared.

    >>> v = read_instance({"Ann": {"car": 0.3}, "Bob": {"bike": "2/3"}})
    >>> v.good_names, v[0].values
    (('car', 'bike'), (Fraction(3, 10), 0))
    """
    interpret = partial(instance_from, ignore_constraints=ignore_constraints, monotone_only=monotone_only)
    return _read(source, "instance", interpret)


def read_allocation(
    source: object,
    instance: Instance,
    *,
    one_based: bool | None = None,
    layout: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Allocation:
    """An allocation of the instance's goods, from the same kinds of source as `read_instance`.

    Goods go by name or by position, counted from 0. Where bundles go by name, an agent left out gets nothing.

    >>> read_allocation({"Bob": ["car"]}, read_instance({"Ann": {"car": 3}, "Bob": {"car": 1}}))
    (frozenset(), frozenset({0}))
    """
    return _read(source, "allocation", lambda raw: allocation_from(raw, instance))


def _read(source: object, origin: str, interpret: Callable[[object], T]) -> T:
    """Load the source if it is a path, interpret it, and put its name in front of any complaint."""
    try:
        if isinstance(source, str | os.PathLike):
            path = os.fsdecode(source)
            origin = "standard input" if path == STANDARD_INPUT else path
            source = parse_json(decode(read_bytes(path)))
        return interpret(source)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
