from dataclasses import replace

import pytest

import checkers
import fairproof
from fairproof.model.user_code import defining
from fairproof.reports.folders import read_folder
from fairproof.reports.pages import page, report
from fairproof.reports.views import records
from fairproof.statements.catalog import BY_ID
from fairproof.verifying.results import CoqProof
from tests.auditing import subjects
from tests.reports.samples import HOSTILE, LIBRARY, folder_of, hostile_certificate, section, stored, words

FRONTIER = {
    "format": {"name": "fairproof-frontier", "version": 1},
    "verdict": "undecided",
    "scope": {"agents": 3, "goods": 5, "class": "additive", "complete": False},
    "tolerance": 0.005,
    "points": [
        {"alpha": "1/2", "verdict": "undecided", "lower": 0.7, "upper": 0.77, "note": "", "certificate": None}
    ],
}


@pytest.fixture(scope="module")
def verification():
    return fairproof.verify(["additive-bound", "additive-envy"], agents=3, goods=2, as_printed=True)


def test_the_library():
    contents = read_folder(LIBRARY)
    assert contents.counts == {"confirmed": len(list(LIBRARY.rglob("*.json")))}
    assert (contents.other, contents.unreadable) == (["README.md"], {})
    errata = section(page(contents), "errata")
    assert "starts from mnw+, has Y_i for X_i in part iii, and both in parts i and ii" in errata
    assert "None in this folder" not in errata


def test_statements_dependencies_and_errata(tmp_path, verification):
    text = report(folder_of(tmp_path, result=verification.to_json()))
    assert "recorded, not rechecked" in section(text, "statements")
    assert "✗ refuted printed 3×2, α=1/2 symbolic: counterexample" in section(text, "statements")
    assert "↳ additive-envy ✓ holds printed, 3×2, α=1/2, symbolic (proof) ↳ last-touch no result" in section(
        text, "dependencies"
    )
    assert section(text, "errata").count("✓ confirmed") == 1
    assert "poly-rounds" not in section(text, "errata")


def heading(text):
    return words(text.partition("</header>")[0])


@pytest.mark.parametrize(
    ("change", "mark", "meaning"),
    [
        ({"coq": CoqProof("t", "8", False, ("part i",), None)}, "‡", "Coq's theorem leaves something out"),
        ({"only_tested": ("case 1",)}, "+", "some case or part came up in the seeded runs alone"),
        ({"not_reached": ("case 1",)}, "!", "some case or part never came up"),
    ],
)
def test_a_mark_stands_wherever_its_verdict_does(verification, change, mark, meaning):
    result = replace(verification.results[1], only_tested=(), not_reached=())
    assert meaning not in words(report(replace(verification, results=(result,))))
    marked = replace(verification, results=(verification.results[0], replace(result, **change)))
    text, legend = report(marked), f"{mark} additive-envy: {meaning}"
    assert legend in heading(text) and legend in words(marked._repr_html_())
    assert f"✓ holds {mark}" in section(text, "statements")
    assert f"↳ additive-envy ✓ holds {mark}" in section(text, "dependencies")


@pytest.mark.parametrize(
    ("id", "alpha", "legend"),
    [
        ("mnw-ef1", "1/2", "* mnw-ef1: false as printed"),
        ("additive-complete", 1, "> additive-complete: α is outside"),
        (next(s.id for s in BY_ID.values() if s.reading), "1/2", "the words needed a reading"),
    ],
)
def test_the_heading_says_which_statement_was_judged(id, alpha, legend):
    assert legend in heading(report(fairproof.verify(id, agents=2, goods=1, alpha=alpha)))


@pytest.mark.parametrize("anonymous", [False, True])
def test_the_heading_says_what_a_proof_of_a_users_own_assumes(anonymous):
    def some(v, A):
        yield from ((v[i](A[i]), 0) for i in v.agents)

    def monotone(v, alpha, start, result):
        yield from (v[i](v.goods) >= 0 for i in v.agents)

    with defining():
        fairproof.fairness("some", anonymous=anonymous)(some)
        fairproof.lemma("mine", anonymous=anonymous)(monotone)
        text = report(
            [fairproof.verify("mine", agents=2, goods=1), fairproof.search("some", agents=2, goods=1)]
        )
    assert ("§ mine: this assumes anonymous=True" in heading(text)) == anonymous
    assert ("✓ holds §" in section(text, "statements")) == anonymous
    assert ("assumes the declared traits anonymous" in heading(text)) == anonymous


def test_the_heading_names_the_evidence_of_many_scopes(verification):
    tested = replace(verification.results[1], engine="sample")
    results = tuple(replace(tested, scope=tested.scope._replace(goods=m)) for m in range(4))
    assert "in each statement's row (test)" in heading(report(replace(verification, results=results)))


