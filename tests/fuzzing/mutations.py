"""Random changes to a JSON document, and to the bytes of any file."""

import copy
import re

from checkers.claims import CLAIMS
from checkers.statements.table import STATEMENTS
from fairproof.model.classes import CLASSES
from tests.files.test_mutations import mutated as spliced

NUMBERS = ["0", "1", "1/2", "2/3", "3/4", "99/100", "3/2", "0.6", "1e-3", "phi-1", "3/2-1/2*sqrt(5)", "inf"]
NUMBERS += ["2", "1/2+1/2*sqrt(5)", "-1/2", f"{10**600 + 1}/{10**600}"]
ODDITIES = [
    *(None, True, False, -1, 0.5, 2**31, 2**64, 10**999, 10**1001, float("nan"), float("inf")),
    *("", " ", "-0", "1/0", "1e999", "1e-999", "1e99999999999", "٣", "²", "1_0", "\ud800", "\0", "9" * 5000),
    *([], {}, [[]], [None], {"": 0}, {"table": [0]}, {"xos": [[]]}, {"valuations": []}, {"allocation": {}}),
]
KEYS = [
    "valuations",
    "costs",
    "chores",
    "entitlements",
    "allocation",
    "factor",
    "holds",
    "witness",
    "weights",
    "upper",
    "table",
    "part",
    "",
    " Ann",
]
OPPOSITES = {"valuations": "costs", "costs": "valuations"}
FAMILIES = [list(CLAIMS), list(STATEMENTS), list(CLASSES), ["<", "<="], ["printed", "corrected"]]


def _places(node):
    """Every (container, key) below the node."""
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    for key in keys:
        yield node, key
        yield from _places(node[key])


def _near(value, rng):
    """Mostly of the same type, so that the document stays well-formed and only its truth changes."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return rng.choice([0, 1, value + 1, value + 1, abs(value - 1), 2 * value, value // 2, 50])
    if isinstance(value, list):
        return rng.sample(value, len(value))
    return rng.choice(next((family for family in FAMILIES if value in family), NUMBERS))


def _negated(value):
    return [*map(_negated, value)] if isinstance(value, list) else -value if type(value) is int else value


def _change(document, rng):
    # A field is drawn first, or else long runs and proofs would draw nearly all the changes.
    top = rng.choice([key for key in document if key != "format"] or [None]) if "claims" in document else None
    everywhere = list(_places(document))
    if not everywhere:
        return
    parent, key = rng.choice([(document, top), *_places(document[top])] if top else everywhere)
    other, other_key = rng.choice(everywhere)
    match rng.choice(["near"] * 8 + ["odd", "odd", "drop", "graft", "wrap", "add", "move", "rename"]):
        case "near":
            parent[key] = _near(parent[key], rng)
        case "odd":
            parent[key] = copy.deepcopy(rng.choice(ODDITIES))
        case "drop":
            del parent[key]
        case "graft":
            parent[key] = copy.deepcopy(other[other_key])
        case "wrap":
            parent[key] = rng.choice([[parent[key]], {rng.choice(KEYS): parent[key]}])
        case "add" if isinstance(parent, list):
            parent.insert(key, copy.deepcopy(rng.choice(parent)))
        case "add":
            parent[rng.choice(KEYS)] = copy.deepcopy(other[other_key])
        case "rename" if isinstance(parent, dict):
            parent[OPPOSITES.get(key) or rng.choice(KEYS)] = parent.pop(key)
        case "rename":
            parent[key] = _negated(parent[key])
        case "move" if isinstance(parent[key], list) and parent[key] and isinstance(parent, list):
            if siblings := [each for each in parent if isinstance(each, list)]:
                rng.choice(siblings).append(parent[key].pop())


def restructured(document, rng):
    document = copy.deepcopy(document)
    for _ in range(rng.choice([1, 1, 1, 2, 2, 4])):
        _change(document, rng)
    if "claims" in document and rng.random() < 0.05:
        document["format"] = {"name": "fairproof-certificate", "version": rng.choice([1, 2])}
    return document


def damaged(data, rng):
    digits = [found.start() for found in re.finditer(rb"\d", data)]
    position = rng.randrange(len(data))
    match rng.choice(["splice", "splice", "digit", "digit", "bit", "cut"]):
        case "digit" if digits:
            position = rng.choice(digits)
            return data[:position] + b"%d" % rng.randrange(10) + data[position + 1 :]
        case "bit":
            return data[:position] + bytes([data[position] ^ 1 << rng.randrange(8)]) + data[position + 1 :]
        case "cut":
            return data[:position]
    return spliced(data, rng)
