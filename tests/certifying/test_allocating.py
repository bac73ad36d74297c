from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import checkers
from fairproof import PHI_MINUS_1, Fault, InputError, Verdict, allocate
from fairproof.certifying import starts
from fairproof.model.allocations import allocation_of
from fairproof.optima.nash import Optimum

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


def test_a_large_instance_claims_only_the_ratio_to_its_start():
    result = allocate([[1 + (i * g) % 7 for g in range(23)] for i in range(26)])
    assert guarantees(result) == ["complete", "efx:phi-1", "ef1", "start-ratio:phi-1"]
    only_the_start, vacuous = result.certificate["notes"]
    assert "only with the start" in only_the_start
    assert "vacuous" in vacuous
    assert "23 of 26" in vacuous


def test_an_unproved_optimum_is_undecided(monkeypatch):
    unproved = Optimum(allocation_of([[0], [1]]), proved=False)
    monkeypatch.setattr(starts, "maximum_nash_welfare", lambda v, deadline: unproved)
    result = allocate([[2, 1], [1, 2]])
    assert (result.verdict, result.allocation, result.certificate) == (Verdict.UNDECIDED, None, None)


def test_a_wrong_optimum_is_caught_by_the_checker(monkeypatch):
    wrong = Optimum(allocation_of([[1], [0]]), proved=True)
    monkeypatch.setattr(starts, "maximum_nash_welfare", lambda v, deadline: wrong)
    with pytest.raises(Fault, match="the start is not optimal"):
        allocate([[2, 1], [1, 2]])


def test_an_instance_beyond_the_checkers_limits_is_bad_input_not_a_fault():
    with pytest.raises(InputError, match="a certificate cannot hold it"):
        allocate([[1]] * 2001)
