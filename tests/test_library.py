"""The certificates in counterexamples/, and their index."""

import json
import shlex

import pytest

from checkers import check_file
from fairproof.files.reading import read_instance
from fairproof.model.verdicts import Verdict
from fairproof.searching.conjectures import parse_conjecture
from fairproof.searching.deciding import decide
from tests.regenerate.library import COMMAND, LIBRARY, files, index, tight_certificates


def stored(path):
    return json.loads(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("path", files(), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_checkers_confirms_it(path):
    report = check_file(path)
    assert (report.exit_code, report.problems) == (0, [])


def test_the_index_is_current():
    assert (LIBRARY / "README.md").read_text(encoding="utf-8") == index(), f"run {COMMAND}"


def test_the_tight_instances_are_current():
    assert {path: stored(path) for path in (LIBRARY / "tight").iterdir()} == dict(tight_certificates())


@pytest.mark.parametrize("path", sorted((LIBRARY / "published").iterdir()), ids=lambda path: path.stem)
def test_a_published_instance_is_credited_and_refutes_what_its_command_asks(path):
    notes = stored(path)["notes"]
    *_, listed, _, instance = shlex.split(notes["found_by"])
    assert notes["credit"] and LIBRARY.parent / instance == path
    assert decide(parse_conjecture(listed, None, None), read_instance(path)) == (Verdict.REFUTED, None)
