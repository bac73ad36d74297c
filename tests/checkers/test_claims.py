"""Claims about one allocation, at the exact factor and just past it."""

import random
from fractions import Fraction
from itertools import product
from math import prod

import pytest

from .building import accepted, certificate, has, rejected

TINY = Fraction(1, 10**30)
ROWS = [["0.3", "0.1", "0.2", "0.5"], [1, 1, 1, 1]]


def exactly(values, allocation, name, factor, beyond=TINY, **fields):
    def claim(f, holds):
        return certificate(values, has(name, str(f), holds), allocation=allocation, **fields)

    factor = Fraction(factor)
    accepted(claim(factor, True))
    accepted(claim(factor + beyond, False))
    rejected(claim(factor, False), "against the claim")
    rejected(claim(factor + beyond, True), "the allocation is not")


@pytest.mark.parametrize(
    ("name", "factor"),
    [("ef", "3/8"), ("ef1", "1"), ("efx", "3/7"), ("mms", "3/5"), ("pmms", "3/5"), ("gmms", "3/5")],
)
def test_best_factors(name, factor):
    exactly(ROWS, [[0], [1, 2, 3]], name, factor)


def test_a_worthless_good_counts_for_efx():
    exactly([[2, 0, 1], [2, 1, 0]], [[2], [0, 1]], "efx", "1/2")


def test_the_three_shares_differ():
    values, allocation = [[2, 1, 1, 1, 1, 1, 1, 1], [1] * 8, [1] * 8], [[0], [1, 2, 3], [4, 5, 6]]
    accepted(certificate(values, has("pmms"), has("gmms"), has("mms", "1", False), allocation=allocation))
    values, allocation = [[3, 2, 2, 2, 1, 4, 1], [0] * 7, [0] * 7], [[0], [1, 2, 3], [4, 5, 6]]
    exactly(values, allocation, "pmms", "3/4")
    exactly(values, allocation, "gmms", "3/5")


def test_separated_and_complete():
    exactly([[4, 1, 3], [1, 2, 1]], [[0], [1]], "separated", "3/4", -TINY)
    accepted(certificate(ROWS, {"claim": "complete", "holds": False}, allocation=[[0], [1, 2]]))
    rejected(certificate(ROWS, {"claim": "complete", "holds": True}, allocation=[[0], [1, 2]]), "good 3")


@pytest.mark.parametrize(
    "valuation",
    [
        {"by_size": [0, 1, 3, 3]},
        {"table": [0, 1, 1, 3, 1, 3, 3, 3]},
        {"xos": [[1, 0, 0], [0, 3, 0]]},
        {"budget": 3, "values": [1, 2, 2]},
    ],
)
def test_other_forms_of_valuation(valuation):
    exactly([valuation, [1, 1, 1]], [[0], [1, 2]], "ef", "1/3")


def test_nash_welfare_is_a_geometric_mean():
    exactly([[4, 1], [1, 1]], [[1], [0]], "mnw", "1/2")
    exactly([[4, 1], [1, 1]], [[1], [0]], "start-ratio", "1/2", start=[[0], [1]])
    exactly([["4/7", "1/7"], [1, 1], [0, 0]], [[1], [0], []], "mnw+", "1/2")


