"""The witnesses of docs/errata.md that are built rather than searched for. Run this module to write them."""

from fractions import Fraction
from pathlib import Path

from fairproof.algorithms.additive import ADDITIVE
from fairproof.algorithms.envy_cycles import ENVY_CYCLES
from fairproof.algorithms.repeating import REPEATING
from fairproof.algorithms.singleton_swaps import SINGLETON_SWAPS
from fairproof.algorithms.steps import run
from fairproof.algorithms.subadditive import SUBADDITIVE
from fairproof.files.certificates import certificate
from fairproof.files.writing import write_json
from fairproof.model.allocations import allocation_of, bundle_of
from fairproof.model.instance import Instance
from fairproof.model.valuations import Table

FOLDER = Path(__file__).parents[2] / "counterexamples" / "errata"
COMMAND = "python -m tests.errata.constructed"


def witness(title, v, alpha, start, algorithms, *claims):
    v = v if isinstance(v, Instance) else Instance.additive(v)
    alpha, X = Fraction(alpha), allocation_of(start)
    stages = run(algorithms, v, alpha, X)
    notes = {"title": title, "found_by": COMMAND}
    return certificate(v, claims, alpha=alpha, start=X, run=stages, allocation=stages[-1].output, notes=notes)


def refutes(name, part):
    return {"claim": "statement", "id": name, "form": "printed", "part": part, "holds": False}


def has(name, factor, holds):
    return {"claim": name, "factor": factor, "holds": holds}


def pairs_only(good, better):
    """Worth 3 with the better pair of goods, else 1 with the good pair, else 0."""
    return Table(tuple(3 if better <= S else int(good <= S) for S in map(bundle_of, range(32))))


COMPLEMENTS = Instance((pairs_only({0, 1}, {2, 4}), pairs_only({2, 3}, {0, 4})))

WITNESSES = {
    "bundle-bounds-leftovers": witness(
        "part iii fails against X_i although the maximum Nash welfare is positive",
        [[50, 29, 0, 0, 0, 0], [0, 0, 64, 11, 25, 0], [85, 29, 85, 6, 16, 50]],
        "3/5",
        [[0, 1], [2, 3, 4], [5]],
        [ADDITIVE, ENVY_CYCLES],
        refutes("bundle-bounds", "iii"),
        {"claim": "optimal-start", "order": "mnw+"},
        {
            "claim": "inequality",
            "left": [],
            "relation": "<",
            "right": [{"times": "1", "values": [[0, [0, 1]], [1, [2, 3, 4]], [2, [5]]]}],
        },
    ),
    "subadditive-steps-bound": witness(
        "Algorithm 2 takes more than (m+1)³ iterations",
        [[1]] * 9,
        "1/2",
        [[0]] + [[]] * 8,
        [SUBADDITIVE],
        refutes("subadditive-steps", "bound"),
    ),
    "note-algorithm-1-any-start": witness(
        "Algorithm 1 keeps less than 1/(1+α) of a start that is no maximum",
        [[1, 0, 3], [0, 2, 1]],
        "1/2",
        [[0], [1, 2]],
        [ADDITIVE],
        has("start-ratio", "2/3", False),
    ),
    "note-algorithm-2-incomplete": witness(
        "Algorithm 2 alone leaves a good unallocated",
        [[3, 1, 0], [3, 0, 1]],
        "1/2",
        [[0, 1], [2]],
        [SUBADDITIVE],
        {"claim": "complete", "holds": False},
    ),
    "note-algorithm-5-completion": witness(
        "Algorithms 7 and 6 after Algorithm 5 lose α-EFX above 1/2",
        [[1, 1, 0, 0, 0], [0, 0, 2, 1, 0], [1, 0, 2, 1, 1]],
        "3/5",
        [[0, 1], [2, 3], [4]],
        [REPEATING, SINGLETON_SWAPS, ENVY_CYCLES],
        {"claim": "statement", "id": "poly-additive", "form": "printed", "holds": True},
        has("efx", "3/5", False),
        has("efx", "1/2", True),
    ),
    "note-algorithm-5-not-ef1": witness(
        "the output of Algorithm 5 need not be EF1",
        [[1, 2, 2], [1, 2, 2]],
        "1/2",
        [[0], [1, 2]],
        [REPEATING],
        has("efx", "1/2", True),
        has("ef1", "1", False),
    ),
    "note-complements": witness(
        "completing an EFX, 0-separated allocation needs subadditivity",
        COMPLEMENTS,
        "1",
        [[0, 1], [2, 3]],
        [ENVY_CYCLES],
        {"claim": "class", "class": "monotone"},
        has("efx", "1/2", False),
    ),
    "note-best-good-removed": witness(
        "agent 2's best good of X_0 is not in Z_0, which has two goods",
        [[6, 2, 1, 0, 0], [6, 1, 0, 4, 0], [0, 0, 1, 0, 10]],
        "3/5",
        [[0, 1, 2], [3], [4]],
        [ADDITIVE, ENVY_CYCLES],
        {"claim": "optimal-start", "order": "mnw+"},
        {"claim": "run"},
    ),
}

if __name__ == "__main__":
    for name, document in WITNESSES.items():
        write_json(FOLDER / f"{name}.json", document)
