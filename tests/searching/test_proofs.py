"""Proofs of "holds": the checker's clauses against our own encoding, and what `search` does with them."""

import json
import os
import random
from dataclasses import replace

import pysolvers
import pytest

import checkers
import fairproof
from checkers.interface import LINEAR, Work
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.verdicts import Fault, Verdict
from fairproof.properties.base import REGISTRY
from fairproof.searching import lrat, proofs
from fairproof.searching.lrat import Refutation
from tests.cli.test_verify import run
from tests.mutation import mutated
from tests.schemas.validating import errors

ROUNDS = int(os.environ.get("FAIRPROOF_PROOF_ROUNDS", 4))
SIZE = ("--agents", 2, "--goods", 3, "--jobs", 1)


def question_about(name, rng):
    chores = REGISTRY[name].chores and rng.random() < 0.4
    weighted = REGISTRY[name].weights and rng.random() < 0.4
    names = [
        x
        for x in LINEAR
        if x != name and (REGISTRY[x].chores or not chores) and (REGISTRY[x].weights or not weighted)
    ]

    def listed(*chosen):
        factors = ["1", "1", "1", "3/2", "2"] if chores else ["1", "1", "1", "1/2", "2/3"]
        return [f"{x}:{rng.choice(factors)}" if REGISTRY[x].has_factor else x for x in dict.fromkeys(chosen)]

    other, complete = rng.choice(names), ["complete"] * (rng.random() < 0.7)
    lists = rng.choice(
        [
            {"exists": listed(name, *complete)},
            {"exists": listed(name, other, *complete)},
            {"assume": listed(name, *complete), "conclude": listed(other)},
            {"assume": listed(other, *complete), "conclude": listed(name)},
        ]
    )
    n, m = rng.choice([(1, 2), (2, 1), (2, 2), (2, 3), (2, 3), (2, 4), (3, 2), (3, 3), (3, 3)])
    weights = [rng.randint(1, 3) for _ in range(n)] if weighted else None
    restrictions = {"identical": rng.random() < 0.2, "positive": rng.random() < 0.2}
    return lists | restrictions | {"agents": n, "goods": m, "chores": chores, "weights": weights}


@pytest.mark.parametrize("name", LINEAR)
def test_the_checkers_clauses_are_unsatisfiable_just_when_smt_finds_no_counterexample(name):
    rng = random.Random(name)
    for _ in range(ROUNDS):
        question = question_about(name, rng)
        result = fairproof.search(**question, method="smt", fewer_goods=False, timeout=None)
        claim, _ = proofs.proved(proofs.claim_of(result.conjecture, result.space), Work(10**9), NEVER)
        assert (claim is None) == (result.verdict is Verdict.REFUTED), question
        if claim:
            assert checkers.check(
                {"format": {"name": "fairproof-certificate", "version": 1}, "claims": [claim]}
            )


def test_complete_efx_is_proved_at_3x6():
    result = fairproof.search("complete,efx", agents=3, goods=6, proof=True, timeout=None)
    assert result.checked and "3 agents and 6 goods" in checkers.check(result.proof).established[0]


def follows_by_unit_propagation(clause, clauses):
    false, size = set(clause), -1
    while size < (size := len(false)):
        for left in (each - false for each in clauses):
            if not left:
                return True
            if len(left) == 1:
                false.add(-min(left))
    return False


def clauses_in(path):
    rows = [line.split() for line in path.read_text().splitlines() if line[0] not in "cp"]
    assert all(row[-1] == "0" for row in rows)
    return [set(map(int, row[:-1])) for row in rows]


