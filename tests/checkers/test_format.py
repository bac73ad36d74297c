"""Malformed files, size limits and the command line."""

import io
import json
import re
import shutil
import subprocess
import sys
from copy import deepcopy
from fractions import Fraction
from pathlib import Path

import pytest

import checkers
from checkers import check, check_file
from checkers.cli import main, run

from .building import FORMAT, accepted, certificate, has, rejected, true_here
from .test_runs import RUNS

PACKAGE = Path(checkers.__file__).parent
GOOD = certificate([[3, 1], [2, 2]], has("ef"), allocation=[[0], [1]])
BAD = GOOD | {"allocation": [[1], [0]]}
SLOW = certificate([[1] * 60] * 3, has("mnw"), allocation=[])


@pytest.mark.parametrize(
    ("instance", "allocation"),
    [
        ({"valuations": [[3, 1], [2, 2]]}, {"allocation": [[0], [1]]}),
        ({"Ann": [3, 1], "Bo": [2, 2]}, {"Bo": [1], "Ann": [0]}),
        (
            {"valuations": {"Ann": {"car": 3}, "Bo": {"bike": "2/3", "car": "0.5"}}},
            {"Ann": ["car"], "Bo": [1]},
        ),
        ({"Ann": {"car": 3}, "Bo": {}}, {"Ann": ["car"]}),
        ({"valuations": [3, 1]}, {"valuations": [0]}),
        ([[], []], [[], []]),
    ],
)
def test_shapes(instance, allocation):
    accepted(certificate(instance, has("ef"), has("mnw+", "0"), allocation=allocation, notes={"any": 0.1}))


@pytest.mark.parametrize(
    ("change", "reason", "exit_code"),
    [
        ({"format": FORMAT | {"version": 3}}, "unknown version", 2),
        ({"format": FORMAT | {"version": True}}, "must be an integer", 2),
        ({"format": FORMAT | {"name": "other"}}, "unknown format", 2),
        ({"extra": 1}, "unknown field", 2),
        ({"claims": []}, "no claims", 2),
        ({"claims": [has("fair")]}, "unknown claim", 2),
        ({"claims": [has("ef") | {"except": 1}]}, "unknown field", 2),
        ({"claims": [has("ef", holds=1)]}, "true or false", 2),
        ({"claims": [has("ef", "-1")]}, "negative", 2),
        ({"claims": [has("ef", "1/0")]}, "exact number", 2),
        ({"claims": [has("ef", 0.5)]}, "must be an integer", 2),
        ({"claims": [{"claim": "run"}]}, "lacks the field 'run'", 2),
        ({"claims": [true_here("theorem-9")]}, "unknown statement", 2),
        ({"claims": [true_here("mnw-ef1", part="ef1")]}, "unknown field", 2),
        ({"alpha": "1.01"}, "[0, 1]", 2),
        ({"start": [], "run": []}, "at least one stage", 2),
        ({"start": [], "run": [{"algorithm": 3, "steps": []}]}, "unknown algorithm", 2),
        ({"instance": []}, "number of agents", 2),
        ({"instance": [[1]] * 2001}, "number of agents", 2),
        ({"instance": [[1, 1], [1]]}, "same number of goods", 2),
        ({"instance": [[1, -1], [1, 1]]}, "negative", 2),
        ({"instance": [[1, 0.5], [1, 1]]}, "exact number", 2),
        ({"instance": [[1, True], [1, 1]]}, "exact number", 2),
        ({"instance": [[1, "1e999999999"], [1, 1]]}, "exponent", 2),
        ({"instance": [[1, 10**5000], [1, 1]]}, "digits", 2),
        ({"instance": [[f"1/{10**500 + g}" for g in range(50)]]}, "common denominator", 2),
        ({"instance": [{"table": [1, 1, 1, 1]}, [1, 1]]}, "empty bundle", 2),
        ({"instance": [{"table": [0, 1, 1]}, [1, 1]]}, "power of 2", 2),
        ({"instance": [{"table": [0, 1, 2, 1]}, [1, 1]]}, "not monotone", 2),
        ({"instance": [{"by_size": [0, 2, 1]}, [1, 1]]}, "not monotone", 2),
        ({"allocation": [[0], [0]]}, "given twice", 1),
        ({"allocation": [[0, 0], [1]]}, "given twice", 1),
        ({"allocation": [[0], [-1]]}, "unknown good", 1),
        ({"allocation": [[0], ["car"]]}, "unknown good", 1),
        ({"allocation": [[0], [1], []]}, "unknown agent", 1),
    ],
)
def test_bad_documents(change, reason, exit_code):
    rejected(GOOD | change, reason, exit_code)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "not valid JSON"),
        (b"\xff", "not valid JSON"),
        (b"[]", "must be an object"),
        (b'{"a": 1, "a": 2}', "duplicate key"),
        (b"[NaN]", "not an exact number"),
        (b"[1e99999999999999999999999]", "exponent"),
        (b"9" * 5000, "digits"),
        (b"[" * 101 + b"]" * 101, "nested"),
        (b"[" * 100_000, "nested"),
    ],
    ids=range(9),
)
def test_bad_files(tmp_path, data, reason):
    (tmp_path / "c.json").write_bytes(data)
    report = check_file(tmp_path / "c.json")
    assert report.exit_code == 2
    assert reason in report.problems[0]


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


