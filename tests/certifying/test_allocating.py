from fractions import Fraction
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import checkers
from fairproof import PHI_MINUS_1, Fault, InputError, Verdict, allocate
from fairproof.certifying import starts
from fairproof.model.allocations import allocation_of
from fairproof.model.deadline import Deadline
from fairproof.optima.nash_bounds import NashBounds, nash_bounds
from tests.optima.test_nash_bounds import random_instance

# After Amanatidis et al., arXiv 2001.09838: no allocation is both EFX and of maximum Nash welfare.
EFX_AGAINST_MNW = [["9/10", 1, "11/10"], [1, "9/10", "11/10"]]

rows = st.integers(0, 6).flatmap(
    lambda m: st.lists(st.tuples(*[st.sampled_from([0, 0, 0.1, 0.3, 1, 2, 9])] * m), min_size=1, max_size=4)
)


def guarantees(result):
    return [str(guarantee) for guarantee in result.guarantees]


@settings(derandomize=True, database=None, deadline=None, max_examples=100)
@given(rows, st.sampled_from([0, Fraction(1, 2), PHI_MINUS_1, Fraction(3, 4), 1]), st.booleans())
def test_every_result_is_confirmed_and_complete_where_promised(values, alpha, partial):
    result = allocate(values, alpha, partial=partial)
    assert result.verdict is Verdict.HOLDS
    assert checkers.check(result.certificate).exit_code == 0
    assert len(result.established) == len(result.certificate["claims"])
    assert result.complete or partial or alpha > PHI_MINUS_1


def test_the_default_is_complete_at_the_golden_ratio():
    result = allocate(EFX_AGAINST_MNW)
    assert guarantees(result) == ["complete", "efx:phi-1", "ef1", "mnw:phi-1", "mnw+:phi-1"]
    assert {"claim": "optimal-start", "order": "mnw+"} in result.certificate["claims"]
    assert [stage.algorithm.number for stage in result.stages] == [1, 6]


def test_beyond_the_golden_ratio_the_result_is_partial_and_says_why():
    result = allocate(EFX_AGAINST_MNW, 1)
    assert not result.complete
    assert guarantees(result)[:2] == ["separated:1", "efx:1"]
    assert "only for alpha up to phi-1" in result.reason


def test_more_agents_than_goods_start_from_a_confirmed_optimum():
    result = allocate([[1 + (i * g) % 7 for g in range(23)] for i in range(26)])
    assert guarantees(result) == ["complete", "efx:phi-1", "ef1", "mnw:phi-1", "mnw+:phi-1"]
    assert {"claim": "optimal-start", "order": "mnw+"} in result.certificate["claims"]
    (vacuous,) = result.certificate["notes"]
    assert "vacuous" in vacuous
    assert "23 of 26" in vacuous


@pytest.mark.parametrize(("alpha", "algorithms"), [(None, [5]), ("1/2", [2, 7, 6])])
def test_an_optimum_out_of_reach_gives_way_to_the_best_start_and_a_proved_ratio(
    monkeypatch, alpha, algorithms
):
    v = random_instance(4, 14)
    monkeypatch.setattr(starts, "nash_bounds", lambda v, deadline, hint: nash_bounds(v, Deadline(0)))
    result = allocate(v, alpha)
    assert (result.verdict, result.confirmed, result.origin) == (Verdict.HOLDS, True, starts.Origin.SEARCH)
    assert [stage.algorithm.number for stage in result.stages] == algorithms
    assert "the best one found" in result.notes[0]
    (factor,) = (each.factor for each in result.guarantees if each.name == "mnw")
    upper, product = nash_bounds(v, Deadline(0)).upper, prod(v.own_values(result.allocation))
    assert factor**4 * upper <= product < (factor + Fraction(1, 1000)) ** 4 * upper


def test_a_wrong_optimum_is_caught_by_the_checker(monkeypatch):
    claim = {"claim": "nash-optimum", "best": [[1], [0]], "evidence": "enumeration"}
    wrong = NashBounds(allocation_of([[1], [0]]), 2, 1, 1, claim)
    monkeypatch.setattr(starts, "nash_bounds", lambda v, deadline, hint: wrong)
    with pytest.raises(Fault, match="the start is not optimal"):
        allocate([[2, 1], [1, 2]])


def test_an_instance_beyond_the_checkers_limits_is_bad_input_not_a_fault():
    with pytest.raises(InputError, match="the limit is 2,000"):
        allocate([[1]] * 2001)
    with pytest.raises(InputError, match="a certificate cannot hold it"):
        allocate([[1] * 4, lambda S: 1 + Fraction(1, 10**900 - sum(2**g for g in S)) if S else 0])


def test_a_run_that_is_too_long_begins_from_a_better_start(monkeypatch):
    monkeypatch.setattr("fairproof.certifying.allocating._WORK_FROM_A_GIVEN_START", 10)
    result = allocate([[1] * 9, [2] * 9], "1", start=[list(range(8)), [8]])
    assert result.certificate["start"] == [list(range(8)), [8]]
    assert "run" not in result.certificate
    assert "start-ratio:1/2" in map(str, result.guarantees)
    assert any("too long" in note for note in result.notes)


def test_a_run_that_is_too_long_to_replay_is_left_out(monkeypatch):
    monkeypatch.setattr("fairproof.certifying.allocating._WORK_FOR_A_REPLAY", 10)
    result = allocate([[1] * 9, [2] * 9], "1", start=[list(range(8)), [8]])
    assert (result.confirmed, "run" in result.certificate) == (True, False)