def test_a_folder_gets_the_proof_of_each_size_with_dimacs_and_drat(capsys, tmp_path):
    question = ("search", "--exists", "complete,efx", "--agents", 3, "--goods", "3-4", "--jobs", 1)
    code, text, _ = run(capsys, *question, "--json", "--out", tmp_path)
    assert (code, json.loads(text)["checked"], errors("search", json.loads(text))) == (0, True, [])
    (saved,) = tmp_path.glob("*.json")
    assert errors("certificate", document := json.loads(saved.read_text())) == []
    assert [claim["goods"] for claim in document["claims"]] == [3, 4]
    code, text, _ = run(capsys, "check", tmp_path)
    assert code == 0 and text.count("established: Proof for all") == 2
    for size in "3x3", "3x4":
        cnf, drat = (tmp_path / f"{saved.stem}-{size}.{ending}" for ending in ("cnf", "drat"))
        clauses = clauses_in(cnf)
        _, _, variables, count = next(x for x in cnf.read_text().splitlines() if x[0] == "p").split()
        assert int(count) == len(clauses) and int(variables) >= max(map(abs, set().union(*clauses)))
        for step in clauses_in(drat):
            assert follows_by_unit_propagation(step, clauses)
            clauses.append(step)
        assert clauses[-1] == set()
    assert not follows_by_unit_propagation((), clauses_in(cnf))
    assert run(capsys, "report", tmp_path, "--out", page := tmp_path / "page.html")[0] == 0
    assert "Proof that some allocation is complete,efx, at 3×3 (additive)" in page.read_text(encoding="utf-8")


def test_both_ends_of_a_best_factor_are_saved(capsys, tmp_path):
    question = (
        "--assume",
        "complete,efx",
        "--conclude",
        "mms:best",
        "--agents",
        2,
        "--goods",
        4,
        "--jobs",
        1,
    )
    code, text, _ = run(capsys, "search", *question, "--out", tmp_path / "best.json")
    assert code == 0 and "The proof with factor 2/3 has a certificate" in text
    witness, proof = (checkers.check_file(tmp_path / name) for name in ("best.json", "best-proof.json"))
    assert witness and "is not mms with factor 667/1000" in " ".join(witness.established)
    assert proof and "is also mms with factor 2/3" in proof.established[0]


def test_without_a_proof_it_rests_on_the_solver(capsys):
    question = ("search", "--exists", "complete,ef1", *SIZE)
    assert "\nThe proof rests on the solver and on our encoding.\n" in run(capsys, *question)[1]
    assert json.loads(run(capsys, *question, "--json")[1])["checked"] is False
    assert fairproof.search("complete,ef", agents=2, goods=2, proof=True).checked is None


@pytest.mark.parametrize(
    ("question", "reason"),
    [
        (("ef1,mnw",), "mnw does not compare values linearly"),
        (("complete,ef1", "--class", "monotone"), "checkers takes none for monotone valuations"),
        (("complete,efx:phi-1",), "a factor is irrational"),
        (("complete,ef:1/2", "--values", "1"), "it would cover all values, and the claim needs --values"),
        (
            ("complete,ef:1/2", "--template", "AAA"),
            "it would cover all values, and the claim needs --template",
        ),
        (("complete,tefx", "--define", "examples/my_paper.py"), "checkers cannot know your tefx"),
    ],
)
def test_it_says_why_there_is_no_proof(question, reason, capsys, tmp_path):
    code, text, warnings = run(capsys, "search", "--exists", *question, *SIZE, "--out", tmp_path / "x.json")
    assert (
        code == 0 and f"rests on the solver and on our encoding; it has no certificate, as {reason}." in text
    )
    assert "was not written" in warnings and not list(tmp_path.iterdir())


def test_a_proof_for_all_values_covers_a_list_of_them():
    result = fairproof.search("efx,po", agents=2, goods=3, values="1,2", proof=True)
    assert "for all positive additive valuations" in checkers.check(result.proof).established[0]


@pytest.mark.parametrize("limit", ["time", "DEFAULT_WORK_LIMIT", "MAX_BYTES"])
def test_a_limit_costs_the_proof_and_not_the_verdict(limit, monkeypatch):
    found = fairproof.search("complete,efx", agents=2, goods=3)
    if limit != "time":
        monkeypatch.setattr(proofs, limit, 100)
    result = proofs.with_proof(
        found, found.conjecture, [found.space], Deadline(0) if limit == "time" else NEVER
    )
    assert (result.verdict, result.checked, result.dimacs) == (Verdict.HOLDS, False, {})
    assert ("time limit" if limit == "time" else "too large") in result.why_no_proof


