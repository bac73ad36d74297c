import json
import os
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

from fairproof import InputError
from fairproof.model.deadline import NEVER, Deadline
from fairproof.searching import portfolio
from fairproof.tasks import journal, keys
from fairproof.tasks.keys import task_kind
from fairproof.tasks.running import long_run, run_tasks
from tests.cli.test_verify import run

calls = []


@task_kind("square")
def square(k, deadline):
    calls.append(k)
    return {"finished": k != 2, "square": k * k}


def squares(folder, question="squares", deadline=NEVER):
    calls.clear()
    with long_run(question, journal=folder):
        results = dict(run_tasks([partial(square, k, deadline) for k in range(4)], None, deadline))
    return [results[k]["square"] for k in range(4)]


def test_only_unfinished_tasks_are_done_again(tmp_path):
    assert (squares(tmp_path), calls) == ([0, 1, 4, 9], [0, 1, 2, 3])
    assert (squares(tmp_path, deadline=Deadline.after(100)), calls) == ([0, 1, 4, 9], [2])


def test_torn_and_damaged_records_are_done_again(tmp_path):
    squares(tmp_path)
    path = tmp_path / journal.FILE
    path.write_bytes(path.read_bytes().replace(b'"square": 1}', b'"square": 7}')[:-20])
    assert (squares(tmp_path), calls) == ([0, 1, 4, 9], [1, 2, 3])
    assert (squares(tmp_path), calls) == ([0, 1, 4, 9], [2])


def test_another_question_is_refused(tmp_path):
    squares(tmp_path)
    before = (tmp_path / journal.FILE).read_bytes()
    with pytest.raises(InputError, match="another question, `squares`"):
        squares(tmp_path, "cubes")
    assert (tmp_path / journal.FILE).read_bytes() == before


def test_a_key_outlives_a_release_and_a_renaming_but_not_a_new_encoding(tmp_path, monkeypatch):
    squares(tmp_path)
    monkeypatch.setattr(journal, "version", lambda _: "99")
    monkeypatch.setattr(square, "__qualname__", "renamed")
    assert (squares(tmp_path), calls) == ([0, 1, 4, 9], [2])
    monkeypatch.setitem(keys._KINDS, square, "square/2")
    assert (squares(tmp_path), calls) == ([0, 1, 4, 9], [0, 1, 2, 3])


def test_a_task_without_a_name_is_not_journalled(tmp_path):
    with long_run("q", journal=tmp_path):
        assert list(run_tasks([lambda: {"finished": True}], None, NEVER))
    assert not (tmp_path / journal.FILE).exists()


def test_an_answered_question_gives_way(capsys, tmp_path):
    for name, code in (("mnw-ef1", 1), ("mnw-ef1", 1), ("leftover-ratio", 0)):
        scope = ["--agents", 2, "--goods", 2, "--as-printed"]
        assert run(capsys, "verify", name, *scope, "--out", tmp_path)[0] == code


def test_only_a_run_that_was_cut_short_keeps_its_folder(capsys, tmp_path):
    def verify(name, goods, *more):
        return run(capsys, "verify", name, "--agents", 2, "--goods", goods, "--out", tmp_path, *more)[0]

    assert verify("last-touch", 1) == 3  # nothing there puts it to the test
    assert verify("leftover-ratio", 2) == 0
    assert verify("monotone-impossibility", 11, "subadditive-efx", "--timeout", 5, "--jobs", 1) == 3
    assert verify("leftover-ratio", 2) == 2


@pytest.mark.parametrize(("claim", "code"), [("1 / 0", 0), ("True", 2)])
def test_only_an_error_in_her_own_file_gives_up_an_unfinished_journal(
    capsys, tmp_path, monkeypatch, claim, code
):
    (mine := tmp_path / "mine.py").write_text(
        f"import fairproof\nfairproof.lemma('mine')(lambda *_: {claim})"
    )
    common = ["--agents", 2, "--goods", 2, "--out", tmp_path / "run", "--jobs", 1]

    def refuse(*_):
        raise InputError("the disk is full")

    with monkeypatch.context() as patch:
        if code:
            patch.setattr("fairproof.verifying.jobs.Job.result", refuse)
        assert run(capsys, "verify", "--define", mine, "leftover-ratio", "mine", *common)[0] == 2
    assert run(capsys, "verify", "leftover-ratio", *common)[0] == code


@pytest.mark.parametrize(
    "command",
    ["search --exists complete,efx --agents 3 --goods 4", "frontier --agents 2 --goods 3 --alpha 1/2"],
)
def test_search_and_frontier_go_on_from_the_journal(capsys, tmp_path, monkeypatch, command):
    monkeypatch.setattr(
        portfolio, "_LINEAR_PASSES", portfolio._LINEAR_PASSES[1:]
    )  # the first is sliced by time
    first = run(capsys, *command.split(), "--out", tmp_path, "--jobs", 1)
    monkeypatch.setattr("fairproof.tasks.pool._Worker", None)  # nothing is left to start one for
    assert first[0] == 0
    assert run(capsys, *command.split(), "--out", tmp_path)[:2] == first[:2]


def _is_running(group):
    try:
        os.killpg(group, 0)
    except ProcessLookupError:
        return False
    listed = subprocess.run(
        ["ps", "-o", "stat=", "-g", str(group)], capture_output=True, text=True, check=False
    )
    return any(not state.startswith("Z") for state in listed.stdout.split())


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_command_leaves_no_process_and_goes_on(tmp_path, stop):
    scope = [
        "additive-partial",
        "--agents",
        "3",
        "--goods",
        "5",
        "--jobs",
        "2",
        "--json",
        "--out",
        str(tmp_path),
    ]
    command, path = [sys.executable, "-m", "fairproof", "verify", *scope], tmp_path / journal.FILE
    default = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, start_new_session=True, stdout=subprocess.DEVNULL, preexec_fn=default
    ) as process:
        while not (path.exists() and path.read_bytes().count(b"\n") > 1):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(stop)
    assert process.returncode in (130, -signal.SIGKILL)
    while _is_running(process.pid):  # the test's time limit fails a process that stays
        time.sleep(0.05)
    done_before = path.read_text().splitlines()[1]
    resumed = subprocess.run(command, capture_output=True, check=True)
    assert json.loads(resumed.stdout)["verdict"] == "holds"
    assert done_before in path.read_text().splitlines()


def test_a_folder_serves_one_run_at_a_time(tmp_path):
    command = [sys.executable, "-m", "fairproof", "verify", "leftover-ratio", "--agents", "2", "--goods", "2"]
    command += ["--out", str(tmp_path / "run")]
    with long_run("first", journal=tmp_path / "run"):
        assert dict(run_tasks([os.getpid], 1, NEVER))  # a worker's end does not release it
        second = subprocess.run(command, capture_output=True, text=True)
        assert (second.returncode, second.stdout, os.listdir(tmp_path / "run")) == (2, "", [])
        assert "another run is using it" in second.stderr
    assert subprocess.run(command, capture_output=True).returncode == 0


def test_a_worker_does_not_hold_the_lock(tmp_path):
    with long_run(journal=tmp_path):
        results = run_tasks([os.getpid] * 2, 1, NEVER)
        next(results)
    assert squares(tmp_path) == [0, 1, 4, 9]
    results.close()