def test_a_forgery_inside_a_result_is_rejected_and_is_no_witness(tmp_path, verification):
    document = verification.to_json()
    refuted = document["results"][0]
    refuted["certificate"] = refuted["certificate"] | {"instance": [[0, 0]] * 3}
    text = report(folder_of(tmp_path, result=document))
    assert "0 of 1 certificate confirmed" in words(text)
    assert "✗ rejected" in section(text, "statements")
    assert "Counterexample to" not in words(text) and "✓ confirmed" not in words(text)


def test_a_counterexample_beyond_the_range_is_no_erratum(tmp_path):
    beyond = stored("errata/subadditive-steps") | {"alpha": "3/4"}
    text = report(folder_of(tmp_path, beyond=beyond))
    assert "α beyond its range" in section(text, "certificates")
    assert "✓ confirmed" not in section(text, "errata")


def test_the_work_limit_is_not_a_confirmation(tmp_path, monkeypatch):
    monkeypatch.setattr(checkers, "DEFAULT_WORK_LIMIT", 10)
    contents = read_folder(folder_of(tmp_path, one=stored("published/mms-3x9")))
    assert contents.verdict is fairproof.Verdict.UNDECIDED
    assert "? unchecked" in words(page(contents))


def test_bundles_and_the_violated_pair(tmp_path):
    text = words(report(folder_of(tmp_path, one=stored("errata/additive-partial"))))
    assert "agent 0 envied [0] [0] 0 {0, 1} 0 agent 1 envies 2† 2† [1] {2} 1" in text


@pytest.mark.parametrize(
    ("instance", "witness"),
    [
        ([[2, 0, 3], [0, 1, 9], [0, 0, 1]], "agent 1 has 1"),
        ([[0, 0, 3], [0, 0, 9], [0, 0, 1]], "agent 1 has 0"),
        ({"costs": [[3, 9, 2], [9, 8, 1], [1, 1, 1]]}, "agent 1 bears 8"),
    ],
)
def test_the_marked_pair_is_the_witness_of_the_factor(instance, witness):
    result = fairproof.certify(instance, [[0], [1], [2]], "ef")
    assert result.properties["ef"].witness.startswith(witness)
    assert f"Not ef with factor 1: {witness}" in words(result._repr_html_())


def test_what_was_only_measured_is_not_said_to_hold(tmp_path):
    entry = {"valuations": [[1], [1]], "allocation": [[0], []]}
    for result in fairproof.certify(*entry.values()), fairproof.certify_batch([entry]):
        text = report(folder_of(tmp_path, result=result.to_json()))
        for shown in words(text.partition("</h1>")[2]), words(result._repr_html_()):
            assert shown.startswith("• measured") and "0 (smaller is better)" in shown
        assert result.to_json()["verdict"] == "holds" and shown.count("smaller is better") == 1


def test_a_run_names_its_colours(tmp_path):
    text = words(report(folder_of(tmp_path, one=stored("sharpness/subadditive-efx"))))
    assert "turns red white of agent 0 {0, 2} → agent 1 red of agent 0 {1} white of agent 1 {} step 2" in text
    assert "white of agent 0 {0} → agent 0 white of agent 1 {} blue {1, 2} → agent 1 output" in text


def test_a_certificate_without_an_instance(tmp_path):
    fairproof.verify(["additive-bound"], agents=2, goods=2, engine="symbolic", out=tmp_path, proofs=True)
    assert "✓ confirmed Proof of additive-bound at 2×2" in words(report(tmp_path))


def test_a_large_instance_is_abridged_around_the_violated_pair():
    rows = [[0] * 300 for _ in range(40)]
    rows[39][298:] = [7, 7]
    text = fairproof.certify(rows, [*[[]] * 38, [298, 299], []], "ef1")._repr_html_()
    assert "Abridged to 12 of 40 agents and 16 of 300 goods" in words(text)
    assert "agent 38 envied" in words(text) and "7† 7†" in words(text)
    assert len(text) < 25_000


def test_a_long_run_is_abridged():
    text = words(fairproof.allocate([[1] * 60, [2] * 60], "1/2", start=[[0], [1]])._repr_html_())
    assert "Abridged to the first 40 steps" in text and "step 41" not in text


def test_names_stay_text(tmp_path):
    text = report(folder_of(tmp_path, **{"<u>": hostile_certificate()}), tmp_path / "page.html")
    assert (tmp_path / "page.html").read_text(encoding="utf-8") == text
    assert HOSTILE in words(text)
    assert not any(raw in text for raw in ("<script", "<img", "<u>", "<i>car", "\u202e"))


