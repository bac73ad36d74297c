"""Boundary-value tests of our algorithms: runs on both sides of each threshold, the same at every seed.

Random runs seldom come near a threshold. So we move one value of a stored instance, and bisect to where the
run turns to another case. Where the code turns at the wrong value, Coq rejects the run on one of the sides.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

from fairproof.coq.recordings import Run
from fairproof.model.allocations import Allocation, allocation_of, changed
from fairproof.model.deadline import Deadline
from fairproof.model.instance import Instance
from fairproof.model.numbers import Number
from fairproof.statements.statement import Given, Statement
from fairproof.verifying.concrete import random_run
from fairproof.verifying.runs import stages_of
from fairproof.verifying.stored import StoredCase, stored_cases
from fairproof.verifying.task_results import TaskResult

Rows: TypeAlias = tuple[tuple[int, ...], ...]

_UNIT = 128  # a stored value of 1 becomes this, and thresholds are found to within 1
_ORDERS = 16  # seeds for the choices: the rare cases need the agents in a certain order

# What the smallest instance of each case lacks.
_FURTHER_CASES = (
    # Agent 0 weighs her touched bundle against another of two goods.
    StoredCase(1, "take", ((2, 0, 1, 0), (9, 0, 1, 1)), allocation_of([[0, 1], [2, 3]])),
    # A cycle of three has a direction, and whoever gets good 3 is then envied.
    StoredCase(
        6, "rotate", ((3, 4, 0, 2, 0), (0, 3, 4, 2, 0), (4, 0, 3, 2, 0)), allocation_of([[0], [1], [2]])
    ),
)


def _run(
    statement: Statement, alpha: Number, start: Allocation, deadline: Deadline, order: int, rows: Rows
) -> Run:
    v = Instance.additive(rows)
    trail, _ = random_run(statement, Given(v, alpha, start, {}), order, TaskResult(), deadline)
    return Run(v, alpha, start, tuple(stages_of(statement, trail)))


def _cases(run: Run) -> list[str]:
    return [step.case for stage in run.stages for step in stage.steps]


def _around_turns(run_on: Callable[[Rows], Run], rows: Rows) -> Iterator[Run]:
    """Pairs of runs that take different cases, on instances that differ by 1 in one value."""
    first = run_on(rows)
    for i, row in enumerate(rows):
        for g, value in enumerate(row):
            for far in (0, 4 * sum(row)):
                near, inside, outside = value, first, run_on(changed(rows, i, changed(row, g, far)))
                if _cases(outside) == _cases(first):
                    continue
                while abs(far - near) > 1:
                    middle = (near + far) // 2
                    run = run_on(changed(rows, i, changed(row, g, middle)))
                    if _cases(run) == _cases(first):
                        near, inside = middle, run
                    else:
                        far, outside = middle, run
                yield from (inside, outside)


def boundary_runs(statement: Statement, alpha: Number, deadline: Deadline) -> Iterator[Run]:
    """Each stored instance in several orders, and in one of them with each value moved up and down."""
    for _, case, values, start in (*stored_cases(), *_FURTHER_CASES):
        if case not in statement.cases:
            continue
        rows = tuple(tuple(_UNIT * x for x in row) for row in values)
        run_on = partial(_run, statement, alpha, start, deadline)
        runs = [run_on(order, rows) for order in range(_ORDERS)]
        yield from {(*_cases(run), run.stages[-1].output): run for run in runs}.values()
        order = next((order for order, run in enumerate(runs) if case in _cases(run)), 0)
        yield from _around_turns(partial(run_on, order), rows)
