"""From JSON text to lists, dicts and exact numbers."""

import json
from collections import Counter
from decimal import Decimal, InvalidOperation

from fairproof.model.numbers import MAX_DIGITS
from fairproof.model.verdicts import InputError


class JsonObject(dict[str, object]):
    """A dict that remembers its repeated keys, for whoever reads it and knows the place to name."""

    def __init__(self, pairs: list[tuple[str, object]]) -> None:
        super().__init__(pairs)
        self.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]


class _Decimal(Decimal):
    """Shown in messages as it was typed."""

    def __repr__(self) -> str:
        return str(self)


def _decimal(text: str) -> Decimal | str:
    try:
        return _Decimal(text)
    except InvalidOperation:  # an absurd exponent, refused later, where its place is known
        return text


def _integer(text: str) -> int | Decimal:
    return int(text) if len(text) <= MAX_DIGITS else _Decimal(text)


def parse_json(text: str) -> object:
    """
    >>> parse_json('{"Ann": [0.10, 3]}')
    {'Ann': [0.10, 3]}
    """
    if not text.strip():
        raise InputError("it is empty; expected JSON")
    try:
        return json.loads(text, parse_float=_decimal, parse_int=_integer, object_pairs_hook=JsonObject)
    except json.JSONDecodeError as error:
        found = text[error.pos :].partition("\n")[0][:20]
        where = f"at {found!r}" if found else "where the text ends"
        cause = f"not valid JSON {where}: {error.msg.removesuffix(' at')}"
        raise InputError(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except RecursionError:
        raise InputError("the brackets are nested too deeply") from None
