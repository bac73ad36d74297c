from fractions import Fraction
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import checkers
from fairproof import InputError, Instance, Oracle, Verdict, allocate
from fairproof.certifying import allocating
from fairproof.model.allocations import allocation_of
from fairproof.reports.allocations import allocation_report
from fairproof.strategies import allocations, instances
from tests.seeded import seeded

HALF = Fraction(1, 2)


def guarantees(result):
    return [str(guarantee) for guarantee in result.guarantees]


def algorithms(result):
    return [stage.algorithm.number for stage in result.stages]


def clauses(seed, goods):
    random = Random(seed)
    return [[random.randint(0, 20) for _ in range(goods)] for _ in range(3)]


def xos_oracle(seed, goods):
    rows = clauses(seed, goods)
    return Oracle(lambda bundle: max(sum(row[g] for g in bundle) for row in rows), goods)


@seeded(250)
@given(st.data(), st.sampled_from(["additive", "submodular", "subadditive"]), st.booleans())
def test_every_result_is_confirmed_and_complete_where_promised(data, name, partial):
    v = data.draw(instances(name, goods=(0, 5)))
    start = data.draw(st.none() | allocations(v, complete=False))
    alpha = data.draw(st.sampled_from([HALF, Fraction(1, 3), 0, *([1] if v.is_additive else [])]))
    result = allocate(v, alpha, partial=partial, start=start)
    assert result.confirmed
    assert checkers.check(result.certificate).exit_code == 0
    assert result.complete or partial or alpha > HALF
    names = {guarantee.name for guarantee in result.guarantees}
    assert ("mnw" if start is None else "start-ratio") in names


@pytest.mark.parametrize(("partial", "expected"), [(False, [2, 7, 6]), (True, [2])])
def test_subadditive_valuations_default_to_one_half(partial, expected):
    forms = [{"by_size": [0, 1, 1, 2]}, {"xos": [[3, 0, 1], [0, 2, 2]]}, {"budget": 3, "values": [2, 2, 2]}]
    result = allocate(forms, partial=partial)
    assert algorithms(result) == expected
    assert guarantees(result) == ["complete", "efx:1/2", "mnw:2/3", "mnw+:2/3"]


def test_more_than_one_half_is_refused():
    with pytest.raises(InputError, match="alpha: 3/5 is above 1/2"):
        allocate([{"by_size": [0, 1, 1]}], "0.6")


@pytest.mark.parametrize(
    ("valuation", "message"),
    [
        ({"table": [0, 1, 1, 3]}, "not subadditive: v({0, 1}) = 3 is more than v({0}) + v({1}) = 1 + 1"),
        (lambda bundle: len(bundle) % 2, "not monotone: v({1}) = 1 is more than v({0, 1}) = 0"),
    ],
)
def test_a_valuation_outside_the_class_is_refused_with_its_sets(valuation, message):
    with pytest.raises(InputError) as raised:
        allocate([[1, 1], valuation])
    assert f"agent 1: {message}" in str(raised.value)


@pytest.mark.parametrize(
    ("alpha", "partial", "expected", "why"),
    [
        (HALF, False, [2, 7, 6], "at most 1/2"),
        (HALF, True, [5], "was asked for"),
        (None, False, [5], "only for alpha up to 1/2"),
    ],
)
def test_an_additive_start_picks_its_construction_and_says_why(alpha, partial, expected, why):
    result = allocate([[1, 1, 1]] * 2, alpha, partial=partial, start=[[0], [1]])
    assert (algorithms(result), result.complete) == (expected, len(expected) > 1)
    assert why in result.reason


def test_a_poor_start_claims_only_the_ratio_that_it_has():
    result = allocate([[9, 1], [1, 9]], HALF, start=[[1], [0]])
    assert guarantees(result) == ["complete", "efx:1/2", "start-ratio:2/3", "mnw:111/1000", "mnw+:111/1000"]
    assert "less than 2/3 times the maximum" in result.notes[0]


def test_a_start_of_zero_welfare_is_called_vacuous():
    assert "vacuous" in allocate([[1, 1], [1, 1]], start=[[0, 1], []]).notes[-1]


def test_an_optimum_out_of_reach_leaves_the_ratio_to_the_best_start_found():
    result = allocate([{"xos": clauses(seed, 40)} for seed in range(4)])
    assert result.confirmed
    assert guarantees(result) == ["complete", "efx:1/2", "start-ratio:2/3", "mnw:71/200", "mnw+:71/200"]
    assert "the best one found" in result.notes[0]
    assert "through an upper bound" in result.notes[1]


def test_a_small_oracle_is_tested_and_certified_as_a_table():
    oracle = Oracle(lambda bundle: min(len(bundle), 2), 3)
    result = allocate(Instance((oracle, oracle), ("Ann", "Bob"), ("car", "hat", "pen")))
    assert (result.confirmed, result.assumptions, result.queries) == (True, (), 8)
    assert list(result.to_json()["allocation"]) == ["Ann", "Bob"]
    assert result.certificate["instance"][0] == {"table": [0, 1, 1, 2, 1, 2, 2, 2]}


@pytest.mark.parametrize("lopsided", [False, True])
@pytest.mark.parametrize("m", [16, 60])
def test_a_large_oracle_gets_few_queries_and_is_not_called_confirmed(m, lopsided):
    oracles = [xos_oracle(seed, m) for seed in range(4)]
    start = [list(range(3, m)), [0], [1], [2]] if lopsided else None
    result = allocate(oracles, start=start)
    assert guarantees(result) == ["complete", "efx:1/2", "start-ratio:2/3"]
    assert result.queries == sum(oracle.queries for oracle in oracles) <= 4 * m * m
    assert (result.confirmed, result.certificate, result.established) == (False, None, ())
    report = allocation_report(result)
    for part in ("has not confirmed", "agent 3 is assumed to be monotone", f"queries: {result.queries}"):
        assert part in report
    written = allocate([{"xos": clauses(seed, m)} for seed in range(4)], start=result.start)
    assert (written.confirmed, written.allocation) == (True, result.allocation)


@pytest.mark.parametrize(
    ("function", "rule"), [(lambda S: len(S) ** 2, "subadditive"), (lambda S: len(S) % 2, "monotone")]
)
def test_a_large_oracle_is_refused_when_its_answers_break_the_assumption(function, rule):
    with pytest.raises(InputError, match=f"agent 1: not {rule}: v"):
        allocate([[1] * 40, function], start=[list(range(20)), list(range(20, 40))])


def test_queries_catch_an_unfair_output(monkeypatch):
    run, unfair = allocating.run, allocation_of([range(1, 40), [0]])

    def spoiled(*arguments, **options):
        return [stage._replace(output=unfair) for stage in run(*arguments, **options)]

    monkeypatch.setattr(allocating, "run", spoiled)
    result = allocate([Oracle(len, 40)] * 2)
    assert (result.verdict, result.allocation) == (Verdict.UNDECIDED, None)
    assert "misses efx:1/2, start-ratio:2/3" in result.reason
