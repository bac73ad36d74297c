"""Pruning, remembered searches and prices of work: each keeps every answer, and saves what it should."""

from fractions import Fraction
from functools import cache
from itertools import count

import pytest

from checkers import check, properties, work
from checkers.absence import candidates
from checkers.certificate import Certificate
from checkers.deals import MAXIMIN, best_deal
from checkers.demands import WHOLE
from checkers.failures import OutOfWork
from checkers.instance import Instance
from checkers.work import Work

from .building import accepted, certificate, has, version_2
from .definitions import Definitions
from .test_settings import about, none_is

ROWS = [[5, 0, 2, 3], [Fraction(x, 3) for x in (1, 4, 4, 2)], [3, 6, 1, 1]]
SETTINGS = [(chores, weights) for chores in (False, True) for weights in ((1, 1, 1), (3, 1, 2))]


@cache
def case(chores, weights):
    v = [lambda S, row=row: sum(row[g] for g in S) for row in ROWS]
    instance = {"costs" if chores else "valuations": ROWS, "weights": weights}
    return Definitions(v, 4, chores, weights), instance


def left_by_pruning(instance, wanted, limit=10**8):
    return {*candidates(Certificate(version_2(instance), Work(limit)), wanted)}


@pytest.mark.parametrize(("chores", "weights"), SETTINGS)
@pytest.mark.parametrize("names", ["ef", "ef1 efx", "efx+", "prop m1s", "mms", "mxs", "pmms"])
def test_pruning_leaves_just_the_allocations_with_envy_and_shares_as_asked(chores, weights, names):
    truth, instance = case(chores, weights)
    factor = 1 if names == "pmms" else Fraction(5, 4) if chores else Fraction(4, 5)
    wanted = dict.fromkeys(names.split(), factor) | ({"complete": 1} if names != "ef" else {})
    pruned = {"complete": 1} if chores and names == "pmms" else wanted
    meeting = {A for A in truth.allocations() if all(truth.holds(x, A, f) for x, f in pruned.items())}
    assert left_by_pruning(instance, wanted) == meeting


def test_pruning_by_waste_by_nash_welfare_and_by_the_larger_of_two_shares():
    instance = {"valuations": [[2, 1, 0], [1, 2, 0]], "weights": [1, 1]}
    assert {A[0] | A[1] for A in left_by_pruning(instance, {"po": 1, "ef": 0})} == {
        frozenset({0, 1}),
        frozenset({0, 1, 2}),
    }
    assert len(left_by_pruning(instance, {"mnw": 1})) == 3
    assert left_by_pruning(instance, {"pmms": 0, "gmms": 1}) == left_by_pruning(instance, {"pmms": 1})


def test_shares_that_cannot_all_be_met_end_the_search_early():
    assert check(certificate([[1] * 7] * 4, none_is("prop")), work_limit=25_000)


@pytest.mark.parametrize("weights", [(1, 1, 1), (3, 1, 2)])
def test_pareto_optimality_of_every_allocation_of_chores(weights):
    truth, instance = case(True, weights)
    for A in truth.allocations():
        accepted(
            about(instance, {"claim": "po", "holds": truth.holds("po", A)}, allocation=[*map(sorted, A)])
        )


def test_a_search_is_remembered_for_its_own_weights_only():
    instance = Instance({"valuations": [[1] * 4] * 3, "weights": [1, 1, 3]}, Work(10**8), 2)

    def share_with(j):
        return best_deal(instance, 0, WHOLE, (0, j), instance.goods, MAXIMIN)

    assert (share_with(1), share_with(2)) == (2, 1)
    instance.work.limit = instance.work.spent + 50
    assert share_with(1) == 2


def test_envy_at_a_step_of_a_run_names_the_most_envied_rival():
    instance = Instance([[1, 5, 5, 2, 2], [0] * 5, [0] * 5], Work(10**8))
    allocation = instance.allocation([[0], [1, 2], [3, 4]])
    assert [x.facts for x in properties.efx(instance, allocation, 1)] == [
        {"agent": 0, "rival": 1, "own": 1, "theirs": 5, "factor": 1}
    ]
    assert not list(properties.ef1(instance, instance.allocation([[1, 2], [0], [3]]), 9))


def test_one_chore_each_needs_no_search():
    instance, allocation = {"costs": [[*range(1, 31)]] * 30}, [[i] for i in range(30)]
    assert check(about(instance, has("mms"), has("gmms"), allocation=allocation), work_limit=200_000)


def test_long_numbers_make_linear_work_dearer_in_proportion():
    meter = Work(10**9)
    for length in 20_000, 1:
        meter.allow_for(length)
    meter.spend(3, linear=True)
    assert meter.spent == 3 * 11
    meter.spend(3)
    assert meter.spent == 3 * 11 + 3 * 1001


def test_the_clock_is_read_now_and_then_and_only_with_a_timeout(monkeypatch):
    monkeypatch.setattr(work.time, "monotonic", count().__next__)  # one second for each reading
    unlimited, meter = Work(10**9), Work(10**9, timeout=2.5)
    for _ in range(2):
        for units in 1, work.BETWEEN_CLOCK_READINGS, 1:
            unlimited.spend(units)
            meter.spend(units)
    with pytest.raises(OutOfWork, match="time limit"):
        meter.spend(work.BETWEEN_CLOCK_READINGS)


def test_one_good_each_needs_no_search_over_groups_despite_envy():
    instance = {"valuations": [[*range(1, 31)]] * 30, "weights": [1] * 29 + [2]}
    assert check(about(instance, has("gmms"), allocation=[[i] for i in range(30)]), work_limit=500_000)
