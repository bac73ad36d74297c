"""`verify`: judge statements with an engine."""

import os
import re
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from fairproof.engines import grid, sample
from fairproof.engines.findings import Findings, Question
from fairproof.engines.questions import chosen_statements, command_for, grid_values, question_for
from fairproof.engines.results import Result, Scope, Verification
from fairproof.engines.symbolic import engine as symbolic
from fairproof.engines.tight_instances import verify_tight_instance
from fairproof.engines.witness import witness_of
from fairproof.files.certificates import TooLargeToCheck
from fairproof.files.writing import Json, format_field, write_json
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.numbers import abridged, parse_factor
from fairproof.model.verdicts import InputError, Verdict
from fairproof.statements.catalog import PAPER
from fairproof.statements.statement import Family, Statement
from fairproof.statements.tightness import TIGHTNESS
from fairproof.tasks.running import run_tasks

ENGINES: dict[str, Any] = {"grid": grid, "sample": sample, "symbolic": symbolic}


def _perform(task: Callable[[Findings, Deadline], None], deadline: Deadline) -> Findings:
    findings, began = Findings(), time.perf_counter()
    try:
        task(findings, deadline)
    except OutOfTime:
        findings.unfinished = "the time limit passed"
    findings.seconds = time.perf_counter() - began
    return findings


class _Inquiry:
    """One question, and what its tasks have found so far."""

    def __init__(self, question: Question, engine: str) -> None:
        self.question, self.engine = question, engine
        self.tasks = ENGINES[engine].tasks(question)
        self.found: dict[int, Findings] = {}
        self.needed = len(self.tasks)  # tasks after the first with a counterexample cannot change the result

    def record(self, index: int, findings: Findings) -> None:
        self.found[index] = findings
        if findings.counterexample:
            self.needed = min(self.needed, index + 1)

    @property
    def done(self) -> bool:
        return all(index in self.found for index in range(self.needed))

    def result(self, deadline: Deadline) -> Result:
        findings = Findings()
        for index in sorted(index for index in self.found if index < self.needed):
            findings.absorb(self.found[index])
        closed = sum(not task.unfinished for task in self.found.values())
        if closed < len(self.tasks):
            reason = findings.unfinished or (
                "the time limit passed" if deadline.passed else "a process was lost"
            )
            findings.unfinished = f"{reason}; {closed} of {len(self.tasks)} tasks closed"
        return _conclude(self.question, self.engine, findings, deadline)


def _notes(question: Question, findings: Findings) -> Iterator[str]:
    statement = question.statement
    if statement.correction:
        yield f"corrected: {statement.correction}"
    if question.alpha > statement.alpha_limit:
        yield f"α is outside the statement's range, which ends at {statement.alpha_limit}"
        if findings.counterexample:
            yield "this faults the construction there, not the paper, and leaves existence open"
    if statement.reading:
        yield f"read as: {statement.reading}"
    idle = [part for part in statement.parts if part not in findings.parts]
    if idle and findings.parts and not findings.counterexample:
        yield f"parts that never applied: {', '.join(idle)}"


def _conclude(question: Question, engine: str, findings: Findings, deadline: Deadline) -> Result:
    statement, n, m, alpha = question[:4]
    cases = tuple(
        case for algorithm in statement.algorithms for case in algorithm.cases if case in findings.cases
    )
    result = partial(
        Result,
        statement,
        engine=engine,
        scope=Scope(n, m, alpha),
        seconds=findings.seconds,
        cases=cases,
        notes=tuple(_notes(question, findings)),
    )
    if findings.counterexample:
        notes = {"title": statement.title, "found_by": command_for(question, engine)}
        try:
            witness = witness_of(statement, findings.counterexample, deadline, notes)
        except TooLargeToCheck as reason:
            return result(
                Verdict.UNDECIDED, evidence=f"checkers could not confirm a counterexample: {reason}"
            )
        return result(Verdict.REFUTED, evidence="counterexample confirmed by checkers", witness=witness)
    if findings.unfinished:
        return result(Verdict.UNDECIDED, evidence=findings.unfinished)
    if not findings.parts or (statement.about and findings.cases.keys().isdisjoint(statement.about)):
        return result(Verdict.UNDECIDED, evidence="no instance in this scope was found to put it to the test")
    return result(Verdict.HOLDS, evidence=ENGINES[engine].evidence(question, findings))


