"""Search the two regions that the paper leaves open, print the cells of docs/findings.md, and store finds.

python -m tests.regenerate.open_regions [SECONDS_PER_CELL]
"""

import sys
from fractions import Fraction
from pathlib import Path

from fairproof.files.writing import write_json
from fairproof.searching.searches import search

FOLDER = Path(__file__).parents[2] / "counterexamples" / "search"

ALPHAS = (Fraction(2, 3), Fraction(4, 5), Fraction(1))
REGIONS = {
    "additive": (["complete,", "complete,ef1,"], [(2, 4), (2, 6), (3, 5), (4, 5), (3, 6), (4, 6)]),
    "subadditive": (["", "complete,"], [(2, 3), (2, 4), (2, 5), (3, 4)]),
}
WORDS = {"holds": "proved", "refuted": "**refuted**", "undecided": "undecided"}


def row(valuations, exists, sizes, seconds):
    cells = []
    for n, m in sizes:
        found = search(exists, agents=n, goods=m, valuations=valuations, timeout=seconds)
        cells.append(WORDS[found.verdict.value])
        if found.certificate:
            name = exists.replace(",", "-").replace(":", "-").replace("/", "_")
            write_json(FOLDER / f"{valuations}-{n}x{found.instance.m}-{name}.json", found.certificate)
    return f"| `{exists}` | {' | '.join(cells)} |"


if __name__ == "__main__":
    seconds = float(sys.argv[1]) if sys.argv[1:] else 60
    for valuations, (extras, sizes) in REGIONS.items():
        print(f"\n| {valuations} | {' | '.join(f'{n}×{m}' for n, m in sizes)} |")
        print("| --- " * (len(sizes) + 1) + "|")
        for extra in extras:
            for alpha in ALPHAS:
                if alpha < 1 or "ef1" not in extra:  # EFX implies EF1
                    exists = f"{extra}efx:{alpha},mnw:{1 / (1 + alpha)}"
                    print(row(valuations, exists, sizes, seconds), flush=True)
