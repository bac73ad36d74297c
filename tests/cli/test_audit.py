import json
import shlex
from pathlib import Path

import pytest

from fairproof.cli import main
from tests.auditing import subjects

SMALL = ["--agents", "2", "--goods", "1-2", "--examples", "5", "--timeout", "120"]


@pytest.fixture
def fairproof(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(Path(subjects.__file__).read_text())

    def invoke(*words):
        with pytest.raises(SystemExit) as raised:
            main(words)
        return raised.value.code, *capsys.readouterr()

    return invoke


def test_a_pass_says_what_was_tried(fairproof):
    code, out, _ = fairproof("audit", "--python", "mine:round_robin", "--require", "ef1", *SMALL)
    assert code == 0
    assert "all 90 tiny" in out and "testing, not proof" in out
    assert not Path("fairproof-out").exists()


def test_saved_failures_check_and_replay_until_the_program_is_fixed(fairproof):
    program = ["--python", "mine:faulty_in_every_way", "--require", "ef1", "--call-timeout", "0.5"]
    code, out, _ = fairproof("audit", *program, *SMALL, "--json", "--out", "Ann's $HOME")
    by_kind = {failure["kind"]: failure for failure in json.loads(out)["failures"]}
    assert (code, list(by_kind)) == (1, ["violation", "crash", "timeout", "invalid"])
    assert by_kind["violation"]["allocation"] == [[0, 1], []]
    assert fairproof("check", "Ann's $HOME")[0] == 0
    for kind, failure in by_kind.items():
        code, out, _ = fairproof(*shlex.split(failure["replay"])[1:], "--json")
        assert (code, [again["kind"] for again in json.loads(out)["failures"]]) == (1, [kind])
    with Path("mine.py").open("a") as file:
        file.write("faulty_in_every_way = round_robin\n")
    assert fairproof(*shlex.split(by_kind["violation"]["replay"])[1:])[0] == 0


def test_a_saved_instance_keeps_its_floats(fairproof):
    Path("one.instance").write_text('{"valuations": [[1.0], [2]]}')
    command = r"cat >seen; printf '\033[2J' >&2; exit 1"
    code, out, _ = fairproof("audit", "--command", command, "--require", "ef1", "--instance", "one.instance")
    assert (code, Path("seen").read_text()) == (1, '{"valuations": [[1.0], [2]]}\n')
    assert "agent 0     1.0" in out and "\x1b" not in out


def test_a_failed_import_is_bad_usage(fairproof):
    Path("broken.py").write_text("def f(:")
    code, out, err = fairproof("audit", "--python", "broken:f", "--require", "ef1")
    assert (code, out) == (2, "")
    assert "SyntaxError" in err


def test_a_proof_states_its_scope(fairproof):
    words = ["audit", "--python", "mine:round_robin", "--prove", "--agents", "2", "--goods", "3", "--require"]
    code, out, _ = fairproof(*words, "complete,ef1")
    assert code == 0 and "proved complete, ef1 for 2 agents, 3 goods and all non-negative real" in out
    code, out, _ = fairproof(*words, "efx", "--json")
    assert (code, json.loads(out)["proof"]["complete"]) == (1, False)
