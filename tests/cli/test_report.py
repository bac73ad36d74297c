import json
import os

import pytest

from tests.cli.test_verify import run
from tests.reports.samples import folder_of, stored, words

TRUE = stored("errata/mnw-ef1")


def reported(capsys, folder):
    code, out, _ = run(capsys, "report", folder, "--out", folder / "page.html", "--json")
    return code, json.loads(out), words((folder / "page.html").read_text(encoding="utf-8"))


def test_each_question_leaves_its_own_result(capsys, tmp_path):
    size = ["--agents", 2, "--goods", 2, "--jobs", 1, "--out", tmp_path]
    printed = run(capsys, "verify", "mnw-ef1", "--as-printed", "--json", *size)[1]
    assert [path.read_text() for path in tmp_path.glob("*.result")] == [printed]
    run(capsys, "verify", "mnw-ef1", "--as-printed", "--timeout", 100, *size)
    run(capsys, "verify", "mnw-ef1", *size)
    run(capsys, "search", "--exists", "ef,complete", *size)
    run(capsys, "frontier", "--alpha", "1/2", *size)
    code, document, _ = reported(capsys, tmp_path)
    assert [r["command"] for r in document["results"]] == ["frontier", "search", "verify", "verify"]
    assert (code, document["unreadable"], run(capsys, "check", tmp_path)[0]) == (0, [], 0)


def test_a_saved_document_is_found_under_any_name(capsys, tmp_path):
    (tmp_path / "log.txt").write_text(
        run(capsys, "verify", "mnw-ef1", "--goods", 1, "--jobs", 1, "--json")[1]
    )
    code, document, _ = reported(capsys, folder_of(tmp_path, instance=[[1]]))
    assert (code, document["results"][0]["path"], document["other"]) == (0, "log.txt", ["instance.json"])


@pytest.mark.parametrize(
    "change", [{"instance": [[1, 1], [1, 1]]}, {"format": None}, {"instance": "true.json"}]
)
def test_a_rejected_certificate_is_exit_1(capsys, tmp_path, change):
    code, document, page = reported(capsys, folder_of(tmp_path, true=TRUE, false=TRUE | change))
    assert (code, [c["status"] for c in document["certificates"]]) == (1, ["rejected", "confirmed"])
    assert "1 of 2 certificates confirmed" in page and "✗ rejected false.json" in page


def test_unreadable_files_are_listed(capsys, tmp_path):
    verify = {"name": "fairproof-verify", "version": 1}
    folder_of(tmp_path, true=TRUE, bare={"format": verify}, later={"format": verify | {"version": 2}})
    (tmp_path / "torn").write_text(json.dumps(TRUE)[:90])
    (tmp_path / "loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe.json")
    code, document, page = reported(capsys, tmp_path)
    paths = [entry["path"] for entry in document["unreadable"]]
    assert (code, paths) == (3, ["bare.json", "later.json", "loop", "pipe.json", "torn"])
    assert all(f"unreadable {path}" in page for path in paths)


def test_bad_usage_writes_nothing(capsys, tmp_path):
    for folder, cause in (
        (tmp_path, "no result and no certificate"),
        (tmp_path / "absent", "no such folder"),
    ):
        code, out, err = run(capsys, "report", folder, "--out", tmp_path / "page.html")
        assert (code, out) == (2, "") and cause in err
    assert run(capsys, "report", folder_of(tmp_path, true=TRUE), "--out", tmp_path / "true.json")[0] == 2
    assert [json.loads(path.read_text()) for path in tmp_path.iterdir()] == [TRUE]
