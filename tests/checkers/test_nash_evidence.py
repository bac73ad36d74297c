from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

import checkers
from checkers.product_bounds import best_ratio, children, market_bound, price_bound
from checkers.work import Work
from tests.seeded import seeded

TWINS = [[100, 1], [100, 1]]
PRICES = {"prices": [200, 2], "unit": 1}
FREE = {"prices": [1, 1], "unit": 1}
BRANCH = {"agent": 0, "good": 0}
CROWD = [[5, 5], [6, 4], [0, 10]]


def work():
    return Work(10**12)


def optimum(best=([0], [1]), tree=(PRICES,), upper=None, **changes):
    evidence = {"scarce": [], "scarce_prices": [], "parts": [{"agents": [0, 1], "tree": tree}]} | changes
    return {"claim": "nash-optimum", "best": best, "evidence": evidence} | ({"upper": upper} if upper else {})


def crowd(best=([], [0], [1]), **changes):
    return optimum(best, **{"scarce": [0, 1], "scarce_prices": [5, 5], "parts": []} | changes)


def check(instance, *claims, work_limit=10**8, **top):
    header = {"name": "fairproof-certificate", "version": 1}
    return checkers.check(
        {"format": header, "instance": instance, "claims": claims, **top}, work_limit=work_limit
    )


@pytest.mark.parametrize(
    ("instance", "claim"),
    [
        (TWINS, optimum()),
        (TWINS, optimum(tree=[{"weights": [1, 1]}], upper="2550")),
        (TWINS, optimum(tree=[BRANCH, {"agent": 1, "good": 1}, FREE, FREE, FREE])),
        (TWINS, optimum(upper="10201") | {"evidence": "totals"}),
        (TWINS, optimum() | {"evidence": "enumeration"}),
        (CROWD, crowd()),
    ],
)
def test_true_evidence_is_accepted(instance, claim):
    assert check(instance, claim).problems == []


@pytest.mark.parametrize(
    ("instance", "claim", "code", "reason"),
    [
        (TWINS, optimum(tree=[PRICES | {"prices": [150, 2]}]), 1, "so small an upper bound"),
        (TWINS, optimum(tree=[PRICES | {"unit": 3}]), 1, "a price of at least 1"),
        (TWINS, optimum(tree=[PRICES | {"unit": 0}]), 1, "a price of at least 1"),
        (TWINS, optimum(tree=[PRICES | {"prices": [100]}]), 1, "for each good"),
        (TWINS, optimum(tree=[PRICES | {"prices": [100, "3/2"]}]), 2, "must be integers"),
        (TWINS, optimum(tree=[{"weights": [1, 1]}], upper="2549"), 1, "proves 2550, claimed 2549"),
        (TWINS, optimum(tree=[{"weights": [1, 0]}]), 1, "a positive weight"),
        (TWINS, optimum(tree=[BRANCH, PRICES]), 1, "has no bound"),
        (TWINS, optimum(tree=[]), 1, "has no bound"),
        (TWINS, optimum(tree=[PRICES, PRICES]), 1, "more nodes"),
        (TWINS, optimum(tree=[BRANCH | {"good": -1}, FREE, FREE]), 1, "unknown good"),
        (TWINS, optimum(best=[[0, 1], []]), 1, "another number of agents"),
        (TWINS, optimum(best=[[0], [0]]), 1, "given twice"),
        (TWINS, optimum(upper="1e9"), 2, "digits"),
        (TWINS, optimum(upper="9" * 10**6), 3, "work limit"),
        (TWINS, optimum(upper="10200") | {"evidence": "totals"}, 1, "so small an upper bound"),
        (TWINS, optimum() | {"evidence": "trust"}, 2, "unknown evidence"),
        (TWINS, optimum(parts=[{"agents": [i], "tree": [FREE]} for i in (0, 1)]), 1, "the same good"),
        (TWINS, optimum(parts=[{"agents": [0, 0], "tree": [PRICES]}]), 1, "listed twice"),
        (TWINS, optimum([[0, 1], []], parts=[{"agents": [0], "tree": [FREE]}]), 1, "the cover misses"),
        ([[100, 1], {"by_size": [0, 1, 2]}], optimum(), 1, "additive rows"),
        (CROWD, crowd(best=[[0], [], [1]]), 1, "proves 60, claimed 50"),
        (CROWD, crowd(scarce_prices=[4, 5]), 1, "so small an upper bound"),
        (CROWD, crowd(scarce_prices=[5, 0]), 1, "a positive price"),
        (CROWD, crowd(best=[[], [], [1]], scarce=[1], scarce_prices=[10]), 1, "the cover misses"),
    ],
)
def test_forged_evidence_is_rejected(instance, claim, code, reason):
    report = check(instance, claim)
    assert report.exit_code == code
    assert reason in report.problems[0]


