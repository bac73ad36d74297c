import re
import shutil

import pytest

from fairproof.coq.building import SOURCES, Development
from fairproof.coq.checking import NON_VACUITY, check, check_theorems, ids_with_theorems
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.verdicts import Verdict
from fairproof.statements.catalog import BY_ID

SPEC = "Definition one_true : Prop := forall P : Prop, P \\/ ~ P. Definition one_false : Prop := False."
HONEST = """From Coq Require Import Classical. From Fairproof Require Import Spec.
Theorem one_true_holds : one_true. Proof. exact classic. Qed."""


def by(proof, before=""):
    return f"From Fairproof Require Import Spec. {before} Theorem one_false_holds : one_false. {proof}"


BORROWED = """Module Coq. Module Logic. Module Classical_Prop. Axiom classic : False.
End Classical_Prop. End Logic. End Coq."""
PARADOX = """#[bypass_check(positivity)] Inductive bad := Bad : (bad -> False) -> bad.
Definition no (b : bad) : False := match b with Bad f => f b end."""
COLLAPSE = """From Coq Require Hurkens. Unset Universe Checking.
Lemma collapse : False. Proof. exact (Hurkens.TypeNeqSmallType.paradox _ eq_refl). Qed.
Set Universe Checking."""
SEALED = """Module Type T. Parameter no : False. End T.
Module M : T. Lemma no : False. Admitted. End M."""

# Each is the file that claims the false statement, with its name, and a part of the reason.
FAULTS = {
    "admitted theorem": ("Wrong", by("Admitted."), "library: Wrong.one_false_holds"),
    "admitted lemma": ("Wrong", by("exact gap. Qed.", "Lemma gap : False. Admitted."), "library: Wrong.gap"),
    "admitted behind a signature": ("Wrong", by("exact M.no. Qed.", SEALED), "M.no"),
    "new axiom": ("Wrong", by("exact new. Qed.", "Axiom new : False."), "library: Wrong.new"),
    "axiom with a standard short name": (
        "Classical_Prop",
        by("exact classic. Qed.", "Axiom classic : False."),
        "Classical_Prop.classic",
    ),
    "axiom with a standard full name": (
        "Wrong",
        by("exact Wrong.Coq.Logic.Classical_Prop.classic. Qed.", BORROWED),
        "Wrong.Coq.Logic.Classical_Prop.classic",
    ),
    "no guard check": (
        "Wrong",
        by("exact (loop 0). Qed.", "Unset Guard Checking. Fixpoint loop (k : nat) : False := loop k."),
        "loop is assumed to be guarded",
    ),
    "no positivity check": (
        "Wrong",
        by("exact (no (Bad no)). Qed.", PARADOX),
        "bad is assumed to be positive",
    ),
    "no universe check": ("Wrong", by("exact collapse. Qed.", COLLAPSE), "relies on an unsafe hierarchy"),
    "another statement": ("Wrong", "Theorem one_false_holds : True. easy. Qed.", "its type is True"),
    "shadowed statement": (
        "Wrong",
        by("easy. Qed.", "Definition one_false := True."),
        "its type is Wrong.one_false",
    ),
    "shadowed full name": (
        "Wrong",
        "Module Fairproof. Module Spec. Definition one_false := True. End Spec. End Fairproof."
        " Theorem one_false_holds : Fairproof.Spec.one_false. easy. Qed.",
        "its type is Wrong.Fairproof.Spec.one_false",
    ),
    "statement shadowed by a notation": (
        "Wrong",
        by("easy. Qed.", "Notation one_false := True."),
        "its type is True",
    ),
    "file named after the development": (
        "Fairproof",
        "Module Spec. Definition one_false := True. End Spec."
        " Theorem one_false_holds : Spec.one_false. easy. Qed.",
        "its type is",
    ),
    "checks switched off for the reader too": (
        "Wrong",
        by(
            "exact (loop 0). Qed.",
            "Global Unset Guard Checking. Fixpoint loop (k : nat) : False := loop k.",
        ),
        "5 entries for 4 axioms",
    ),
    "hidden premise": (
        "Wrong",
        by("exact H. Qed. End S.", "Section S. Hypothesis H : False."),
        "its type is (False -> Spec.one_false)",
    ),
    "abandoned proof": ("Wrong", by("Abort."), "one_false_holds was not found"),
    "broken proof": ("Wrong", by("exact I. Qed."), "Wrong.v was not compiled"),
    "no theorem": ("Wrong", f"(* (* old *) {by('Admitted.')} *)", "has no theorem"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_not_proved(small, fault):
    module, text, reason = FAULTS[fault]
    proof = check(small(Spec=SPEC, **{module: text}), ["one-false"])["one-false"]
    assert not proof
    assert proof.verdict is Verdict.UNDECIDED
    assert reason in proof.reason


@pytest.mark.parametrize("fault", ["axiom with a standard short name", "another statement", "broken proof"])
def test_a_fault_loses_only_its_own_theorem(small, fault):
    module, text, _ = FAULTS[fault]
    proofs = check(small(Spec=SPEC, Honest=HONEST, **{module: text}), ["one-false", "one-true"])
    assert not proofs["one-false"]
    assert proofs["one-true"] == (Verdict.HOLDS, "Fairproof.Honest.one_true_holds", "")


def test_a_changed_statement_is_noticed_in_spite_of_the_cache(small):
    assert check(small(Spec=SPEC, Honest=HONEST), ["one-true"])["one-true"]
    proof = check(small(Spec=SPEC.replace("\\/", "/\\")), ["one-true"])["one-true"]
    assert "Honest.v was not compiled" in proof.reason


@pytest.mark.parametrize(
    "answers",
    [
        {},
        {"allowed": "Axioms:\na\nb\nc\nd", "used": ""},
        {"allowed": "Axioms:\na\nb\nc\nd", "used": "Axioms:"},
        {"allowed": "Axioms:\na\nb\nc\nd", "used": "Closed under the global context\na"},
        {"allowed": "Axioms:\n...", "used": "Axioms:\n..."},
    ],
)
def test_an_answer_that_cannot_be_read_proves_nothing(small, monkeypatch, answers):
    monkeypatch.setattr(Development, "ask", lambda *_: answers)
    proof = check(small(Spec=SPEC, Honest=HONEST), ["one-true"])["one-true"]
    assert not proof
    assert "could not be read" in proof.reason


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("exit 0", "could not be read"),
        ("exit 1", "ended with code 1"),
        ("kill -9 $$", "ended with code -9"),
        ("exec sleep 60", "the time limit passed"),
        ("echo Closed under the global context | tee used.out > allowed.out", "0 entries for 4 axioms"),
    ],
)
def test_a_full_cache_proves_nothing_with_a_broken_coqc(small, tmp_path, script, reason):
    development = small(Spec=SPEC, Honest=HONEST)
    development.build(["Honest"])
    (coqc := tmp_path / "coqc").write_text(f"#!/bin/sh\n{script}\n")
    coqc.chmod(0o755)
    development.coq = development.coq._replace(coqc=str(coqc))
    proof = check(development, ["one-true"], Deadline.after(1 if "sleep" in script else 600))["one-true"]
    assert not proof
    assert reason in proof.reason