def test_sentences_say_what_was_not_shown():
    assert "vacuous" in accepted(certificate([[1], [1]], has("mnw"), allocation=[[], []]))
    rejected(certificate([[1], [1]], has("mnw+", "0"), allocation=[[], []]), "too few agents")
    assert "not to the optimum" in accepted(
        certificate([[1]], has("start-ratio"), start=[[0]], allocation=[[0]])
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_agrees_with_enumeration(seed):
    rng = random.Random(seed)
    n, m = rng.randint(1, 4), rng.randint(1, 3)
    values = [[Fraction(rng.choice([0, 0, 1, 2, 7]), 3) for _ in range(m)] for _ in range(n)]
    starts = [[[g for g in range(m) if to[g] == i] for i in range(n)] for to in product(range(n), repeat=m)]
    own = [[sum(row[g] for g in bundle) for row, bundle in zip(values, s, strict=True)] for s in starts]
    for order, key in ("mnw", prod), ("mnw+", lambda x: (n - x.count(0), prod(filter(None, x)))):
        for start, x in zip(starts, own, strict=True):
            document = certificate(values, {"claim": "optimal-start", "order": order}, start=start)
            if key(x) == max(map(key, own)):
                accepted(document)
            else:
                rejected(document, "not optimal")


@pytest.mark.parametrize("factor", ["phi-1", "-1/2+1/2*sqrt(5)", "-0.5+0.5*sqrt(5)"])
def test_fibonacci_ratios_straddle_phi(factor):
    a, b = 1, 1
    for k in range(120):
        accepted(certificate([[a, b], [0, 1]], has("ef", factor, k % 2 == 0), allocation=[[0], [1]]))
        a, b = b, a + b


@pytest.mark.parametrize(
    ("valuation", "smallest"),
    [
        ([1, 2], "additive"),
        ({"table": [0, 1, 2, 3]}, "additive"),
        ({"xos": [[1, 2], [1, 1]]}, "additive"),
        ({"budget": 2, "values": [1, 2]}, "submodular"),
        ({"by_size": [0, 2, 3, 4]}, "submodular"),
        ({"table": [0, 1, 1, 1]}, "submodular"),
        ({"by_size": [0, 1, 1, 2]}, "subadditive"),
        ({"table": [0, 1, 1, 1, 1, 2, 1, 2]}, "subadditive"),
        ({"xos": [[2, 0, 0], [0, 2, 2]]}, "subadditive"),
        ({"table": [0, 1, 1, 3, 1, 2, 2, 3]}, "monotone"),
        ({"by_size": [0, 1, 1, 3]}, "monotone"),
    ],
)
def test_classes(valuation, smallest):
    names = ["additive", "submodular", "subadditive", "monotone"]
    for name in names:
        document = certificate([valuation], {"claim": "class", "class": name})
        if names.index(name) >= names.index(smallest):
            accepted(document)
        else:
            rejected(document, f"not {name}")


def test_inequality():
    def claim(relation, times):
        left = [{"times": "1/2", "values": [[0, [0, 1]], [1, [1]]]}, {"times": -1, "values": []}]
        right = [{"times": times, "values": []}]
        return certificate(
            [[1, 2], [0, 4]], {"claim": "inequality", "left": left, "relation": relation, "right": right}
        )

    assert "in numbers 5 <= 5" in accepted(claim("<=", "5"))
    rejected(claim("<", "5"), "is false")
    accepted(claim("<", "3+1*sqrt(5)"))
    rejected(claim("<", "7-1*sqrt(5)"), "is false")
    rejected(claim(">", "5"), "unknown relation", 2)


def test_many_goods_fit_the_limit_and_the_optimum_does_not():
    values = [[1 + (i + g) % 7 for g in range(2000)] for i in range(50)]
    allocation = [list(range(i, 2000, 50)) for i in range(50)]
    accepted(certificate(values, has("ef1", "1/2"), has("efx", "1/2"), allocation=allocation))
    rejected(certificate(values, has("mnw", "1/2"), allocation=allocation), "work limit", 3)


@pytest.mark.parametrize("valuation", [[2, 1, 3], {"budget": 9, "values": [2, 1, 3]}])
def test_separation_looks_at_the_best_good_that_is_left(valuation):
    exactly([valuation], [[0]], "separated", "3/2", -TINY)


def test_shares_of_other_valuations_have_no_average_bound():
    split_pairs = {"xos": [[1, 0, 1, 0], [0, 1, 0, 1]]}
    exactly([split_pairs, [0] * 4], [[0, 1], [2, 3]], "pmms", "1/2")
    exactly([{"by_size": [0, 1, 1]}, [0, 0]], [[0], [1]], "mms", "1")


@pytest.mark.parametrize(
    ("values", "name", "remark"),
    [
        ([[1, 0], [0, 1]], "mnw", ""),
        ([[1, 0], [0, 0]], "mnw+", ""),
        ([[0, 0], [0, 0]], "mnw+", "no agent values anything"),
        ([[1, 0], [0, 1]], "start-ratio", ""),
        ([[1, 0], [0, 0]], "start-ratio", "the start's Nash welfare is 0"),
    ],
)
def test_only_a_vacuous_claim_is_called_so(values, name, remark):
    sentence = accepted(certificate(values, has(name), allocation=[[0], [1]], start=[[0], [1]]))
    assert sentence.rstrip(".").partition("vacuous, as ")[2] == remark


def test_equal_bundles_allow_no_pairwise_factor_above_one():
    exactly([[1, 1], [1, 1]], [[0], [1]], "pmms", "1")
