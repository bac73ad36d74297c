"""`python -m tests.benchmarks [GROUP ...]` prints the rows of docs/figures.md."""

import os
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command line does; it must precede NumPy

from tests.benchmarks import auditing, certifying, optimising, proving, reach, search_proofs, searching

GROUPS = {
    group.__name__: group
    for group in (
        proving.additive,
        proving.subadditive,
        proving.three_agents,
        proving.thorough,
        proving.solver_free,
        proving.coq,
        optimising.nash,
        optimising.hard_nash,
        optimising.batches,
        certifying.envy,
        certifying.large,
        certifying.start_up,
        certifying.batch,
        proving.jobs,
        searching.search,
        searching.best_factors,
        searching.long_search,
        search_proofs.proofs,
        reach.reach,
        auditing.faults,
        auditing.command,
        auditing.paths,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(GROUPS):
        sys.exit(f"unknown group {min(unknown)}; choose from {', '.join(GROUPS)}")
    for name in sys.argv[1:] or GROUPS:
        for row in GROUPS[name]():
            print(f"| {' | '.join(row)} |", flush=True)