def _saved(result: Result, folder: str | os.PathLike[str] | None) -> Result:
    if folder is None or result.witness is None:
        return result
    agents, goods, alpha = result.scope
    name = re.sub(r"[^\w.-]+", "_", f"{result.id}-{result.form}-{agents}x{goods}-alpha-{alpha}")[:150]
    path = Path(folder, f"{name}.json")
    write_json(path, result.witness.certificate)
    return replace(result, saved=path)


def verify(
    ids: Iterable[str | Statement] = (),
    *,
    agents: int | str | None = None,
    goods: int | str | None = None,
    alpha: object = None,
    engine: str | None = None,
    as_printed: bool = False,
    beta: object = None,
    values: Iterable[object] = (0, 1, 2),
    examples: int = 100,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int | None = None,
    out: str | os.PathLike[str] | None = None,
    on_result: Callable[[Result], None] | None = None,
) -> Verification:
    """Judge the statements with these ids, or all of them. What is left open gets a quick default.

    With `beta`, `tightness` builds the paper's instance for α and β.
    `values` is the set that `grid` draws from; `examples` and `seed` are for `sample`. With `jobs`, so many
    processes do the work. Counterexamples are saved in the folder `out`. `on_result` sees each result as
    soon as those before it are known.

    >>> verify(["additive-bound"], agents=2, goods=3).verdict
    <Verdict.HOLDS: 'holds'>
    """
    if engine is not None and engine not in ENGINES:
        raise InputError(f"engine {abridged(engine)}: unknown; choose from {', '.join(ENGINES)}")
    deadline, settings = (
        Deadline.after(timeout),
        {"values": grid_values(values), "seed": seed, "examples": examples},
    )
    statements, inquiries = chosen_statements(ids, as_printed), []
    if beta is not None:
        if statements != [TIGHTNESS] or (agents, goods, engine) != (None, None, None):
            raise InputError("beta: it goes with the id tightness alone, and settles the size and the engine")
        factor = TIGHTNESS.quick_alpha if alpha is None else parse_factor(alpha, "alpha")
        result = verify_tight_instance(
            factor, parse_factor(beta, "beta"), deadline, Path(out) if out else None
        )
        if on_result:
            on_result(result)
        return Verification((result,))
    for statement in statements:
        name = engine or "symbolic"
        inquiries.append(_Inquiry(question_for(statement, name, agents, goods, alpha, **settings), name))
    owners = [(inquiry, index) for inquiry in inquiries for index in range(len(inquiry.tasks))]
    tasks = [partial(_perform, inquiry.tasks[index], deadline) for inquiry, index in owners]
    results: list[Result] = []

    def report(*, at_the_end: bool) -> None:
        while len(results) < len(inquiries) and (at_the_end or inquiries[len(results)].done):
            results.append(_saved(inquiries[len(results)].result(deadline), out))
            if on_result:
                on_result(results[-1])

    for number, findings in run_tasks(tasks, jobs, deadline, lambda k: owners[k][1] < owners[k][0].needed):
        inquiry, index = owners[number]
        inquiry.record(index, findings)
        report(at_the_end=False)
    report(at_the_end=True)
    return Verification(tuple(results))


def list_statements() -> Json:
    """Every statement with its parts, premises and correction, as `fairproof statements --json` prints it."""
    statements = [
        {
            "id": s.id,
            "label": s.label,
            "title": s.title,
            "parts": dict(s.parts),
            "algorithms": [algorithm.number for algorithm in s.algorithms if algorithm.number],
            "valuations": s.valuations.description if isinstance(s.valuations, Family) else s.valuations,
            "start": s.start.value,
            "alpha_limit": str(s.alpha_limit),
            "rests_on": list(s.rests_on),
            "reading": s.reading,
            "correction": s.correction,
        }
        for s in PAPER
    ]
    return {"format": format_field("statements"), "verdict": Verdict.HOLDS.value, "statements": statements}
