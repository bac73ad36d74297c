import json
import sys
from fractions import Fraction
from pathlib import Path

import pytest
import z3  # noqa: F401  (loaded once here, and not in every child)

import checkers
from fairproof.auditing.audits import audit
from fairproof.auditing.proving import exploring
from fairproof.model.verdicts import Fault, InputError, Verdict
from fairproof.model.watching import global_state
from fairproof.reports.audits import audit_report
from fairproof.symbolic import options
from tests.auditing import provable

SOURCE = Path(provable.__file__).read_text().splitlines()


def prove(function, require="complete,ef1", agents=2, goods=2, **keywords):
    return audit(function, require, prove=True, agents=agents, goods=goods, **{"timeout": 120} | keywords)


def obstacle(found):
    assert found.verdict is Verdict.UNDECIDED
    return found.proof.obstacles[0]


@pytest.mark.parametrize("function", [provable.with_max, provable.with_sorted])
def test_round_robin_is_ef1_and_not_efx(function, tmp_path):
    proved = prove(function, agents=3, goods=4)
    assert proved.verdict is Verdict.HOLDS and proved.proof.replayed >= 50
    (failure,) = prove(function, "efx", agents=3, goods=5, out=tmp_path).failures
    assert failure.key == ("violation", "efx") and max(map(max, failure.instance)) <= 2
    assert failure.allocation == tuple(map(frozenset, function(failure.instance)))
    assert checkers.check(json.loads(failure.files[1].read_text())).exit_code == 0


@pytest.mark.parametrize("name", provable.PICKS)
def test_the_fragment(name):
    found = prove(provable.picking(provable.PICKS[name]), goods=3)
    assert found.verdict is Verdict.HOLDS, found.proof
    assert bool(found.proof.rounding) == (name in ("constants", "negative divisor", "ratios"))


def test_jobs_share_out_every_path_once(monkeypatch):
    monkeypatch.setattr(exploring, "_SHARED_TESTS", 4)
    paths = 24 * 6 if sys.version_info < (3, 13) else 272  # the newer sort also tells ties apart
    for jobs in (1, 3):
        found = prove(provable.with_sorted, goods=4, jobs=jobs)
        assert (found.verdict, found.proof.paths_closed) == (Verdict.HOLDS, paths)
    assert prove(provable.at_a_third, jobs=3).verdict is Verdict.REFUTED


@pytest.mark.parametrize(
    ("function", "require", "verdict"),
    [
        (provable.utilitarian, "complete,po", "holds"),
        (provable.utilitarian, "ef1", "refuted"),
        (provable.with_max, "po", "refuted"),
        (provable.with_max, "mms,efx:phi-1", "holds"),
        (provable.with_max, "ef:phi-1", "refuted"),
        (provable.largest_product, "mnw", "holds"),
        (provable.largest_product, "mnw+", "refuted"),
        (provable.with_max, "mnw:1/2", "refuted"),
        (provable.crashes_on_no_values, "ef1", "holds"),
        (provable.erases_its_rows, "ef1", "refuted"),
        (lambda rows: [[0], []], "complete", "refuted"),
    ],
)
def test_verdicts(function, require, verdict):
    assert prove(function, require).verdict.value == verdict


@pytest.mark.parametrize(
    "test",
    [
        lambda a, b, c: a == 1234567 * c + 89 and b > a,
        lambda a, b, c: not a - 3 * b and b != 0,
        lambda a, b, c: a * b == 35 and a - b == 2,
        lambda a, b, c: Fraction(1, 3) < a < 0.5,
    ],
)
def test_a_needle_is_found(test):
    (failure,) = prove(provable.unfair_if(test)).failures
    (a, b), (_, c) = ([Fraction(x) for x in row] for row in failure.instance)
    assert test(a, b, c)


def test_a_failure_on_fractions_alone_is_saved_and_replays(tmp_path):
    (failure,) = prove(provable.at_a_third, out=tmp_path).failures
    assert failure.instance[0][0] == "1/3"
    assert audit(provable.at_a_third, "ef1", instance=failure.files[0]).verdict is Verdict.REFUTED


