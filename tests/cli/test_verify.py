import json

import pytest

from fairproof.cli import main
from fairproof.statements.catalog import BY_ID


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as ended:
        main([str(argument) for argument in arguments])
    return ended.value.code, *capsys.readouterr()


def test_one_line_for_each_statement(capsys):
    code, out, _ = run(
        capsys, "verify", "additive-bound", "mnw-ef1", "--agents", 2, "--goods", 3, "--alpha", 0.5
    )
    first, second, *_ = out.splitlines()
    assert code == 0
    assert first.split()[:4] == ["holds", "additive-bound", "2×3,", "α=1/2"]
    assert "proved for all real additive valuations" in second
    assert "corrected" in second


def test_json(capsys):
    code, out, _ = run(
        capsys, "verify", "last-touch", "--agents", 2, "--goods", 1, "--engine", "grid", "--json"
    )
    document = json.loads(out)
    assert (code, document["verdict"]) == (3, "undecided")
    assert document["results"][0]["scope"] == {"agents": 2, "goods": 1, "alpha": "1/2"}


def test_a_counterexample_is_shown_saved_and_replayed(capsys, tmp_path):
    scope = ["--agents", 2, "--goods", 2, "--out", tmp_path]
    code, out, _ = run(capsys, "verify", "mnw-ef1", "additive-envy", "--as-printed", *scope)
    assert code == 1
    assert "0  <  v1({0}) = 1" in out
    replay = next(line for line in out.splitlines() if "replay:" in line).split()[2:]
    assert run(capsys, *replay)[0] == 0


def test_an_unknown_id_is_one_message(capsys):
    code, out, err = run(capsys, "verify", "theorem-9")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert "theorem-9" in err


def test_statements(capsys):
    assert [s["id"] for s in json.loads(run(capsys, "statements", "--json")[1])["statements"]] == list(BY_ID)
    assert "lem:additive_bound" in run(capsys, "statements")[1]