def test_the_frontier_with_and_without_matplotlib(tmp_path, monkeypatch):
    folder_of(tmp_path, frontier=FRONTIER)
    assert "data:image/svg+xml" in report(tmp_path)
    monkeypatch.setattr(records, "can_plot", lambda: False)
    text = report(tmp_path)
    assert "<img" not in text and "needs matplotlib" in text
    assert "1/2 ? undecided 0.700000 0.770000" in words(text)
    assert "nothing on this page was checked" in text


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: fairproof.verify(["mnw-ef1"], agents=2, goods=2), "✓ holds * corrected 2×2"),
        (lambda: fairproof.allocate({"Ann": {"car": 3}, "Bob": {"bike": 1}}), "Ann [3] 0 {car} 3"),
        (lambda: fairproof.allocate([fairproof.Oracle(len, 14)]), "worth 14 to her"),
        (lambda: fairproof.certify([[3, 1, 4], [1, 1, 1]], [[0], [1, 2]], "efx"), "efx ✗ refuted 1 3/4"),
        (lambda: fairproof.search("ef,complete", instance=[[1], [1]]), "✓ confirmed An instance with no"),
        (lambda: fairproof.frontier(2, 2, "1/2"), "1/2 ✓ holds"),
        (lambda: fairproof.audit(subjects.round_robin, "ef", agents=2, goods=1, examples=0), "envies"),
    ],
)
def test_each_result_displays_in_a_notebook_and_on_a_page(make, expected, tmp_path):
    result = make()
    assert expected in words(result._repr_html_())
    assert "recorded" not in words(result._repr_html_())
    assert expected in words(report(folder_of(tmp_path, result=result.to_json())))


def test_a_certificate_of_weighted_chores_speaks_of_costs(tmp_path):
    found = fairproof.certify([[3, 4, 1], [1, 1, 1]], [[0, 1], [2]], "ef1", chores=True, weights=[2, 1])
    text = words(page(read_folder(folder_of(tmp_path, chores=found.certificate))))
    assert "agent 0 bears 3 without her worst chore" in text
    assert "the bundle of agent 1, scaled by their weights, would cost her 2." in text
    assert "good 0" not in text


def test_results_stand_in_place_of_a_folder(tmp_path, verification):
    entry = {"valuations": [[3, 1, 4], [1, 1, 1]], "allocation": [[0], [1, 2]]}
    batch = fairproof.certify_batch([entry], "efx", certificates=True)
    text = fairproof.report(batch, tmp_path / "page.html")
    assert text == (tmp_path / "page.html").read_text()
    assert "efx holds for 0 of 1 entry" in words(text) and "1 of 1 certificate confirmed" in words(text)
    audited = fairproof.audit(lambda _: [[0, 1], []], "ef1", instance=[[1, 1], [1, 1]])
    text = words(fairproof.report([verification, audited, fairproof.allocate(entry["valuations"]), batch]))
    assert "4 results recorded" in text and "4 of 4 certificates confirmed" in text


def test_a_page_of_a_batch_checks_the_entries_that_hold_too():
    entries = [{"valuations": [[k, 1], [1, 2]], "allocation": [[0], [1]], "by": "mine"} for k in (2, 3)]
    text = words(fairproof.report(fairproof.certify_batch(entries, "ef", group_by="by", certificates=True)))
    assert "2 of 2 certificates confirmed" in text and "entry 2, mine" in text


def test_the_certificate_of_a_result_is_checked_anew():
    result = fairproof.certify([[2, 1], [1, 2]], [[0], [1]], "ef")
    forged = replace(result, certificate=result.certificate | {"allocation": [[1], [0]]})
    assert "1 of 2 certificates confirmed" in words(report((result, forged)))


def test_what_a_report_refuses(tmp_path, verification):
    for wrong in (None, 3, [], verification.to_json(), [verification, "results"]):
        with pytest.raises(fairproof.InputError, match="expected a folder, a result or a list of results"):
            report(wrong)
    for folder in (tmp_path, tmp_path / "absent"):
        with pytest.raises(fairproof.InputError, match="give report the result itself"):
            report(folder)
    for out in (tmp_path / "saved.result", 3):
        with pytest.raises(fairproof.InputError, match=r"ends in \.html"):
            report(verification, out)


def test_one_allocation_is_shown_with_its_scope():
    source = {"costs": [[1, 2], [2, 1]], "agent_capacities": [1, 1]}
    result = fairproof.certify(source, [[0], [1]], "ef1", weights=[3, 1], ignore_constraints=True)
    assert str(result).endswith("with weights 3:1 (with constraints ignored).")
    assert "ef1 required; chores; weights 3:1; constraints ignored." in words(report(result))
