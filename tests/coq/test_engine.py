"""`verify --engine coq`, as a user meets it."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

from fairproof import Verdict, verify
from fairproof.algorithms.additive import ADDITIVE
from fairproof.coq.building import CACHE_VARIABLE
from fairproof.coq.checking import ids_with_theorems
from fairproof.coq.replaying import replay
from fairproof.model.deadline import NEVER, Deadline, OutOfTime
from fairproof.model.numbers import HALF
from fairproof.reports.statements import verification_text
from fairproof.statements.catalog import BY_ID
from fairproof.verifying import coq_engine
from fairproof.verifying.coq_coverage import has_coq_proof, left_out
from fairproof.verifying.coq_engine import Construction
from tests.cli.test_verify import SMALL, run
from tests.schemas.validating import errors
from tests.wrong_variants import NO_UNMATCH, VARIANTS

pytestmark = pytest.mark.timeout(1200)  # a test may have to compile everything, beside other tests

COQ = ("--engine", "coq")
WITHOUT_THEOREM = ["last-touch", "leftover-ratio", "new-bundles", "remove-one", "round-robin-ef1"]


@pytest.fixture
def coq(coq_cache, monkeypatch):
    monkeypatch.setenv(CACHE_VARIABLE, str(coq_cache))


def words(text):
    return " ".join(text.split())


def test_the_whole_paper(coq):
    outcome = verify(engine="coq", examples=5, jobs=2)
    document = outcome.to_json()
    assert errors("verify", document) == []
    assert (document["verdict"], document["skipped"]) == ("holds", WITHOUT_THEOREM)
    assert {result["id"] for result in document["results"]} == ids_with_theorems()
    for result in document["results"]:
        assert (result["engine"], result["evidence_kind"]) == ("coq", "proof")
        assert set(result["scope"].values()) == {"all"}
        cases, replayed = BY_ID[result["id"]].cases, result["coq"]["replayed"]
        assert tuple(replayed["cases"] if replayed else ()) == cases
        assert all(entry in result["evidence"] for entry in result["coq"]["left_out"])
    text = words(verification_text(outcome, 120))
    assert "tightness†‡ 4: none can promise more some size 0<α≤1" in text
    assert "additive-steps‡ it stops any size α≤1 8×20" in text
    assert "additive-steps, part potential:" in text and "tested against the model, not proved" in text
    assert f"no theorem for them: {', '.join(WITHOUT_THEOREM)}." in text


def test_the_seeded_runs_reach_every_case_of_every_algorithm():
    constructions = {Construction.of(s) for s in BY_ID.values() if has_coq_proof(s) and s.algorithms}
    assert {a.number for each in constructions for a in each.algorithms} == {1, 2, 4, 5, 6, 7}
    for each in constructions:
        runs = each.runs("all", 0, 100, NEVER)
        taken = {(a, step.case) for one in runs for a, steps, _ in one.stages for step in steps}
        assert taken == {(a, case) for a in each.algorithms for case in a.cases}
        assert max((one.v.n, one.v.m) for one in runs) == (8, 20)
        alphas = {one.alpha for one in runs}
        assert len(alphas) > 10 and (min(alphas), max(alphas)) == (0, each.alpha_limit)


def test_every_wrong_algorithm_is_rejected_whatever_the_seed(development, monkeypatch):
    monkeypatch.setattr(coq_engine, "runs_through_every_case", lambda *_: ())  # all that a seed decides

    def runs_of(algorithm):
        runs = Construction((algorithm,), "additive", HALF).runs("all", 1, 100, NEVER)
        return {(one.v, one.stages[0].steps): one for one in runs}

    right = {a for statement in BY_ID.values() for a in statement.algorithms if a.number}
    usual = {a.number: runs_of(a) for a in right}  # left out below, to save time
    names = {a: each.name for each in VARIANTS for a in each.statement.algorithms if a.number}
    wrong = {
        a: [one for key, one in runs_of(a).items() if key not in usual[a.number]]
        for a in names
        if a not in right
    }
    answers = iter(replay(development, [one for runs in wrong.values() for one in runs]))
    verdicts = {a: {next(answers).verdict for _ in runs} for a, runs in wrong.items()}
    assert len(wrong) >= 30
    assert [names[a] for a in wrong if Verdict.REFUTED not in verdicts[a]] == []


def test_the_runs_follow_the_seed():
    construction = Construction.of(BY_ID["additive-envy"])
    first, again, other = (construction.runs("all", seed, 5, NEVER) for seed in (1, 1, 2))
    assert first == again != other


def test_what_the_theorems_leave_out():
    assert {id for id, statement in BY_ID.items() if has_coq_proof(statement)} == ids_with_theorems()
    entries = {id: " ".join(left_out(BY_ID[id])) for id in ids_with_theorems()}
    expected = dict.fromkeys(["additive-steps", "subadditive-steps", "poly-steps"], "part potential")
    expected |= dict.fromkeys(["tightness", "monotone-impossibility"], "exact ratio")
    expected |= {
        "make-complete": "part progress",
        "poly-additive": "Nash welfare 0",
        "poly-subadditive": "polynomial time",
        "poly-rounds": "part growth",
        "poly-welfare": "part invariants",
        "subadditive-potential": "part local",
        "subadditive-disjoint": "two holders",
    }
    assert {id for id, text in entries.items() if text} == set(expected)
    assert all(expected[id] in entries[id] for id in expected)
    assert all(words in entries["poly-additive"] for words in ("polynomial time", "1/β"))
    assert "each call of Algorithm 4 ends" in entries["poly-rounds"]
    assert left_out(replace(BY_ID["mnw-ef1"], parts={"new": "more"})) == ("part new: more",)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["last-touch"], "no theorem"),
        (["additive-bound", "--as-printed"], "only the corrected form"),
        (["subadditive-steps", "--as-printed"], "only the corrected form"),
        (["additive-complete", "--alpha", "0.62"], "in the statement's range"),
        (["tightness", "--alpha", "0"], "needs α > 0"),
        (["tightness", "--agents", "3"], "nothing of a given size"),
        (["monotone-impossibility", "--goods", "5"], "nothing of a given size"),
        (["mnw-ef1", "--timeout", "0.001"], "the time limit passed"),
    ],
)
def test_what_coq_has_not_proved_is_undecided(coq, capsys, arguments, reason):
    code, out, _ = run(capsys, "verify", *arguments, *COQ, "--json")
    (result,) = json.loads(out)["results"]
    assert (code, result["verdict"], result["coq"]) == (3, "undecided", None)
    assert reason in result["evidence"]


def test_a_statement_cannot_borrow_a_theorem_by_its_id(coq):
    outcome = verify([variant.statement for variant in VARIANTS], engine="coq")
    assert {result.verdict for result in outcome.results} == {Verdict.UNDECIDED}


def test_a_narrower_question_as_printed(coq):
    (result,) = verify(
        "subadditive-gain", engine="coq", as_printed=True, agents=1000, alpha="2/5", examples=1
    ).results
    assert result and result.form == "printed"
    assert result.scope == (1000, "all", Fraction(2, 5))
    assert result.coq.replayed.alphas == (Fraction(2, 5),)


def test_a_theorem_whose_runs_were_not_replayed_in_time(coq, monkeypatch):
    def late(*_):
        raise OutOfTime

    monkeypatch.setattr(coq_engine, "replay", lambda coq, runs, _: replay(coq, runs, Deadline(0)))
    results = list(verify(["additive-matching"], engine="coq", examples=1).results)
    monkeypatch.setattr(Construction, "runs", late)
    results += verify(["additive-matching"], engine="coq").results
    for result in results:
        assert result.verdict is Verdict.UNDECIDED
        assert "did not replay" in result.evidence and "time limit" in result.evidence


THEOREM = "Theorem tightness_holds : tightness."
PROVED_BY_GAP = f"{THEOREM} exact gap. Qed. Lemma unused : tightness."


@pytest.mark.parametrize(
    ("new", "reason"),
    [
        (f"Lemma gap : tightness. Admitted. {PROVED_BY_GAP}", "Tightness.gap"),
        (f"Axiom gap : tightness. {PROVED_BY_GAP}", "Tightness.gap"),
        ("Theorem tightness_holds : True. easy. Qed. Lemma unused : tightness.", "its type is True"),
    ],
    ids=["admitted lemma", "new axiom", "another statement"],
)
def test_a_broken_proof_is_undecided(altered, monkeypatch, capsys, new, reason):
    broken = altered("Tightness", THEOREM, new)
    monkeypatch.setattr(coq_engine, "Development", lambda jobs: broken)
    code, out, _ = run(capsys, "verify", "tightness", *COQ)
    assert code == 3 and reason in words(out) and "0 of 1 hold" in out


def test_no_theorem_counts_unless_the_definitions_are_shown_to_have_content(altered, monkeypatch, capsys):
    theorem = "Theorem non_vacuity : not_vacuous."
    broken = altered("NonVacuity", theorem, f"{theorem} Admitted. Lemma unused : not_vacuous.")
    monkeypatch.setattr(coq_engine, "Development", lambda jobs: broken)
    code, out, _ = run(capsys, "verify", "tightness", *COQ)
    assert code == 3 and "only together with Fairproof.NonVacuity.non_vacuity" in words(out)


def test_the_folder_of_an_earlier_run_does_not_answer_for_coq(coq, altered, monkeypatch, capsys, tmp_path):
    command = ("verify", "tightness", *COQ, "--out", tmp_path / "out", "--junit", tmp_path / "junit.xml")
    assert run(capsys, *command)[0] == 0
    assert "some size, 0&lt;α≤1; coq, in part" in (tmp_path / "junit.xml").read_text("utf-8")
    assert run(capsys, "report", tmp_path / "out", "--out", tmp_path / "page.html")[0] == 0
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "It leaves out the exact ratio" in page and "did not run Coq again" in page
    broken = altered("Tightness", THEOREM, f"Axiom gap : tightness. {PROVED_BY_GAP}")
    monkeypatch.setattr(coq_engine, "Development", lambda jobs: broken)
    assert run(capsys, *command)[0] == 3


def test_a_wrong_step_in_our_code_is_our_own_fault(coq, monkeypatch, capsys):
    monkeypatch.setitem(vars(ADDITIVE), "step", NO_UNMATCH.step)
    code, out, err = run(capsys, "verify", "additive-matching", *COQ, "--examples", 10)
    assert (code, out) == (4, "")
    assert "Coq rejects run" in err and "of Algorithm 1" in err


def test_without_coq(monkeypatch, capsys, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    code, out, err = run(capsys, "verify", *COQ)
    assert (code, out) == (2, "") and "sudo apt-get install coq" in words(err)
    code, out, _ = run(capsys, "verify", "mnw-ef1", "last-touch", *SMALL)
    assert code == 0
    assert "exist for mnw-ef1. Only fairproof verify --engine coq checks them" in words(out)
    assert "Coq" not in run(capsys, "verify", "mnw-ef1", "--as-printed", *SMALL)[1]
    assert f"all of these but {', '.join(WITHOUT_THEOREM)}." in words(run(capsys, "statements")[1])
    listed = json.loads(run(capsys, "statements", "--json")[1])["statements"]
    assert [entry["id"] for entry in listed if not entry["has_coq_proof"]] == WITHOUT_THEOREM
