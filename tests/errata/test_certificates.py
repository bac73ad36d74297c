"""The stored witnesses, and their agreement with docs/errata.md."""

import json
import re

import pytest

from checkers import check_file
from fairproof.statements.catalog import PAPER
from tests.errata.constructed import FOLDER, WITNESSES

FILES = sorted(FOLDER.glob("*.json"))
PAGE = (FOLDER.parents[1] / "docs" / "errata.md").read_text(encoding="utf-8")


def stored(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_checkers_confirms_it_and_the_page_links_it(path):
    report = check_file(path)
    assert (report.exit_code, report.problems) == (0, [])
    assert all(stored(path.stem)["notes"][key] for key in ("title", "found_by"))
    assert f"(../counterexamples/errata/{path.name})" in PAGE
    if not path.stem.startswith("note-"):
        assert report.established[0].startswith("Counterexample to part")


def test_the_table_lists_the_corrected_statements_and_each_has_a_counterexample():
    table = re.findall(r"^\| `([\w-]+)` \|", PAGE, re.MULTILINE)
    assert table == [statement.id for statement in PAPER if statement.correction]
    for name in table:
        claim = stored(name)["claims"][0]
        assert (claim["id"], claim["form"], claim["holds"]) == (name, "printed", False)


def test_every_linked_file_exists():
    assert set(re.findall(r"counterexamples/errata/([\w-]+\.json)", PAGE)) == {path.name for path in FILES}


@pytest.mark.parametrize("name", WITNESSES)
def test_a_constructed_witness_is_what_its_command_writes(name):
    assert stored(name) == WITNESSES[name]
