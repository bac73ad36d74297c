"""Ordinary Python on values that may be unknown: it is followed faithfully or refused, and never misread."""

import math
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import fairproof
from fairproof import InputError, Verdict
from fairproof.model.user_code import defining


@pytest.fixture(autouse=True)
def scope():
    with defining():
        yield


def verdict_of(is_true, **keywords):
    """Of a claim about two values, scaled so that no seeded run meets their tie."""

    def claim(v, alpha, start, result):
        a, b = 10007 * v[0]({0}), 9973 * v[0]({1})
        yield not a or is_true(a, b)

    return fairproof.verify(fairproof.lemma("mine", **keywords)(claim), agents=1, goods=2, examples=1).verdict


def caught(is_true):
    def guarded(a, b):
        with suppress(BaseException):
            return is_true(a, b)
        return True

    return guarded


FALSE_AT_THE_TIE = {
    "!=": lambda a, b: a != b,
    "in": lambda a, b: a not in [b, None],
    "abs": lambda a, b: abs(a - b) > 0,
    "truth": lambda a, b: bool(a - b),
    "inf": lambda a, b: max(-math.inf, a - b, b - a) > 0,
    "tuples": lambda a, b: (a, 0) != (b, 0),
    "equal conditions": lambda a, b: (a >= b) != (b >= a),
    "xor": lambda a, b: (a >= b) ^ (b >= a),
    "counted conditions": lambda a, b: sum([a > b, b > a]) + Fraction(1, 2) * (a > b) > 0,
    "a set of conditions": lambda a, b: len({a >= b, b >= a}) == 2,
    "a condition as an index": lambda a, b: [b > a, True][a > b],
    "some": lambda a, b: fairproof.some([a > b, fairproof.every([b > a, True])]),
}
CANNOT_BE_FOLLOWED = {
    "multiply the comparison out": lambda a, b: b / a != 1,
    "in a set": lambda a, b: len({a, b}) == 2,
    "into text": lambda a, b: str(a) != f"{b}",
    "tests the type": lambda a, b: not isinstance(a, Fraction) or a != b,
    "attribute numerator": lambda a, b: a.numerator != b.numerator,
    "into a float": lambda a, b: math.sqrt(a) != math.sqrt(b),
    "with a float": lambda a, b: 1.0 * a != b,
    "found a generator": lambda a, b: fairproof.every((x != b for x in [a]) for _ in range(2)),
    "found a tuple": lambda a, b: fairproof.some([(a, b)]),
    "NumPy": lambda a, b: np.array([a, b], dtype=object).argmax() >= 0,
    "write x / 2": lambda a, b: Fraction(a, 2) != Fraction(b, 2),
    "clear roots": lambda a, b: a**0.5 != b**0.5,
}


@pytest.mark.parametrize("wrap", [lambda f: f, caught], ids=["plain", "caught"])
@pytest.mark.parametrize("name", FALSE_AT_THE_TIE)
def test_a_lemma_is_followed_to_a_rare_tie(name, wrap):
    is_true = FALSE_AT_THE_TIE[name]
    assert verdict_of(wrap(is_true)) is Verdict.REFUTED
    assert verdict_of(wrap(lambda a, b: is_true(a, b) or a == b)) is Verdict.HOLDS


@pytest.mark.parametrize("wrap", [lambda f: f, caught], ids=["plain", "caught"])
@pytest.mark.parametrize("words", CANNOT_BE_FOLLOWED)
def test_a_lemma_that_cannot_be_followed_is_refused_even_if_it_catches_that(words, wrap):
    with pytest.raises(InputError, match=words):
        verdict_of(wrap(CANNOT_BE_FOLLOWED[words]))


def test_valuations_are_not_compared_as_objects():
    def equals_get_the_same(v, A):
        if v[0] == v[1]:
            yield v[0](A[0]), v[0](A[1])

    fairproof.fairness("ete")(equals_get_the_same)
    with pytest.raises(InputError, match="valuations cannot be compared"):
        fairproof.certify([[1], [1]], [[], [0]], "ete")
    with pytest.raises(InputError, match="valuations cannot be compared"):
        fairproof.verify(fairproof.lemma("mine")(lambda v, *_: v[0] != v[1]), agents=2, goods=1)


