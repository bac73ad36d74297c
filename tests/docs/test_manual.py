import json
import re

import pytest

import fairproof
from checkers import check
from fairproof.cli import COMMANDS
from tests.docs.running import PAGES, ROOT, blocks, run_page, shows

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
def test_every_command_and_snippet_runs(page, tmp_path):
    assert {block.language for block in blocks(page)} <= {"sh", "console", "python", "json", "text"}
    run_page(page, tmp_path)


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_whole_certificates_in_the_manual_are_confirmed():
    texts = [b.text for page in PAGES for b in blocks(page) if b.language == "json" and '"format"' in b.text]
    assert {check(json.loads(text)).exit_code for text in texts if "fairproof-certificate" in text} == {0}


def test_the_manual_names_every_page_command_and_public_name():
    readme, python = (
        path.read_text(encoding="utf-8") for path in (ROOT / "README.md", ROOT / "docs/python.md")
    )
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    assert [name for name in (*COMMANDS, *fairproof.__all__) if not re.search(rf"`{name}\b", python)] == []


def test_output_that_differs_is_noticed():
    assert shows("holds 1.5 s a ...\n...\nlast\n", "holds  12.0 s a b\nc\nlast\n")
    assert not shows("factor 3/4\n", "factor 3/5\n")
