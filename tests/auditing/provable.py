"""Functions to prove. Those that leave the fragment mark the line that does it."""

import copy
import heapq
import itertools
import math
import os
import random
import threading
import time
from collections import Counter, namedtuple
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from operator import is_

import numpy as np


def picking(pick):
    def allocate(rows):
        bundles, left = [[] for _ in rows], list(range(len(rows[0])))
        for turn in range(len(left)):
            good = pick(rows[turn % len(rows)], left)
            bundles[turn % len(rows)].append(good)
            left.remove(good)
        return bundles

    return allocate


Offer = namedtuple("Offer", "value good")


@dataclass(order=True)
class Bid:
    value: object
    goods: list = field(default_factory=list)


def _from_heap(row, left):
    heap = [(-row[g], g) for g in left]
    heapq.heapify(heap)
    return heapq.heappop(heap)[1]


def _by_loop(row, left):
    best, most = None, -1
    for g in set(left):
        if row[g] > most and row[g] < float("inf") and row[g] != -math.inf:
            best, most = g, row[g]
    if best is None:
        return random.choice(left)  # never reached
    return best


def _by_index(row, left):
    masked = [x if g in left else -1 for g, x in enumerate(copy.deepcopy(row))]
    return masked.index(max(masked))


with_max = picking(lambda row, left: max(left, key=lambda g: row[g]))
with_sorted = picking(lambda row, left: sorted(left, key=row.__getitem__, reverse=True)[0])
PICKS = {
    "heap": _from_heap,
    "loop": _by_loop,
    "index": _by_index,
    "tuples": lambda row, left: sorted(left, key=lambda g: (-row[g], g))[0],
    "abs": lambda row, left: min(left, key=lambda g: abs(row[g] - sum(row))),
    "constants": lambda row, left: min(left, key=lambda g: 1 - Fraction(2, 3) * (0.5 * row[g]) / 4),
    "negative divisor": lambda row, left: min(left, key=lambda g: row[g] / -2),
    "ratios": lambda row, left: max(left, key=lambda g: row[g] / sum(row) if any(row) else 0),
    "squares": lambda row, left: max(left, key=lambda g: row[g] ** 2),
    "counter": lambda row, left: Counter({g: row[g] for g in left}).most_common(1)[0][0],
    "namedtuple": lambda row, left: max(Offer(row[g], g) for g in left).good,
    "dataclass": lambda row, left: max(Bid(row[g], [g]) for g in left).goods[0],
}


def utilitarian(rows):
    owners = [max(range(len(rows)), key=lambda i: rows[i][g]) for g in range(len(rows[0]))]
    return {i: [g for g, owner in enumerate(owners) if owner == i] for i in range(len(rows))}


def largest_product(rows):
    return [[0], [1]] if rows[0][0] * rows[1][1] >= rows[0][1] * rows[1][0] else [[1], [0]]


def crashes_on_no_values(rows):
    (a, b), (c, _) = rows
    if a > c > b and b > a:
        raise AssertionError
    return [[0], [1]]


def erases_its_rows(rows):
    for row in rows:
        row[:] = [0] * len(row)
    return [[0, 1], []]


def unfair_if(test):
    return lambda rows: [[0, 1], []] if test(rows[0][0], rows[0][1], rows[1][1]) else [[0], [1]]


def hangs_on_a_tie(rows):
    while rows[0][0] == rows[1][1] + 7:
        pass
    return [[0], [1]]


def counts_down(rows):
    x = rows[0][0]
    while x > 0:
        x -= 1
    return [[0], [1]]


def at_a_third(rows):
    return [[0, 1], []] if 3 * rows[0][0] == 1 else [[0], [1]]


def misled_by_rounding(rows):
    x = rows[0][0] + 1
    return [[0], [1]] if x / 49 * 49 == x else [[1], [0]]


def _swallowing(x):
    while True:
        try:
            return float(x)  # swallowing
        except:  # noqa: E722
            pass


def _catching(x):
    try:
        return int.bit_length(x)  # catching
    except TypeError:
        return 0


def _matching(x):
    match x:
        case int():  # matching
            return True


def _importing(_):
    import secrets  # importing

    return secrets.randbits(1)


def _counting(_):
    global CALLS
    CALLS += 1  # counting


def _naming(_):
    return next(iter({"Ann", "Bob"}))  # naming


def _defaulting(_, seen=[]):  # noqa: B006
    seen.append(0)


@cache
def _cached(k):
    return k


class Tally:
    calls = 0

    def add(self):
        Tally.calls += 1


CALLS, SEEN, TICKS, KIND, HIDDEN = 0, [], itertools.count(), type, {"clock": [time.time]}
ESCAPES = {
    "float": (lambda x: float(x), "to a float"),
    "int": (lambda x: int(x), "as an integer"),
    "round": (lambda x: round(x), "rounds"),
    "floor": (lambda x: x // 2, "rounds"),
    "root": (lambda x: x**0.5, "power"),
    "hash": (lambda x: {x: 1}, "hashes"),
    "math": (lambda x: math.sqrt(x), "to a float"),
    "numpy": (lambda x: np.argmax([x, 1]), "np.argmax"),
    "str": (lambda x: f"{x}" == "3", "text"),
    "isinstance": (lambda x: isinstance(x - x, int), "type of a value"),
    "fraction": (lambda x: Fraction(x), "type of a value"),
    "type": (lambda x: type(x) is int, "uses type"),
    "alias": (lambda x: KIND(x) == KIND(1), "uses KIND"),
    "attribute": (lambda x: hasattr(x, "denominator"), "attribute denominator"),
    "special": (lambda x: (3).__eq__(x), "attribute __eq__"),
    "is": (lambda x: x + 0 is x, "`is`"),
    "is_": (lambda x: is_(x, x + 0), "uses is_"),
    "id": (lambda x: id(x), "uses id"),
    "inexact": (lambda x: x * 0.1, "float 0.1"),
    "nan": (lambda x: x < math.nan, "float nan"),
    "repeat": (lambda x: [0] * x, "type list"),
    "random": (lambda x: random.random() < 1e-9, "random.random"),
    "time": (lambda x: time.time(), "time.time"),
    "hidden": (lambda x: HIDDEN["clock"][0](), "uses HIDDEN"),
    "urandom": (lambda x: os.urandom(1), "os.urandom"),
    "thread": (lambda x: threading.Thread().start(), "threading.Thread"),
    "file": (lambda x: open(__file__).close(), "uses open"),
    "list": (lambda x: SEEN.append(0), "state between calls in SEEN"),
    "iterator": (lambda x: next(TICKS), "state between calls"),
    "cache": (lambda x: _cached(1), "state between calls"),
    "class": (lambda x: Tally().add(), "state between calls in Tally"),
    "default": (lambda x: _defaulting(x), "state between calls in _defaulting"),
    "swallowing": (_swallowing, "to a float"),
    "catching": (_catching, "TypeError"),
    "matching": (_matching, "type of a value"),
    "importing": (_importing, "imports secrets"),
    "counting": (_counting, "state between calls in CALLS"),
    "naming": (_naming, "set whose order can vary"),
}


def on_one_path(escape):
    def allocate(rows):
        if rows[0][0] == 5 * rows[1][1] + 3:
            escape(rows[0][0])
        return [[0], [1]]

    return allocate
