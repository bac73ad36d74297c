"""Write the registry's names into the schemas and the table of definitions. A test keeps them in step."""

import json
import re
import textwrap
from pathlib import Path

from checkers.claims import CLAIMS
from fairproof.model.atomic import write_atomically
from fairproof.properties.base import REGISTRY
from fairproof.properties.comparisons import Comparisons

ROOT = Path(__file__).parents[2]


def _with_enum(text, after, names):
    def listed(match):
        indent = match[2] + "  "
        lines = textwrap.wrap(
            json.dumps(names)[1:-1],
            110,
            initial_indent=indent,
            subsequent_indent=indent,
            break_on_hyphens=False,
        )
        return "\n".join([f'{match[1]}{match[2]}"enum": [', *lines, f"{match[2]}]"])

    text, count = re.subn(rf'({after}(?:.*\n)*?)( *)"enum": \[\n[^\]]*\]', listed, text, count=1)
    assert count == 1
    return text


def _table():
    rows = [["name", "compares, for every agent"], ["---"] * 2]
    for name, notion in REGISTRY.items():
        only = ["goods"] * (not notion.chores) + ["equal weights"] * (not notion.weights)
        rows.append([f"`{name}`", notion.meaning + f"; only for {' and '.join(only)}" * bool(only)])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def generated():
    common, certificate = (
        ROOT / f"fairproof/schemas/{name}.schema.json" for name in ("common", "certificate")
    )
    page = ROOT / "docs/definitions.md"
    compared = [
        x for x, notion in REGISTRY.items() if isinstance(notion, Comparisons) and not x.endswith("mms")
    ]
    claims = _with_enum(
        certificate.read_text(encoding="utf-8"), r'"claim": \{\n(?= *"enum": \[\n)', list(CLAIMS)
    )
    return {
        common: _with_enum(common.read_text(encoding="utf-8"), r'"property": \{', list(REGISTRY)),
        certificate: _with_enum(claims, r'"compared": \{', compared),
        page: re.sub(r"\| name \| compares.*\n(?:\|.*\n)+", _table(), page.read_text(encoding="utf-8")),
    }


if __name__ == "__main__":
    for path, text in generated().items():
        write_atomically(path, text)
