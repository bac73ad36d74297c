"""Have the solver find a small additive instance for each case of each algorithm, and store them.

Their starts have positive Nash welfare, so that claims about products are put to the test there too.
"""

from dataclasses import replace
from pathlib import Path

from fairproof import verify
from fairproof.engines import stored
from fairproof.files.writing import instance_json, json_text
from fairproof.model.allocations import as_lists
from fairproof.model.atomic import write_atomically
from fairproof.model.logic import every
from fairproof.statements.catalog import BY_ID
from fairproof.statements.statement import has_positive_welfare

SOURCES = {
    1: "additive-bound",
    2: "subadditive-chains",
    4: "poly-steps",
    6: "make-complete",
    7: "singleton-swaps",
}
SIZES = [(2, 2), (2, 3), (2, 4), (3, 4), (3, 5), (3, 6)]


def example(statement, case, sizes=SIZES):
    """A counterexample to "this case never occurs", at the smallest size that has one."""
    never = replace(
        statement,
        valuations="additive",
        parts={"never": "the case never occurs"},
        premise=lambda given: every([has_positive_welfare(given), statement.premise(given)]),
        at_step=lambda given, moment: [("never", moment.step.case != case)],
        at_end=lambda given, end: [],
        hints=None,
    )
    results = (
        verify([never], agents=n, goods=m, alpha="1/2", engine="symbolic").results[0] for n, m in sizes
    )
    return next(result.witness for result in results if result.witness)


if __name__ == "__main__":
    entries = []
    for number, name in SOURCES.items():
        for case in BY_ID[name].algorithms[0].cases:
            found = example(BY_ID[name], case)
            rows, start = instance_json(found.instance), as_lists(found.start)
            entries.append({"algorithm": number, "case": case, "valuations": rows, "start": start})
    write_atomically(Path(stored.__file__).with_name(stored.FILE), json_text(entries, depth=1) + "\n")
