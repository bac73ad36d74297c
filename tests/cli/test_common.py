import os
import subprocess
import sys

import pytest
import typer

import fairproof
from fairproof.cli.common import guarded
from fairproof.model.deadline import OutOfTime


@pytest.mark.parametrize(
    ("failure", "code"),
    [
        (fairproof.InputError("two\nlines"), 2),
        (OutOfTime(), 3),
        (fairproof.Fault("rejected"), 4),
        (EOFError(), 4),
        (KeyboardInterrupt(), 130),
    ],
)
def test_each_failure_has_its_exit_code(failure, code, capsys):
    def command():
        raise failure

    with pytest.raises(typer.Exit) as raised:
        guarded(command)()
    out, err = capsys.readouterr()
    assert (raised.value.exit_code, out) == (code, "")
    assert err.splitlines()[-1].startswith("fairproof: ")


def test_a_closed_pipe_is_quiet_and_not_a_refutation():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as closed:
        command = [sys.executable, "-m", "fairproof", "allocate", "-"]
        done = subprocess.run(command, input=b"[[1]]", stdout=closed, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (141, b"")


def test_starting_imports_no_heavy_library():
    script = "import sys, fairproof.cli; print(*{'z3', 'hypothesis', 'numpy', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b""


def test_every_public_name_resolves():
    assert [name for name in fairproof.__all__ if not hasattr(fairproof, name)] == []
    assert not hasattr(fairproof, "absent")
