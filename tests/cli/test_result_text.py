import json

import pytest

import fairproof
from tests.cli.test_verify import run

ROWS = [[3, 1], [1, 2]]


@pytest.mark.parametrize(
    ("make", "command"),
    [
        (lambda: fairproof.allocate(ROWS), "allocate values.json"),
        (lambda: fairproof.frontier(2, 2, "1"), "frontier --agents 2 --goods 2 --alpha 1"),
        (lambda: fairproof.verify(["mnw-ef1"], agents=2, goods=2), "verify mnw-ef1 --agents 2 --goods 2"),
    ],
    ids=["allocate", "frontier", "verify"],
)
def test_str_is_what_the_command_prints(capsys, tmp_path, monkeypatch, make, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "values.json").write_text(json.dumps(ROWS))
    assert run(capsys, *command.split(), "--jobs", 1)[1] == f"{make()}\n"
