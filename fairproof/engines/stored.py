"""Stored instances that reach each case of each algorithm, however rare, and their neighbours.

The solver found them: `python -m tests.regenerate.cases` writes the file.
"""

import json
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from fairproof.engines.concrete import first_violation, meets_premises
from fairproof.engines.findings import Findings, Question
from fairproof.model.allocations import Allocation, allocation_of, changed
from fairproof.model.deadline import Deadline
from fairproof.model.instance import Instance
from fairproof.statements.statement import Given, Start, Statement

FILE = "stored_cases.json"


class StoredCase(NamedTuple):
    algorithm: int
    case: str
    rows: tuple[tuple[int, ...], ...]  # additive, so that they belong to every class
    start: Allocation


@cache
def stored_cases() -> list[StoredCase]:
    entries = json.loads(files("fairproof.engines").joinpath(FILE).read_text())
    return [
        StoredCase(e["algorithm"], e["case"], tuple(map(tuple, e["valuations"])), allocation_of(e["start"]))
        for e in entries
    ]


def cases_for(statement: Statement) -> list[StoredCase]:
    names = {case for algorithm in statement.algorithms for case in algorithm.cases}
    return [stored for stored in stored_cases() if stored.case in names]


def _with_neighbours(rows: tuple[tuple[int, ...], ...]) -> Iterator[Instance]:
    """The instance, and each that differs from it by 1 in one value."""
    yield Instance.additive(rows)
    for i, row in enumerate(rows):
        for g, value in enumerate(row):
            for other in (value - 1, value + 1) if value else (1,):
                yield Instance.additive(changed(rows, i, changed(row, g, other)))


def judge_stored(question: Question, findings: Findings, deadline: Deadline) -> None:
    statement, alpha = question.statement, question.alpha
    for stored in cases_for(statement):
        if statement.start is not Start.ANY and sum(map(len, stored.start)) < len(stored.rows[0]):
            continue
        for v in _with_neighbours(stored.rows):
            for parameters in statement.parameters(v.n, v.m, alpha):
                given = Given(v, alpha, stored.start, parameters)
                if statement.premise(given) and meets_premises(statement, given, deadline):
                    findings.covered += 1
                    if first_violation(statement, given, findings, deadline):
                        return
