"""Where Python computes in floats, a proof must be true of what it computes."""

import operator
import random
from fractions import Fraction
from itertools import accumulate

import pytest

from fairproof import audit
from fairproof.auditing.proving import exploring, rounding
from fairproof.auditing.proving.values import Real
from fairproof.model.terms import substitute, unknown
from fairproof.model.verdicts import Verdict
from fairproof.reports.audits import audit_report
from tests.auditing import provable
from tests.auditing.test_proving import obstacle, prove


def cut_and_choose(is_enough):
    def allocate(rows):
        ranked = sorted(range(len(rows[0])), key=lambda g: -rows[0][g])
        piles = [ranked[::2], ranked[1::2]]
        if sum(rows[1]) == 0:
            return piles
        k = next(k for k in (0, 1) if is_enough([rows[1][g] for g in piles[k]], sum(rows[1])))
        return [piles[1 - k], piles[k]]

    return allocate


def test_shares_that_add_up_to_just_under_a_half():
    halves = cut_and_choose(lambda pile, total: sum(x / total for x in pile) >= 0.5)
    assert prove(halves, "ef1", goods=6).verdict is not Verdict.HOLDS


def test_a_failure_on_a_boundary_is_found():
    function = provable.unfair_if(lambda a, b, c: b > 0 and a / 10 + c / 10 > (a + c) / 10)
    (failure,) = prove(function).failures
    assert function(failure.instance) == [[0, 1], []]


@pytest.mark.parametrize(
    "is_enough",
    [
        lambda pile, total: sum(pile) >= total / 2,
        lambda pile, total: sum(x / 2 for x in pile) >= 0.25 * total,
        lambda pile, total: sum(pile) / total >= 0.5,
        lambda pile, total: sum(pile) / 3 >= total / 6,
    ],
)
def test_halving_stays_provable_and_says_how_far(is_enough):
    found = prove(cut_and_choose(is_enough), "ef1", goods=3)
    assert found.verdict is Verdict.HOLDS and 10**6 <= found.proof.integers_up_to < 2**53
    assert f"ints up to {found.proof.integers_up_to:,}" in audit_report(found)


def fair_whatever(test):
    return lambda rows: (test(*rows[0], rows[1][0]), [[0], [1]])[1]


@pytest.mark.parametrize(
    "test",
    [
        lambda a, b, c: a / 3 + b / 3 >= c,
        lambda a, b, c: a / 49 * 49 == a,
        lambda a, b, c: a / 3 >= Fraction(1, 3) * b,
        lambda a, b, c: a + 1e18 > b + 1e18,
        lambda a, b, c: (a * 2**60 + b) / 2 > c * 2**59,
        lambda a, b, c: bool(a / 7 + b / 7 - c / 7),
    ],
)
def test_rounding_that_can_change_a_branch(test):
    assert "rounding may change a branch" in obstacle(prove(fair_whatever(test)))


@pytest.mark.parametrize(
    "test",
    [
        lambda a, b, c: a / 3 + b / 3 > 0,
        lambda a, b, c: abs(a / 3 - b / 3) > 0,
        lambda a, b, c: a / (c + 1) * 100 > b / (c + 1) * 100,
        lambda a, b, c: a / (c + 1) > b / (a + 1),
        lambda a, b, c: a / 3 + b / 3 > -1,
        lambda a, b, c: Fraction(1, 3) * a / 7 + b >= c,
    ],
)
def test_rounding_that_cannot(test):
    assert prove(fair_whatever(test)).verdict is Verdict.HOLDS


def total(terms):
    return sum(terms)


@pytest.mark.parametrize("scale", [1, 3])
@pytest.mark.parametrize(
    "add",
    [lambda x: x[0] + x[1] + x[2], lambda x: [*accumulate(x)][-1], lambda x: total([total(x[:2]), x[2]])],
)
def test_sum_need_not_round_as_plus_does(add, scale, monkeypatch):
    """From Python 3.12, sum([0.1, 0.2, 0.3]) != 0.1 + 0.2 + 0.3."""
    monkeypatch.setattr(rounding, "_SUM_IS_COMPENSATED", True)

    def test(*row):
        tenths = [x / 10 for x in row]
        return scale * total(tenths) != scale * add(tenths)

    assert "rounding may change a branch" in obstacle(prove(fair_whatever(test)))