@pytest.mark.parametrize(
    ("answer", "message"), [(None, "allow a counterexample"), (Refutation([], []), "checkers rejected")]
)
def test_a_disagreement_is_a_fault(answer, message, monkeypatch):
    monkeypatch.setattr(proofs, "refutation", lambda *_: answer)
    with pytest.raises(Fault, match=message):
        fairproof.search("complete,efx", agents=2, goods=3, proof=True)


@pytest.mark.parametrize("changed", [False, True], ids=["gone", "with other arguments"])
def test_a_pysat_without_its_private_tracing_costs_the_proof_and_not_the_verdict(changed, monkeypatch):
    monkeypatch.delattr(pysolvers, "cadical195_tracepr")
    if changed:
        monkeypatch.setattr(pysolvers, "cadical195_tracepr", lambda: None, raising=False)
    result = fairproof.search("complete,efx", agents=2, goods=3, proof=True)
    assert (result.verdict, result.checked) == (Verdict.HOLDS, False)
    assert "python-sat" in result.why_no_proof and "cannot trace CaDiCaL's proof" in result.why_no_proof


@pytest.mark.parametrize(
    ("options", "scope"),
    [
        ({}, "non-negative additive valuations with 2 agents and 3 goods:"),
        ({"values": "0,1"}, "non-negative additive valuations with 2 agents and 3 goods:"),
        ({"template": "AAB"}, "non-negative additive valuations with 2 agents and 3 goods:"),
        ({"identical": True}, "identical non-negative additive valuations with 2 agents and 3 goods:"),
        ({"positive": True, "chores": True}, "positive additive costs with 2 agents and 3 chores:"),
        (
            {"weights": "1/2,1/3"},
            "non-negative additive valuations with 2 agents and 3 goods, at weights 3:2:",
        ),
    ],
)
def test_the_proof_covers_all_that_was_asked(options, scope):
    """`checkers` would confirm a narrower claim just as well."""
    result = fairproof.search(
        assume="complete,ef", conclude="prop,ef1", agents=2, goods=3, proof=True, **options
    )
    (sentence,) = checkers.check(result.proof).established
    assert sentence.startswith(f"Proof for all {scope}")
    assert "is complete and ef with factor 1 is also prop with factor 1 and ef1 with factor 1." in sentence


NEXT = "k = len(circuit.clauses); "
IN_REFUTATION = {
    "it forgets ties": "circuit.ties = False",
    "it adds a clause": "circuit.clauses.append((-1,))",
    "it empties a clause": "circuit.clauses[-1] = ()",
    "it cuts the clauses short": "circuit.clauses = [c[:1] for c in circuit.clauses]",
    "it invents lemmas": NEXT + "return Refutation([[[2], [1]], [[-2], [1]]], [[[], [k, k + 1]]])",
    "it defines a fresh variable": NEXT
    + "x = circuit.variables + 1; return Refutation([], [[[x], []], [[-x], []], [[], [k, k + 1]]])",
}


def fail_to_prove_a_false_conjecture():
    true = fairproof.search("efx,po", agents=2, goods=3, positive=True)
    with pytest.raises(Fault, match="checkers rejected"):
        proofs.with_proof(true, true.conjecture, [replace(true.space, positive=False)], NEVER)


@pytest.mark.parametrize("fault", IN_REFUTATION)
def test_a_faulty_prover_is_caught(fault, monkeypatch):
    start = "if () in circuit.clauses:"
    faulty = mutated(lrat, start, f"{IN_REFUTATION[fault]}\n    {start}")
    monkeypatch.setattr(proofs, "refutation", faulty.refutation)
    fail_to_prove_a_false_conjecture()


@pytest.mark.parametrize("easier", [{"positive": True}, {"identical": True}, {"goods": 2}], ids=str)
def test_a_faulty_prover_that_answers_an_easier_question_is_caught(easier, monkeypatch):
    honest = proofs.read_conjecture
    monkeypatch.setattr(proofs, "read_conjecture", lambda claim, work: honest(claim | easier, work))
    fail_to_prove_a_false_conjecture()