@pytest.mark.parametrize(
    ("function", "key"),
    [
        (provable.unfair_if(lambda a, b, c: 1 / (a - b - 9) is None), ("crash", "ZeroDivisionError")),
        (provable.unfair_if(lambda a, b, c: a == 9 and b < None), ("crash", "TypeError")),
        (lambda rows: [[0], [0 if rows[1][0] == 9 else 1]], ("invalid", "")),
        (lambda rows: [[rows[0][0] + 5], [1]], ("invalid", "")),
        (provable.hangs_on_a_tie, ("timeout", "")),
    ],
)
def test_other_failures(function, key):
    assert [failure.key for failure in prove(function, call_timeout=0.3).failures] == [key]


@pytest.mark.parametrize("name", provable.ESCAPES)
def test_leaving_the_fragment_names_the_line(name):
    escape, words = provable.ESCAPES[name]
    marked = (f"# {name}", f'    "{name}": (lambda x')
    line = next(k for k, text in enumerate(SOURCE, 1) if text.endswith(marked[0]) or marked[1] in text)
    reason = obstacle(prove(provable.on_one_path(escape)))
    assert words in reason and reason.endswith(f"(provable.py, line {line})")


def remembering():
    calls = []

    def allocate(rows):
        calls.append(0)
        return [[0], [1]] if rows[0][len(calls) % 2] > rows[1][0] else [[1], [0]]

    return allocate


def test_state_in_a_closure_is_seen_and_so_is_its_effect(monkeypatch):
    assert "state between calls" in obstacle(prove(remembering()))
    monkeypatch.setattr(global_state, "is_unchanged", lambda *_: True)
    assert "does not repeat its own steps" in obstacle(prove(remembering()))


def test_a_replay_must_give_the_same_allocation():
    assert "does not give its path's [[0], [1]]" in obstacle(prove(provable.misled_by_rounding))


def test_an_irrational_counterexample_is_not_a_proof():
    assert "not on the numbers" in obstacle(prove(provable.unfair_if(lambda a, b, c: a * a == 2)))


def test_endless_branching(monkeypatch):
    monkeypatch.setattr(exploring, "_MOST_FACTS", 20)
    assert "branches more than 20 times" in obstacle(prove(provable.counts_down))


def test_a_thread_from_the_import(tmp_path):
    (tmp_path / "busy.py").write_text(
        "import threading, time\n"
        "threading.Thread(target=time.sleep, args=[60], daemon=True).start()\n"
        "def f(rows): return [[0], [1]]\n"
    )
    assert "other threads" in obstacle(prove(f"{tmp_path}/busy.py:f"))


def test_the_time_limit_says_how_far_it_got():
    found = prove(provable.with_sorted, agents=4, goods=9, timeout=0.7)
    assert "time limit" in obstacle(found)
    assert f"Closed {found.proof.paths_closed} path" in audit_report(found)


def test_a_second_solver_and_exported_queries(tmp_path, monkeypatch):
    assert prove(provable.with_max, goods=4, solver="cvc5", smt_out=tmp_path).verdict is Verdict.HOLDS
    assert any(":status unsat" in path.read_text() for path in tmp_path.glob("*.smt2"))
    monkeypatch.setattr(options, "_cvc5", lambda *_: "unsat")
    with pytest.raises(Fault, match="disagree"):
        prove(provable.with_max, goods=3, solver="cvc5")


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"python": None, "command": "true"}, "not --command"),
        ({"goods": None}, "single size"),
        ({"agents": "2-3"}, "single size"),
        ({"floats": True}, "leave out --floats"),
        ({"prove": False, "solver": "cvc5"}, "add --prove"),
    ],
)
def test_bad_usage(keywords, words):
    usual = {"python": provable.with_max, "require": "ef1", "prove": True, "agents": 2, "goods": 2}
    with pytest.raises(InputError, match=words):
        audit(**usual | keywords)