@pytest.mark.parametrize("listed", ["0.1,0.2", [10**17, 10**17 + 1]])
def test_listed_values_on_which_rounding_is_not_covered(listed):
    function = fair_whatever(lambda a, b, c: 0.5 * a > 2 * c)
    assert "only if --values are ints up to" in obstacle(prove(function, values=listed))
    assert prove(function, values="1,2")


@pytest.mark.parametrize(
    ("test", "listed"),
    [
        (lambda a, b, c: (a + b) - b != a, "0.1,0.2"),
        (lambda a, b, c: a + b == a, [0.5, 2**53]),
        (lambda a, b, c: a > Fraction(1, 10), "0,0.1"),
    ],
)
def test_no_proof_of_what_fails_on_the_listed_floats(test, listed):
    function = provable.unfair_if(test)
    assert audit(function, "ef1", agents=2, goods=2, values=listed, examples=0).failures
    assert prove(function, values=listed).verdict is not Verdict.HOLDS


def test_no_refutation_by_fractions_that_the_function_never_gets():
    function = provable.unfair_if(lambda a, b, c: a < b and a + b == c)
    assert "only if --values are ints" in str(found := prove(function, values="0.1,0.2,0.3"))
    assert found.verdict is Verdict.UNDECIDED


def test_listed_floats_are_covered_if_they_are_only_compared():
    found = prove(provable.with_max, goods=3, values="0.1,0.2,3")
    assert found and "so the listed floats are covered" in str(found)


def test_an_oracle_rounds_a_sum_of_listed_floats():
    def function(v, goods):
        return [[0, 1], []] if v[0](frozenset({0, 1})) == v[0](frozenset({0})) else [[0], [1]]

    assert not prove(function, valuations="additive", values=[0.5, 2**53])
    assert prove(function, valuations="additive", values=[1, 2**53])


def test_a_float_that_overflows():
    assert not prove(fair_whatever(lambda a, b, c: (a**16) ** 16 / 3)).proof.complete


def test_replays_on_boundaries_back_up_the_analysis(monkeypatch):
    monkeypatch.setattr(exploring, "hazard", lambda x, y: (1000, False))
    function = provable.unfair_if(lambda a, b, c: a / 49 * 49 < 1 <= a)
    assert "does not give its path's" in obstacle(prove(function))


class OnePoint:
    """The path of one row. `is_covered` says whether a proof would vouch for its tests."""

    def __init__(self, row):
        self.row, self.is_covered = row, True

    def ask(self, truth):
        return substitute(truth, lambda x: self.row[x.agent])

    def constant(self, number):
        return Fraction(number)

    def note_rounding(self, limit):
        self.is_covered &= max(self.row) <= limit

    def compare_rounded(self, x, y):
        limit, risk = rounding.hazard(x, y)
        self.is_covered &= max(self.row) <= limit and not self.ask(risk)


def expression(chance, depth):
    if not depth:
        return operator.itemgetter(chance.randrange(3))
    step = chance.choice([operator.add, operator.sub, operator.mul, operator.truediv, operator.truediv])
    left, right = (expression(chance, chance.randrange(depth)) for _ in range(2))
    constant = chance.choice([None, None, None, 2, 3, 10, 0.5, Fraction(1, 3)])
    return lambda row: step(left(row), constant or right(row))


def rival(chance, left):
    """Another expression, which often ties with this one."""
    k = chance.choice([3, 49, 10**6])
    return chance.choice(
        [
            expression(chance, 3),
            lambda row: left(row[::-1]),
            lambda row: left(row) / k * k,
            lambda row: row[0],
        ]
    )


def test_what_the_analysis_covers_python_computes_rightly():
    chance, covered, misrounded = random.Random(0), 0, 0
    for _ in range(200):
        left = expression(chance, 3)
        right = rival(chance, left)
        for base in [0] * 12 + [10**3, 10**7, 10**14, 10**17]:
            path = OnePoint([max(0, base - 9) + chance.randrange(8) for _ in range(3)])
            row = [Real(path, rounding.exact((unknown(i, 1), 1), int)) for i in range(3)]
            try:
                exactly, really = ([left(r) < right(r), left(r) > right(r)] for r in (row, path.row))
            except ZeroDivisionError:
                continue
            assert exactly == really or not path.is_covered, path.row
            covered, misrounded = covered + path.is_covered, misrounded + (exactly != really)
    assert covered > 1500 and misrounded > 50
