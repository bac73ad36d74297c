import json
import pickle
from dataclasses import replace

import pytest

import checkers
from fairproof import read_instance
from fairproof.model.deadline import NEVER, Deadline, OutOfTime
from fairproof.model.verdicts import Fault, InputError, Verdict
from fairproof.properties.base import REGISTRY
from fairproof.properties.values import Split
from fairproof.reports.searches import search_report
from fairproof.searching import attempts, portfolio
from fairproof.searching.conjectures import parse_conjecture
from fairproof.searching.searches import search
from fairproof.searching.smt.cegis import Outcome, solve_case
from fairproof.searching.spaces import Space
from fairproof.tasks.running import run_tasks


@pytest.mark.parametrize("exists", ["efx,mnw", "efx,po", "efx,mnw:18/25"])
def test_known_impossibilities_are_rediscovered(exists):
    found = search(exists, agents=2, goods=3, method="smt")
    assert found.verdict is Verdict.REFUTED
    assert checkers.check(found.certificate).exit_code == 0
    assert found.none_with_goods == (1, 2)
    assert all(type(x) is int and x < 100 for row in found.certificate["instance"] for x in row)


def test_fewer_goods_are_reported_beside_the_size_asked_for():
    found = search("efx,po", agents=2, goods=4)
    assert (found.instance.m, found.space.goods, len(found.full_size["instance"][0])) == (3, 4, 4)
    assert checkers.check(found.full_size).exit_code == 0
    assert "After a counterexample with 4 goods, this one was found with 3." in search_report(found)
    assert search("efx,po", agents=2, goods=4, fewer_goods=False).instance.m == 4


def test_a_counterexample_with_fewer_goods_does_not_refute_a_larger_size():
    assert search("complete,ef", agents=2, goods=1, values="1").verdict is Verdict.REFUTED
    assert search("complete,ef", agents=2, goods=2, values="1").verdict is Verdict.HOLDS


@pytest.mark.parametrize("jobs", [None, 2])
def test_the_verdict_does_not_depend_on_the_jobs(jobs):
    proved = search("complete,efx", agents=3, goods=4, jobs=jobs)
    assert (proved.verdict, len(proved.closed), proved.left) == (Verdict.HOLDS, 7, ())
    assert search("complete,ef", agents=3, goods=3, jobs=jobs).verdict is Verdict.REFUTED


def test_monotone_ordinal_questions_go_to_sat():
    proved = search("complete,efx", agents=2, goods=3, valuations="monotone")
    refuted = search("complete,ef", agents=2, goods=3, valuations="monotone")
    assert [(x.verdict, x.method) for x in (proved, refuted)] == [
        (Verdict.HOLDS, "sat"),
        (Verdict.REFUTED, "sat"),
    ]


@pytest.mark.parametrize(
    ("goods", "by_smt", "words"),
    [
        (3, lambda space, case: False, "the SAT solver"),
        (3, lambda space, case: True, "the SMT solver"),
        (3, lambda space, case: case.favourites == (0, 1), "the SAT solver and the SMT solver"),
        ("2-3", lambda space, case: space.goods == 3, "the SAT solver and the SMT solver"),
    ],
)
def test_a_proof_names_each_solver_that_closed_a_case(monkeypatch, goods, by_smt, words):
    def solve_some(conjecture, space, case, *rest):
        return solve_case(conjecture, space, case, *rest) if by_smt(space, case) else Outcome()

    monkeypatch.setattr(attempts, "solve_case", solve_some)
    found = search("complete,ef1", agents=2, goods=goods)
    assert f" by {words}.\n" in search_report(found)
    assert found.to_json()["proved_by"] == [x for x in ("sat", "smt") if x.upper() in words]


def test_a_curved_boundary_is_closed():
    assert search(assume="mnw+", conclude="ef1", agents=2, goods=4, method="smt").verdict is Verdict.HOLDS


def test_a_vacuous_nash_welfare_is_pointed_out():
    assert "mnw is vacuous" in search(assume="mnw", conclude="ef1", agents=2, goods=2).note
    assert not search("ef1,mnw", instance=[[1, 1], [1, 1]]).note


def test_the_local_search_alone_proves_nothing():
    found = search("ef1", agents=2, goods=2, method="local", timeout=0.3)
    assert (found.verdict, found.closed) == (Verdict.UNDECIDED, ())
    assert "proves nothing" in found.note
    assert search("complete,ef", agents=2, goods=2, method="local").verdict is Verdict.REFUTED


def test_assumptions_that_nothing_meets_prove_nothing():
    question = {"assume": "complete,ef", "conclude": "ef1", "agents": 2, "positive": True}
    vacuous = search(**question, goods=1)
    assert vacuous.verdict is Verdict.UNDECIDED
    assert "no allocation of any such instance" in vacuous.note
    assert search(**question, goods=3).verdict is Verdict.HOLDS
    assert search(assume="complete,ef", conclude="ef1", instance=[[1], [1]]).verdict is Verdict.UNDECIDED


