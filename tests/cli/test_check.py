import json
import re
import sys
import unicodedata

import pytest

import checkers
import fairproof
from checkers.cli import main
from tests.checkers.test_format import BAD, GOOD, write
from tests.cli.test_verify import run
from tests.docs.running import ROOT

LIBRARY = ROOT / "counterexamples/sharpness"


def widest(text):
    return max(sum(1 + (unicodedata.east_asian_width(c) == "W") for c in line) for line in text.splitlines())


@pytest.mark.parametrize(("terminal", "columns"), [(True, 80), (True, 120), (False, 100)])
def test_the_summary_fits(capsys, monkeypatch, tmp_path, terminal, columns):
    monkeypatch.setenv("COLUMNS", str(columns if terminal else 50))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    wide = write(tmp_path, **{"名" * 70: BAD})
    for paths in [LIBRARY], [LIBRARY / "poly-subadditive.json"], [LIBRARY, wide]:
        out = run(capsys, "check", *paths)[1]
        assert columns - 25 < widest(out) <= columns
        assert len(out.splitlines()) < 16


def test_a_caveat_at_the_end_of_a_sentence_is_kept(capsys):
    out = run(capsys, "check", LIBRARY / "poly-subadditive.json")[1]
    assert "the paper's statement is not contradicted" in " ".join(out.split())


def test_what_failed_comes_last(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(write(tmp_path, a=BAD, b=GOOD, c=GOOD))
    code, out, _ = run(capsys, "check", ".")
    first, names, failed, problem, *_, last = out.splitlines()
    assert (code, first, names, failed) == (1, ".: 2 confirmed", "  b.json, c.json", "./a.json: refuted")
    assert problem.startswith("  problem: claim 1") and last.startswith(
        "refuted: 2 of 3 certificates confirmed"
    )


def test_verbose_has_all_that_the_summary_counts(capsys, tmp_path):
    path = tmp_path / "many.json"
    path.write_text(json.dumps(GOOD | {"claims": GOOD["claims"][:1] * 9}))
    short = run(capsys, "check", path)[1]
    assert (short.count("established:"), short.splitlines()[-1]) == (5, "  --verbose shows 4 more")
    verbose = run(capsys, "check", path, LIBRARY, "--verbose")[1]
    expected = [
        s for file in (path, *sorted(LIBRARY.glob("*.json"))) for s in checkers.check_file(file).established
    ]
    assert re.findall("^  established: (.*)", verbose, re.MULTILINE) == expected
    assert (main([str(path), str(LIBRARY), "--verbose"]), capsys.readouterr().out) == (0, verbose)


def test_a_result_is_told_from_a_certificate(capsys, tmp_path):
    entry = {"valuations": [[1]], "allocation": [[0]]}
    for result in fairproof.certify(*entry.values(), "ef"), fairproof.certify_batch([entry], "ef"):
        (path := tmp_path / "saved.result").write_text(json.dumps(result.to_json()))
        for checked, advice in (path, "saves with --out"), (tmp_path, "some verdicts have no certificate"):
            code, out, _ = run(capsys, "check", checked)
            assert code == 2 and "not a certificate" in (text := " ".join(out.split())) and advice in text
