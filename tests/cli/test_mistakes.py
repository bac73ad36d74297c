"""The usual mistakes get advice that works."""

import pytest

import checkers
import fairproof
from tests.cli.test_verify import run


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "values.json").write_text('{"Ann": {"car": 3, "sofa": 1}, "Bob": {"car": 1}}')
    (tmp_path / "bundles.json").write_text('{"Ann": ["car"], "Bob": ["sofa"]}')


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("certify bundles.json values.json", "try `certify values.json bundles.json`"),
        ("allocate values.json --alpha 0,5", "0.6 (with a point) or phi-1"),
        ("allocate values.json --out .", "give the name of a file"),
        ("allocate values.json --out result.csv", "a certificate is JSON"),
        ("search --exists efx:0,5 --agents 2 --goods 2", "a decimal point"),
        ("verify theorem2", "did you mean additive-complete"),
        ("verify lem:trick", "did you mean leftover-ratio"),
        ("verify leftover-ratio --out values.json", "needs a folder"),
        ("check values.json", "not a certificate"),
    ],
)
def test_advice(capsys, command, advice):
    code, out, err = run(capsys, *command.split())
    assert code == 2
    assert advice in out + err


def test_two_searches_keep_both_counterexamples(capsys, tmp_path):
    for exists in ("efx,po", "complete,ef"):
        assert (
            run(capsys, "search", "--exists", exists, "--agents", 2, "--goods", 3, "--out", "finds")[0] == 1
        )
    assert len(list((tmp_path / "finds").glob("*.json"))) == 2


def test_goods_counted_from_1_are_noticed(capsys, tmp_path):
    (tmp_path / "rows.json").write_text("[[3, 1, 4], [1, 1, 1]]")
    (tmp_path / "from-1.json").write_text("[[1], [2]]")
    assert "--one-based" in run(capsys, "certify", "rows.json", "from-1.json", "--require", "ef1")[1]


def test_only_what_holds_is_true():
    good, bad = (fairproof.certify([[3, 1, 4], [1, 1, 1]], [[0], [1, 2]], name) for name in ("ef1", "efx"))
    assert (bool(good), bool(bad), bool(bad.verdict), bad.verdict) == (True, False, False, "refuted")
    assert not fairproof.Verdict.UNDECIDED
    assert not all(bad.properties.values())
    assert not fairproof.check_class([{"by_size": [0, 1, 3]}], "subadditive")
    assert (bool(checkers.check(bad.certificate)), bool(checkers.check({}))) == (True, False)


def test_version(capsys):
    assert run(capsys, "--version")[1].startswith("fairproof 0.")