@pytest.mark.parametrize("name", ["2.6", "6"])
def test_junk_anywhere_is_refused_without_an_exception(name):
    document = deepcopy(RUNS[name] | {"claims": [has("efx", "0"), {"claim": "run"}]})
    for node, key in list(places(document)):
        original = node[key]
        for node[key] in None, -1, 1.0, "x", {"x": 1}, [[[]]], 10**5000:
            assert check(document).exit_code in (1, 2)
        node[key] = original


def test_the_work_limit_is_never_a_verdict():
    for limit in range(0, 20_000, 250):
        assert check(RUNS["2.6"], work_limit=limit).exit_code in (0, 3)
    rejected(RUNS["2.6"], "work limit", 3, work_limit=1000)


def write(folder, **documents):
    folder.mkdir(exist_ok=True)
    for name, document in documents.items():
        (folder / f"{name}.json").write_text(json.dumps(document))
    return str(folder)


def test_decimals_in_files_are_exact(tmp_path):
    tie = certificate([[0.3, 0.1, 0.2], [0, 1, 1]], has("ef"), allocation=[[0], [1, 2]])
    assert main([write(tmp_path, tie=tie)]) == 0


def test_the_worst_file_sets_the_verdict(tmp_path, capsys):
    assert main([str(tmp_path)]) == main([str(tmp_path / "missing.json")]) == main([]) == 2
    for count, (document, code, verdict) in enumerate(
        [(GOOD, 0, "holds"), (SLOW, 3, "undecided"), (BAD, 1, "refuted"), ({}, 2, "invalid")], 1
    ):
        write(tmp_path / "below", **{f"c{9 - count}": document})
        capsys.readouterr()
        assert main([str(tmp_path), "--json"]) == code
        result = json.loads(capsys.readouterr().out)
        assert (result["verdict"], result["files"][0]["verdict"], len(result["files"])) == (
            verdict,
            verdict,
            count,
        )


def test_what_the_command_prints(tmp_path, capsys, monkeypatch):
    def lines(*words):
        main(words)
        return capsys.readouterr().out.splitlines()

    monkeypatch.chdir(tmp_path)
    write(Path("good"), a=GOOD)
    write(Path("mixed"), b=GOOD | {"claims": [has("ef"), has("ef", "1", False), has("ef1", "1", False)]})
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(json.dumps(GOOD).encode())))
    assert lines("-")[0].startswith("-: holds")
    assert [line.split()[0] for line in lines("good")] == ["good/a.json:", "established:"]
    assert [line.split()[0] for line in lines("mixed")][1:] == ["problem:", "problem:", "--verbose"]
    both = lines("good", "mixed")
    assert (both[0], both[-2]) == ("good: 1 confirmed", "  --verbose shows 2 more")
    *_, problem, total = lines("good", "mixed", "--verbose")
    assert (problem.split()[0], total) == ("problem:", "refuted: 1 of 2 certificates confirmed")
    assert [json.loads(line)["verdict"] for line in lines("good", "--json", "--verbose")] == ["holds"]
    assert run([]) == 2


@pytest.mark.parametrize("names", ["a", "ab"])
@pytest.mark.parametrize("flags", [[], ["--verbose"]])
def test_it_says_that_a_recorded_result_is_not_checked(tmp_path, capsys, names, flags):
    folder, summary = write(tmp_path, **dict.fromkeys(names, GOOD)), tmp_path / "certify-1.result"
    assert main([folder, *flags]) == 0 and "not checked" not in capsys.readouterr().out
    summary.write_text('{"verdict": "holds", "counts": {"holds": 1000}}')
    assert main([folder, *flags]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "not checked: 1 *.result file" in text and "certificates may be missing" in text
    main([folder, "--json", *flags])
    assert json.loads(capsys.readouterr().out)["not_checked"] == [str(summary)]


def test_names_cannot_drive_the_terminal(tmp_path, capsys):
    folder = write(tmp_path, **{"a\x1b[2J\nb": GOOD | {"allocation": {"\x1b[1m\u202e\ud800": []}}})
    assert main([folder, "--verbose"]) == 1
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) == 2
    assert main([folder]) == main([write(tmp_path, **{"c\x1b[2J": GOOD})]) == 1
    assert all(line.isprintable() for line in lines + capsys.readouterr().out.split("\n"))


