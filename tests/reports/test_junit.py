from dataclasses import replace
from xml.etree import ElementTree

import pytest

import fairproof
from fairproof.reports.junit import audit_xml
from tests.auditing import subjects
from tests.cli.test_verify import run


def test_each_verdict_of_verify(capsys, tmp_path):
    words = ["additive-envy", "mnw-ef1", "last-touch", "--agents", 2, "--goods", 2, "--engine", "grid"]
    words += ["--values", "0", "--as-printed", "--out", tmp_path / "unfinished"]
    run(capsys, "verify", *words, "--junit", tmp_path / "a.xml")
    undecided = ElementTree.parse(tmp_path / "a.xml").findall(".//testcase")[2]
    assert undecided.get("name") == "last-touch [printed; 2×2, α=1/2; grid]"
    assert [child.tag for child in undecided] == ["error"]

    words = ["additive-matching", "mnw-ef1", "--agents", 2, "--goods", 2, "--as-printed", "--out", tmp_path]
    assert run(capsys, "verify", *words, "--junit", tmp_path / "a.xml")[0] == 1
    suite = ElementTree.parse(tmp_path / "a.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["2", "1", "0"]
    assert [child.tag for case in suite for child in case] == ["system-out", "failure"]
    assert "0  <  v1({0}) = 1" in suite.findtext(".//failure")


def test_a_failed_audit(capsys, tmp_path):
    words = ["--python", f"{subjects.__file__}:round_robin", "--require", "ef", "--agents", 2, "--goods", 1]
    words += ["--examples", 0, "--out", tmp_path, "--junit", tmp_path / "a.xml"]
    assert run(capsys, "audit", *words)[0] == 1
    failure = ElementTree.parse(tmp_path / "a.xml").find(".//failure")
    assert failure.get("message").startswith("ef: agent") and "replay:" in failure.text
    assert len(list(tmp_path.glob("audit-*.result"))) == 1


def test_an_audit_is_valid_xml_whatever_the_names_hold():
    passed = fairproof.audit(subjects.round_robin, "ef1", agents=2, goods=1, examples=0)
    for audit, tag in ((passed, "system-out"), (replace(passed, tried={}), "error")):
        text = audit_xml(replace(audit, program='<a>]]>&"\x00\x1b\ud800\uffff'))
        (case,) = ElementTree.fromstring(text.encode()).iter("testcase")
        assert case.get("name").startswith(
            r'<a>]]>&"\x00\x1b\ud800\uffff is ef1 [2 agents and 1 good; testing'
        )
        assert [child.tag for child in case] == [tag]


@pytest.mark.parametrize("name", [".", "-"])
def test_a_bad_file_name_is_refused_before_the_work(capsys, name):
    code, out, err = run(capsys, "verify", "--junit", name)
    assert (code, out) == (2, "") and "--junit" in err
