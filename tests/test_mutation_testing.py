import os
import subprocess
import sys

from tests.docs.running import ROOT


def test_only_the_unnoticed_mutants_of_changed_lines_are_printed(tmp_path):
    (tmp_path / "toy").mkdir()
    source, untested = tmp_path / "toy/limits.py", "def untested():\n    return 1\n"
    source.write_text(untested)
    subprocess.run("git init -q && git add toy", shell=True, cwd=tmp_path, check=True)
    before = subprocess.check_output(["git", "write-tree"], cwd=tmp_path, text=True).strip()
    source.write_text(untested + "LEAST = 0\ndef is_large(x):\n    return x - 5 > LEAST\n")
    test = "from toy.limits import *\ndef test_it():\n    assert is_large(6) and not is_large(0)\n"
    (tmp_path / "test_limits.py").write_text(test)
    tool = [sys.executable, "-P", ROOT / "tests/mutation_testing.py"]
    done = subprocess.run(
        [*tool, "toy/limits.py", "--since", before, "--tests", "test_limits.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1, done.stderr
    assert [line for line in done.stdout.splitlines() if line] == [
        "toy/limits.py:5:11: x - 5 > LEAST -> x - 5 >= LEAST",
        "4 mutants, 4 run, 3 killed",
    ]
