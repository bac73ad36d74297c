"""`NAME:best`, and ranges of sizes."""

import json
from fractions import Fraction

import pytest

import checkers
from fairproof import InputError, Verdict, search
from tests.cli.test_verify import run
from tests.schemas.validating import errors


@pytest.mark.parametrize(
    ("question", "holds"),
    [
        ({"assume": "complete,ef1", "conclude": "mms:best", "agents": 2, "goods": 3}, Fraction(1, 2)),
        ({"assume": "complete,efx", "conclude": "mms:best", "agents": 2, "goods": 4}, Fraction(2, 3)),
        ({"assume": "ef1", "conclude": "mms:best", "agents": 2, "goods": 3, "chores": True}, Fraction(3, 2)),
        (
            {"assume": "complete,ef1", "conclude": "mms:best", "agents": (1, 2), "goods": "2-3"},
            Fraction(1, 2),
        ),
    ],
)
def test_a_tight_factor_comes_out_as_it_is_published(question, holds):
    found = search(**question)
    assert (found.verdict, found.best.holds) == (Verdict.HOLDS, holds)
    assert 0 < (found.best.fails - holds) * (-1 if question.get("chores") else 1) <= Fraction(1, 1000)
    assert checkers.check(found.certificate).exit_code == 0
    assert {"claim": "mms", "factor": str(found.best.fails), "holds": False}.items() <= next(
        claim for claim in found.certificate["claims"] if claim["claim"] == "mms"
    ).items()


def test_the_two_ends():
    always = search("complete,ef1:best", agents=2, goods=3)
    assert (always.verdict, always.best[1:], always.certificate) == (Verdict.HOLDS, (1, None), None)
    never = search("ef:best", agents=2, goods=1, chores=True)
    assert (never.verdict, never.best.holds) == (Verdict.REFUTED, None)


def test_on_one_instance():
    found = search("complete,ef:best", instance=[[3, 1], [3, 1]])
    assert found.best.holds == Fraction(1, 3) < found.best.fails


def test_vacuous_assumptions_give_no_factor():
    found = search(assume="complete,ef", conclude="mms:best", agents=2, goods=1, positive=True)
    assert found.verdict is Verdict.UNDECIDED


@pytest.mark.parametrize(
    "question",
    [{"exists": "po:best"}, {"exists": "ef:best,mms:best"}, {"assume": "ef:best", "conclude": "mms"}],
)
def test_what_has_no_best_factor_is_refused(question):
    with pytest.raises(InputError):
        search(**question, agents=2, goods=2)


def test_a_range_stops_at_its_first_counterexample(capsys):
    words = "search --assume complete,ef1 --conclude efx --agents 2-3 --goods 1-5 --json --jobs 1"
    code, out, _ = run(capsys, *words.split())
    document = json.loads(out)
    assert (code, errors("search", document)) == (1, [])
    assert document["sizes"][-1]["verdict"] == "refuted"
    assert {size["verdict"] for size in document["sizes"][:-1]} == {"holds"}


def test_json_and_page_of_a_best_factor_for_weighted_chores(capsys, tmp_path):
    words = "search --chores --weights 1,2 --assume ef1 --conclude mms:best --agents 2 --goods 2-3 --jobs 1"
    _, out, _ = run(capsys, *words.split(), "--json", "--out", tmp_path / "found")
    document = json.loads(out)
    assert errors("search", document) == []
    assert document["method"] in document["proved_by"]
    assert run(capsys, "report", tmp_path / "found", "--out", tmp_path / "page.html")[0] == 0
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert f"ef1 is mms:{document['best']['holds']}" in page.partition("</header>")[0]
    assert "chore 0" in page
    assert "good 0" not in page
    assert "Weights: 1:2" in page
