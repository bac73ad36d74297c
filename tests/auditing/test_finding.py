"""Faults that few instances show, and programs that are easy to misjudge."""

from fractions import Fraction

import pytest
import z3  # noqa: F401  (loaded once here, and not in every child)

from fairproof import Verdict, audit, certify
from fairproof.auditing import cases, stages, trials
from fairproof.reports.audits import audit_report
from tests.auditing import faulty, misjudged, subjects
from tests.auditing.test_proving import obstacle, prove


@pytest.fixture
def paths_only(monkeypatch):
    """The other stages could be lucky, and would use up the time."""
    monkeypatch.setattr(stages, "_search", lambda *given: stages.try_paths(*given[:-1]))
    return {"agents": 2, "timeout": 120}


def test_same_values_only():
    options = {"agents": 3, "examples": 100, "timeout": 120}
    assert "--identical" in audit_report(audit(misjudged.same_values_only, "ef1", **options))
    found = audit(misjudged.same_values_only, "ef1", identical=True, **options)
    assert [failure.key for failure in found.failures] == [("violation", "ef1")]


def test_narrow_window(paths_only):
    (failure,) = audit(misjudged.narrow_window, "efx:2/3", goods=(1, 3), **paths_only).failures
    assert Fraction(3, 2) < Fraction(failure.instance[1][1], failure.instance[1][0]) <= Fraction(8, 5)


def test_named_keys():
    assert audit(misjudged.named_keys, "ef1", examples=20, timeout=120)


@pytest.mark.parametrize(
    ("output", "kinds"),
    [
        ({"Bob": [0], "Ann": [1]}, []),
        ({"p1": [1], "p0": [0]}, []),
        ({2: [1], 1: [0]}, []),
        ({"allocation": {"x": [0], "y": [1]}}, []),
        ({"Ann": [1], "Bob": [0]}, ["violation"]),
        ({"Ann": [0, 1]}, ["invalid"]),
        ({0: [0], 5: [1]}, ["invalid"]),
    ],
)
def test_keys_go_by_their_numbers_or_else_in_order(output, kinds):
    assert [f.kind for f in audit(lambda _: output, "ef", instance=[[1, 0], [0, 1]]).failures] == kinds


def test_by_name():
    assert "order can vary" in obstacle(prove(f"{misjudged.__file__}:by_name", "ef1", goods=3))


def test_halves():
    found = prove(misjudged.halves, "ef1", goods=6)
    assert [failure.key for failure in found.failures] == [("crash", "StopIteration")]


def test_draft_and_eliminate_keeps_its_own_promise():
    assert prove(faulty.draft_in_fractions, "complete,ef1,efx:8/13", goods=4)


def test_paths_are_followed_past_an_inexact_float(paths_only):
    assert audit(faulty.draft_and_eliminate, "efx:2/3", goods=(1, 4), **paths_only).failures


def test_leaving_the_fragment_is_no_finding():
    found = audit(faulty.draft_on_floats, "complete", agents=2, goods=2, timeout=2)
    assert (found.verdict, found.tried["paths"]) == (Verdict.HOLDS, 0) and found.tried["climbed"]


@pytest.mark.parametrize("seed", range(3))
def test_uniform_instances_reach_a_rare_hang(seed, monkeypatch):
    monkeypatch.setattr(stages, "_try_round", lambda *_: None)
    monkeypatch.setattr(stages, "climb", lambda *_: iter(()))
    monkeypatch.setattr(cases, "tiny", lambda _: [])
    monkeypatch.setattr(cases, "stored", lambda _: [])
    monkeypatch.setattr(trials, "_SHRINKING_SHARE", 0)
    found = audit(faulty.backward_cycles, "ef1", examples=800, seed=seed, call_timeout=0.2, timeout=120)
    assert ("timeout", "") in [f.key for f in found.failures if len(f.rows) > 2]


@pytest.mark.parametrize("examples", [0, 1, 7, 230])
def test_uniform_instances_count_towards_the_examples(examples):
    found = audit(subjects.round_robin, "ef1", agents=2, goods=6, examples=examples, timeout=120)
    assert examples // 2 <= found.tried["integers"] <= examples


@pytest.mark.parametrize("seed", range(3))
def test_climbing_reaches_a_rare_factor(seed, monkeypatch):
    monkeypatch.setattr(cases, "uniform", lambda *_: iter(()))
    monkeypatch.setattr(stages, "_try_round", lambda *_: None)
    found = audit(faulty.draft_on_floats, "efx:2/3", agents=2, goods=4, examples=1500, seed=seed, timeout=120)
    assert found.failures


@pytest.mark.parametrize(
    ("program", "require", "options", "factor"),
    [
        (faulty.greedy_cut_and_choose, "mms:5/6", {"goods": 5, "values": "2,3"}, "5/6"),
        (faulty.largest_chore_first, "mms:7/6", {"goods": 5, "chores": True, "values": "2,3"}, "7/6"),
        (subjects.round_robin, "ef1", {"goods": 2}, "1"),
    ],
)
def test_the_worst_factor_is_reported_when_the_promise_holds(program, require, options, factor):
    found = audit(program, require, agents=2, identical=True, examples=0, timeout=120, **options)
    name = require.partition(":")[0]
    assert found and f"Worst factor seen: {name} {factor}." in audit_report(found)
    worst = found.to_json()["worst"][name]
    assert str(certify(worst["instance"], worst["allocation"], name).properties[name].factor) == factor