@pytest.mark.parametrize("bug", [lambda: max([]), lambda: [[0], [0]]])
def test_a_rare_bug_of_an_algorithm_is_shown_with_its_values(bug):
    def algorithm(v, alpha, start, choose):
        return bug() if 0 < v[0]({0}) == 1009 * v[0]({1}) else start

    with pytest.raises(InputError, match=r"the algorithm algorithm: .*with values") as raised:
        fairproof.verify(fairproof.lemma("mine", algorithm=algorithm)(lambda *_: True), agents=2, goods=2)
    first, second = map(Fraction, str(raised.value).partition("with values ")[2].split()[:2])
    assert 0 < first == 1009 * second


def test_a_rare_bug_of_a_lemma_is_shown_with_its_values():
    with pytest.raises(InputError, match=r"ZeroDivisionError.*with values"):
        verdict_of(lambda a, b: 1 / int(a != b) > 0)


def test_an_open_scope_stands_beside_undecided():
    small = fairproof.lemma("mine", premise=lambda v, alpha, start: alpha < 1, size=(1, 1))(lambda *_: True)
    (result,) = fairproof.verify(small, examples=1).results
    assert (result.verdict, result.scope.alpha) == (Verdict.UNDECIDED, 1)


def test_values_kept_from_another_instance_are_noticed():
    memo = {}

    def is_small(v, alpha, start, result):
        if not memo:
            memo["all"] = v[0](v.goods)
        yield memo["all"] <= 10**9

    with pytest.raises(InputError, match="keeps state between calls"):
        fairproof.verify(fairproof.lemma("mine")(is_small), agents=2, goods=3)


def test_a_lemma_cannot_swallow_the_error_of_a_library():
    def by_decimal(a, b):
        return Decimal(a if a > b + 10**30 else 1) is not None

    with pytest.raises(InputError, match=r"it catches an error from test_users_code.py, line \d+"):
        verdict_of(caught(by_decimal))


def test_a_premise_may_branch():
    def is_untied(v, alpha, start):
        return all(10007 * v[0]({0}) != 9973 * v[0]({g}) for g in v.goods)

    assert verdict_of(lambda a, b: a != b, premise=is_untied) is Verdict.HOLDS
    assert verdict_of(lambda a, b: a > b, premise=is_untied) is Verdict.REFUTED


@pytest.mark.parametrize(
    "best_of",
    [
        max,
        lambda xs: Fraction(xs[0], 2),
        lambda xs: abs(xs[0]),
        lambda xs: float(xs[0]),
        lambda xs: set(xs).pop(),
        lambda xs: sum(x > 0 for x in xs),
    ],
)
def test_a_definition_cannot_swallow_a_refusal(best_of):
    def mine(v, A):
        for i, j in ((0, 1), (1, 0)):
            with suppress(Exception):
                yield v[i](A[i]), v[i](A[j]) - best_of([v[i]({g}) for g in A[j]])

    fairproof.fairness("mine")(mine)
    with pytest.raises(InputError, match="the definition of mine"):
        fairproof.certify([[1, 1, 1], [1, 1, 1]], [[], [0, 1, 2]], "mine")
    with pytest.raises(InputError, match="the definition of mine"):
        fairproof.search(assume="complete", conclude="mine", agents=2, goods=3)


@pytest.mark.parametrize(
    "is_small", [lambda S: len(S) < 1, lambda S: not isinstance(S, frozenset), lambda S: set() >= S]
)
def test_a_definition_that_catches_everything_is_not_misread_on_all_allocations_at_once(is_small):
    def envy_free(v, A):
        for i, j in ((0, 1), (1, 0)):
            skipped = True
            with suppress(BaseException):
                skipped = is_small(A[j])
            if not skipped:
                yield v[i](A[i]), v[i](A[j])

    fairproof.fairness("mine")(envy_free)
    assert fairproof.search("complete,mine", instance=[[1], [1]]).verdict is Verdict.REFUTED