def test_a_task_that_goes_missing_leaves_its_case_open(monkeypatch):
    def losing(tasks, *arguments):
        for index, result in run_tasks([pickle.loads(pickle.dumps(task)) for task in tasks], *arguments):
            assert json.loads(json.dumps(result)) == result
            if tasks[index].case.favourites != (0, 1):
                yield index, result

    monkeypatch.setattr(portfolio, "run_tasks", losing)
    found = search("complete,efx", agents=2, goods=3, method="smt")
    assert (found.verdict, found.left) == (Verdict.UNDECIDED, ("favourite goods [0, 1]",))
    assert "Closed 2 of 3 cases.\n" in search_report(found)
    assert "  left: favourite goods [0, 1]\n" in search_report(found)


def test_a_false_counterexample_is_a_fault(monkeypatch):
    innocent = search("ef1", instance=[[1, 1], [1, 1]]).instance
    monkeypatch.setattr(attempts, "solve_case", lambda *_: Outcome(counterexample=innocent))
    with pytest.raises(Fault):
        search("complete,ef1", agents=2, goods=2, method="smt")


@pytest.mark.parametrize("conclude", ["gmms", "po"])
def test_a_formula_too_large_to_write_down_stops_at_the_time_limit(conclude):
    found = search(
        assume="complete,mms",
        conclude=conclude,
        agents=3,
        goods=16,
        weights=[3, 2, 1],
        method="smt",
        timeout=0.2,
    )
    assert (found.verdict, found.note) == (Verdict.UNDECIDED, "the time limit has passed")


@pytest.mark.parametrize("name", ["mms", "gmms", "eefx", "po", "mnw"])
def test_each_long_formula_minds_the_deadline(name):
    v, A = Space("additive", 2, 3).unknown_instance(), (frozenset({0}), frozenset({1, 2}))
    with pytest.raises(OutOfTime):
        REGISTRY[name](replace(v, valuations=v.valuations[::-1]), A, 1, Deadline(0))


def test_a_space_of_one_instance_needs_no_formula_for_a_share(monkeypatch):
    monkeypatch.delattr(Split, "partitions")
    question = {"assume": "complete,gmms", "agents": 3, "goods": 7, "weights": [14, 5, 5], "values": "1"}
    assert search(**question, conclude="prop1", method="smt").verdict is Verdict.REFUTED
    assert search(**question, conclude="pmms", method="smt").verdict is Verdict.HOLDS


def test_no_time_is_undecided():
    found = search("complete,efx", agents=3, goods=6, timeout=1e-9)
    assert (found.verdict, found.closed, found.note) == (Verdict.UNDECIDED, (), "the time limit has passed")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"goods": None}, "goods: missing"),
        ({"agents": 0}, "agents: expected a whole number from 1"),
        ({"goods": 13, "valuations": "monotone"}, "1 to 12 for monotone"),
        ({"valuations": "xos"}, "class 'xos': unknown"),
        ({"values": "1,-2"}, "values: -2 is negative"),
        ({"values": "1,x"}, "values: 'x' is not a number"),
        ({"values": "0", "positive": True}, "leaves no instance"),
        ({"template": "AB"}, "has 2 goods, not 3"),
        ({"template": "A B"}, "a letter for each good"),
        ({"shift": "AB"}, "give --template too"),
        ({"template": "AAB", "shift": "AB"}, "equally many goods"),
        ({"template": "ABC", "shift": "AD"}, "'D' is not a letter"),
        ({"template": "ABC", "shift": "AB,BC"}, "B is listed twice"),
        ({"template": "ABC", "shift": "A"}, "at least two letters"),
        ({"template": "ABC", "shift": "AB", "identical": True}, "leave out --identical"),
        ({"method": "sat", "valuations": "submodular"}, "sat needs a small size"),
        ({"method": "guess"}, "method: 'guess' is unknown"),
        ({"instance": [[1]]}, "--agents is for a search over many"),
        (
            {
                "instance": [{"table": [0, 1, 1, 3]}],
                "valuations": "subadditive",
                "agents": None,
                "goods": None,
            },
            "not subadditive",
        ),
    ],
)
def test_bad_input_names_its_cause(options, message):
    with pytest.raises(InputError, match=message):
        search("efx", **{"agents": 2, "goods": 3, **options})


def test_an_easy_witness_does_not_depend_on_which_task_ends_first(monkeypatch):
    def last_first(tasks, jobs, deadline, wanted):
        return ((k, tasks[k]()) for k in reversed(range(len(tasks))) if wanted(k))

    def found():
        state = portfolio.Portfolio("auto", 0, None).run(conjecture, Space("additive", 2, 3), NEVER)
        return state.method, state.counterexample

    conjecture = parse_conjecture("complete,ef", None, None)
    expected = found()
    monkeypatch.setattr(portfolio, "run_tasks", last_first)
    assert found() == expected
    assert expected[0] == "local"  # the solver's cases, which come later, have counterexamples too


@pytest.mark.parametrize(
    ("question", "verdict"),
    [
        ({"exists": "complete,ef1", "weights": [10**490, 10**490 + 2]}, Verdict.HOLDS),
        ({"exists": "ef:1e400", "chores": True}, Verdict.REFUTED),
    ],
)
def test_weights_and_factors_beyond_the_range_of_floats(question, verdict):
    assert search(agents=2, goods=4, **question).verdict is verdict


def test_ignored_constraints_are_named_beside_the_verdict():
    v = read_instance({"valuations": [[1, 1], [1, 1]], "agent_capacities": [1, 1]}, ignore_constraints=True)
    assert "constraints that came with the instance were ignored" in str(search("complete,ef", instance=v))
