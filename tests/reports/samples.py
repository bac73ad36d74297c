"""Folders to make reports of, and a way to read the pages."""

import html
import json
import re
from pathlib import Path

import fairproof

LIBRARY = Path(__file__).parents[2] / "counterexamples"
HOSTILE = '"><img src=x onerror="document.title=1"><script>document.title=1</script>{{7*7}}'


def stored(name):
    return json.loads((LIBRARY / f"{name}.json").read_text())


def folder_of(folder, **documents):
    for name, document in documents.items():
        (folder / f"{name}.json").write_text(json.dumps(document))
    return folder


def hostile_certificate():
    instance = {HOSTILE: {"</table><i>car": 1, "a" * 300: 5, "c": 5}, "Bob": {"c": 1}}
    certificate = fairproof.certify(instance, {"Bob": ["a" * 300, "c"]}, "ef1").certificate
    return certificate | {"notes": {HOSTILE: HOSTILE + "\ud800\u202e"}}


def words(page):
    """The text of a page, on one line."""
    return " ".join(html.unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]*>", " ", page)).split())


def section(page, name):
    return words(re.search(rf'(?s)<section id="{name}">.*?</section>', page)[0])