def test_an_installed_copy_does_not_stand_in_for_the_specification(small, tmp_path, monkeypatch):
    small(Spec=SPEC.replace(":= False", ":= True")).build(["Spec"])
    (installed := tmp_path / "installed" / "Fairproof").mkdir(parents=True)
    shutil.copy(next(tmp_path.rglob("Spec.vo")), installed)
    monkeypatch.setenv("COQPATH", str(installed.parent))
    proof = check(small(Spec=SPEC, Wrong=by("exact I. Qed.")), ["one-false"])["one-false"]
    assert 'expected to have type "one_false"' in proof.reason


def test_a_full_cache_proves_nothing_without_time_to_ask_coq(small):
    development = small(Spec=SPEC, Honest=HONEST)
    assert check(development, ["one-true"])["one-true"]
    proof = check(development, ["one-true"], Deadline(0))["one-true"]
    assert (proof.verdict, proof.reason) == (Verdict.UNDECIDED, "the time limit passed")


def test_each_statement_of_the_specification_has_a_theorem_and_an_id_of_ours():
    statements = (SOURCES / "Spec.v").read_text("utf-8").partition("End Model.")[2]
    stated = {name.replace("_", "-") for name in re.findall(r"^Definition (\w+) : Prop", statements, re.M)}
    assert "additive-complete" in stated
    assert stated == ids_with_theorems() <= set(BY_ID)


@pytest.mark.timeout(1200)  # it may have to compile everything, beside other tests
def test_every_theorem_is_proved_in_one_traversal(development, monkeypatch):
    questions, ask = [], Development.ask
    monkeypatch.setattr(Development, "ask", lambda *arguments: questions.append(1) or ask(*arguments))
    proofs = check(development, ids_with_theorems(), guard=NON_VACUITY)
    assert {id: proof.verdict for id, proof in proofs.items()} == dict.fromkeys(
        ids_with_theorems(), Verdict.HOLDS
    )
    assert len(questions) == 1


def test_an_admitted_theorem_in_the_real_development(altered):
    theorem = "Theorem tightness_holds : tightness."
    development = altered("Tightness", theorem, f"{theorem} Admitted. Lemma unused : tightness.")
    assert "library: Tightness.tightness_holds" in check(development, ["tightness"])["tightness"].reason


@pytest.mark.timeout(1200)
def test_shares_that_everything_meets_are_noticed(altered):
    """Were each part disjoint from itself too, only the empty set would have a partition."""
    development = altered("Spec", "p <> q -> disjoint (P p) (P q)", "disjoint (P p) (P q)")
    (proof,) = check_theorems(development, [NON_VACUITY], NEVER)
    assert "NonVacuity.v was not compiled" in proof.reason
