import json
from pathlib import Path

import pytest

from fairproof.cli import main

VALUES = {"Ann": {"car": 0.9, "hat": 1, "pen": 1.1}, "[red]Bob": {"car": 1, "hat": 0.9, "pen": 1.1}}


@pytest.fixture
def fairproof(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("values.json").write_text(json.dumps(VALUES))

    def invoke(line):
        with pytest.raises(SystemExit) as raised:
            main(line.split())
        return raised.value.code, *capsys.readouterr()

    return invoke


def test_allocate_then_check(fairproof):
    code, out, _ = fairproof("allocate values.json --out proofs/one.json --json")
    document = json.loads(out)
    assert (code, document["verdict"], list(document["allocation"])) == (0, "holds", list(VALUES))
    assert json.loads(Path("proofs/one.json").read_text()) == document["certificate"]
    code, out, _ = fairproof("check proofs --json")
    assert (code, json.loads(out)["verdict"]) == (0, "holds")


def test_check_rejects_a_changed_allocation(fairproof):
    document = json.loads(fairproof("allocate values.json --json")[1])["certificate"]
    document["allocation"]["Ann"].pop()
    Path("forged.json").write_text(json.dumps(document))
    code, out, _ = fairproof("check forged.json")
    assert code == 1
    assert "not complete" in out


def test_the_trace_of_a_partial_allocation(fairproof):
    code, out, _ = fairproof("allocate values.json --alpha 1 --trace")
    assert code == 0
    for part in ("Algorithm 1, step 1: Ann", "[red]Bob", "Partial allocation at alpha = 1", "unallocated: {"):
        assert part in out


def test_from_a_partial_start(fairproof):
    Path("start.json").write_text('{"Ann": ["hat"], "[red]Bob": ["car"]}')
    code, out, _ = fairproof("allocate values.json --start start.json --alpha 1/2 --trace --out proof.json")
    assert (code, fairproof("check proof.json")[0]) == (0, 0)
    for part in ("Start, as given", "Algorithm 2, step 1", "Complete allocation", "start-ratio:2/3"):
        assert part in out
    code, _, err = fairproof("allocate values.json --start start.json --out start.json")
    assert (code, "is an input" in err) == (2, True)


def test_subadditive_valuations(fairproof):
    Path("sizes.json").write_text('[{"by_size": [0, 1, 1, 2]}, [1, 2, 3]]')
    code, out, _ = fairproof("allocate sizes.json --json")
    assert (code, json.loads(out)["alpha"], json.loads(out)["confirmed"]) == (0, "1/2", True)
    assert fairproof("allocate sizes.json --alpha phi-1")[0] == 2


def test_running_out_of_time_is_undecided_and_writes_nothing(fairproof):
    code, out, _ = fairproof("allocate values.json --timeout 1e-12 --out proof.json --json")
    assert (code, json.loads(out)["verdict"]) == (3, "undecided")
    assert not Path("proof.json").exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("allocate absent.json", "absent.json: cannot read"),
        ("allocate values.json --alpha 3/2", "alpha: 3/2 is outside [0, 1]"),
        ("allocate values.json --timeout 0", "timeout: "),
        ("allocate values.json --out values.json", "is an input"),
        ("allocate values.json --start absent.json", "absent.json: cannot read"),
        ("allocate - --start -", "standard input already holds the instance"),
        ("allocate values.json --colour", "--colour"),
        ("check", "Missing argument"),
    ],
)
def test_bad_usage_exits_2(fairproof, line, message):
    code, out, err = fairproof(line)
    assert (code, out) == (2, "")
    assert message in err