@pytest.mark.parametrize("command", [["-m", "checkers"], ["checkers"]])
def test_a_copy_of_the_folder_runs_alone(tmp_path, command):
    shutil.copytree(PACKAGE, tmp_path / "checkers")
    for document, code in (GOOD, 0), (BAD, 1):
        arguments = [sys.executable, "-E", "-O", "-S", *command, "-"]
        done = subprocess.run(
            arguments, input=json.dumps(document), cwd=tmp_path, capture_output=True, text=True
        )
        assert (done.returncode, done.stderr) == (code, "")


def test_the_reference_page_is_current():
    page = (PACKAGE.parent / "docs" / "certificates.md").read_text(encoding="utf-8")
    report = check(json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1]))
    assert report.exit_code == 0
    assert all(sentence in page for sentence in report.established)


SUMS = {"claim": "inequality", "left": [], "relation": "<=", "right": []}
BEST = {"claim": "best-factor", "property": "ef", "factor": "1"}
LISTED = [{"claim": "ef"}]


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        (BEST | {"witness": {}}, "unknown field"),
        (BEST | {"factor": "inf"}, "exact number"),
        (BEST | {"factor": "-1"}, "negative"),
        (SUMS | {"holds": False}, "unknown field"),
        (SUMS | {"left": [{"times": 0, "values": [[0, [0], 1]]}]}, "[agent, goods]"),
        ({"claim": "run", "holds": False}, "unknown field"),
        ({"claim": "po", "holds": False, "weights": [1, 1]}, "unknown field"),
        ({"claim": "no-allocation", "properties": LISTED, "holds": False}, "unknown field"),
        ({"claim": "implication", "assume": LISTED, "conclude": LISTED, "holds": False}, "unknown field"),
        ({"claim": []}, "unknown claim"),
    ],
)
def test_bad_claims(claim, reason):
    rejected(GOOD | {"claims": [claim]}, reason, 2)


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ([{"budget": 1, "values": [1], "xos": []}], "unknown field"),
        ([{"xos": [[1], [1, 1]]}], "same length"),
        ([{"by_size": []}], "empty bundle"),
        ({"Ann": {"car": 1}, "Bo": [1]}, "must be an object"),
        ({"valuations": {}}, "number of agents"),
        (["valuations"], "must be a list"),
        ([[10**1000]], "digits"),
        ([["1" * 1001]], "digits"),
        ([[Fraction(1, 10**1000)]], "digits"),
    ],
)
def test_bad_instances(values, reason):
    rejected(certificate(values, has("ef"), allocation=[]), reason, 2)


def test_the_longest_numbers_and_awkward_names():
    accepted(certificate([["1" * 1000, "1e1000"]], has("ef"), allocation=[]))
    accepted(certificate({"allocation": [1]}, has("prop"), allocation={"allocation": [0]}))
    rejected(GOOD | {"allocation": ["allocation"]}, "must be a list", 2)
    rejected(GOOD | {"allocation": {"x" * 61: []}}, "x" * 60 + "...")


@pytest.mark.parametrize(
    ("limit", "needed", "reason"),
    [
        ("instance.MAX_AGENTS", 2, "number of agents"),
        ("instance.MAX_GOODS", 2, "too many goods"),
        ("instance.MAX_AGENTS_TIMES_GOODS", 4, "agents times goods"),
        ("instance.MAX_DENOMINATOR_BITS", 2, "common denominator"),
        ("reading.MAX_NESTING", 3, "nested"),
        ("reading.MAX_BYTES report.MAX_BYTES", None, "too large"),
        ("report.MAX_CLAIMS", 1, "too many claims"),
    ],
)
def test_each_size_limit_is_exact(tmp_path, monkeypatch, limit, needed, reason):
    write(tmp_path, c=GOOD | {"instance": [[3, "1/3"], [2, 2]]})
    path = tmp_path / "c.json"
    for short in 0, 1:
        for name in limit.split():
            monkeypatch.setattr(f"checkers.{name}", (needed or path.stat().st_size) - short)
        report = check_file(path)
        assert report.exit_code == 2 * short
    assert reason in report.problems[0]


def test_standard_input_is_not_cut_off_at_the_size_limit(monkeypatch):
    data = json.dumps(GOOD).encode() + b"  x"
    for module in "reading", "report":
        monkeypatch.setattr(f"checkers.{module}.MAX_BYTES", len(data) - 1)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert "too large" in check_file("-").problems[0]