@pytest.mark.parametrize("order", ["mnw", "mnw+"])
@pytest.mark.parametrize(
    ("factor", "holds", "code"),
    [
        ("0.8", True, 0),
        ("0.8", False, 1),
        ("0.99", False, 0),
        ("0.99", True, 1),
        ("0.9", True, 3),
        ("0.9", False, 3),
    ],
)
def test_bounds_settle_later_claims_and_a_gap_does_not(order, factor, holds, code):
    bounds = optimum([[*range(15)], [*range(15, 40)]], [{"weights": [1, 1]}], upper="400")
    claim = {"claim": order, "factor": factor, "holds": holds}
    allocation = [[*range(11)], [*range(11, 40)]]  # 319, against 375 and 400
    assert check([[1] * 40] * 2, bounds, claim, allocation=allocation).exit_code == code


def test_a_rejected_bound_settles_nothing():
    report = check(
        CROWD, crowd(best=[[0], [], [1]]), {"claim": "optimal-start", "order": "mnw+"}, start=[[0], [], [1]]
    )
    assert report.established == []


@seeded(300)
@given(st.lists(st.tuples(st.integers(0, 60), st.integers(0, 12) | st.integers(0, 200)), max_size=8))
def test_the_knapsack_agrees_with_brute_force(goods):
    unit = 32**9  # so that no cost is rounded
    row, prices = [x for x, _ in goods], [unit + unit // 32 * extra for _, extra in goods]
    bundles = (S for size in range(len(row) + 1) for S in combinations(range(len(row)), size))
    best = max(
        sum(row[g] for g in S) / prod((Fraction(prices[g], unit) for g in S), start=Fraction(1))
        for S in bundles
    )
    value, cost = best_ratio(row, prices, unit, work())
    assert Fraction(value * unit, cost) == best


def largest_product(rows):
    agents = range(len(rows))
    return max(
        prod(sum(x for x, j in zip(rows[i], owners, strict=True) if i == j) for i in agents)
        for owners in product(agents, repeat=len(rows[0]))
    )


@seeded(200)
@given(st.randoms(use_true_random=True))
def test_no_weights_prices_or_branch_can_hide_the_optimum(random):
    n, m, unit = random.randint(1, 3), random.randint(1, 5), random.randint(1, 9)
    kinds = [random.choices([0, 1, 2, 9], k=m) for _ in range(2)]
    rows = random.choices(kinds, k=n)
    best = largest_product(rows)
    assert market_bound(rows, random.choices(range(1, 5), k=n), work()) >= best
    assert price_bound(rows, random.choices(range(unit, 3 * unit), k=m), unit, work()) >= best
    assert max(map(largest_product, children(rows, random.randrange(n), random.randrange(m), work()))) == best


@pytest.mark.parametrize(
    ("instance", "claim", "reason"),
    [
        (TWINS, optimum(parts=[{"agents": [], "tree": [FREE]}]), "a part is empty"),
        (TWINS, optimum(tree=[{"weights": [1]}]), "weight for each agent"),
        (CROWD, crowd(scarce_prices=[5]), "a positive price"),
        ([[1, 1], [0, 0]], optimum([[0, 1], []], [{"weights": [1, 1]}]), "another number of agents"),
    ],
)
def test_evidence_of_the_wrong_size(instance, claim, reason):
    report = check(instance, claim)
    assert report.exit_code == 1
    assert reason in report.problems[0]


def test_rows_are_divided_by_their_common_factor_and_idle_agents_need_no_part():
    parts = [{"agents": [0, 1], "tree": [{"weights": [1, 1]}]}]
    (sentence,) = check([[2] * 3, [2] * 3, [0] * 3], optimum([[0, 1], [2]], parts=parts)).established
    assert sentence.endswith("values is 8.")


def test_the_price_bound_is_exact_at_the_right_prices_in_any_unit():
    assert price_bound(TWINS, [800, 8], 4, work()) == 100


def test_the_knapsack_on_every_small_tie():
    for goods in combinations_with_replacement(product((1, 2, 3), (8, 10, 12, 16, 24, 29)), 3):
        row, prices = [x for x, _ in goods], [q * 8**3 for _, q in goods]
        bundles = (S for size in (1, 2, 3) for S in combinations(goods, size))
        best = max(Fraction(sum(x for x, _ in S) * 8 ** len(S), prod(q for _, q in S)) for S in bundles)
        value, cost = best_ratio(row, prices, 8**4, work())
        assert Fraction(value * 8**4, cost) == best


def test_a_faulty_bound_below_an_attained_product_confirms_nothing(monkeypatch):
    monkeypatch.setattr("checkers.nash_evidence.additive_bound", lambda *_: (2, 99))
    report = check(TWINS, optimum())
    assert (report.verdict, "own bound is below" in report.problems[0]) == ("refuted", True)
