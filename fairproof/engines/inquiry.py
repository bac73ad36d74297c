"""One statement put to one engine: its tasks, and the verdict that their findings allow."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from fairproof.engines import grid, sample, stored
from fairproof.engines.findings import Findings, Question, Task
from fairproof.engines.inductive import engine as inductive
from fairproof.engines.questions import command_for
from fairproof.engines.results import Result, Scope
from fairproof.engines.symbolic import engine as symbolic
from fairproof.engines.witness import witness_of
from fairproof.files.certificates import TooLargeToCheck
from fairproof.files.writing import Json
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.verdicts import Verdict
from fairproof.statements.statement import Family, Given
from fairproof.tasks.running import run_tasks

ENGINES: dict[str, Any] = {"grid": grid, "sample": sample, "symbolic": symbolic, "inductive": inductive}


def perform(task: Task, deadline: Deadline) -> Json:
    findings, began = Findings(), time.perf_counter()
    try:
        task(findings, deadline)
    except OutOfTime:
        findings.unfinished = "the time limit passed"
    findings.seconds = time.perf_counter() - began
    return findings.to_json()


class Inquiry:
    """With `also_stored`, a last task tries the stored instances, which lie outside the scope."""

    def __init__(self, question: Question, engine: str, scope: Scope, *, also_stored: bool) -> None:
        self.question, self.engine, self._scope = question, engine, scope
        self.tasks = ENGINES[engine].tasks(question)
        self._in_scope = len(self.tasks)
        if also_stored and stored.cases_for(question.statement):
            self.tasks.append(Task(stored.judge_stored, (question,)))
        self._found: dict[int, Findings] = {}
        self.needed = len(self.tasks)  # tasks after the first with a counterexample cannot change the result

    def record(self, index: int, findings: Findings) -> None:
        self._found[index] = findings
        if findings.counterexample:
            self.needed = min(self.needed, index + 1)

    @property
    def done(self) -> bool:
        return all(index in self._found for index in range(self.needed))

    def result(self, deadline: Deadline) -> Result:
        statement, alpha = self.question.statement, self.question.alpha
        findings, outside = Findings(), Findings()
        for index in sorted(index for index in self._found if index < self.needed):
            (findings if index < self._in_scope else outside).absorb(self._found[index])
        cases = list(dict.fromkeys(case for algorithm in statement.algorithms for case in algorithm.cases))
        counterexample = findings.counterexample or outside.counterexample
        result: Callable[..., Result] = partial(
            Result,
            statement,
            engine=self.engine,
            scope=Scope(counterexample.v.n, counterexample.v.m, alpha) if counterexample else self._scope,
            seconds=findings.seconds + outside.seconds,
            cases=tuple(case for case in cases if case in findings.cases),
            notes=(
                *(() if counterexample else self._gaps(cases, findings, outside)),
                *self._notes(counterexample),
            ),
        )
        if counterexample:
            command = command_for(
                self.question._replace(agents=counterexample.v.n, goods=counterexample.v.m),
                self.engine.replace("inductive", "symbolic"),
            )
            try:
                witness = witness_of(
                    statement, counterexample, deadline, {"title": statement.title, "found_by": command}
                )
            except TooLargeToCheck as limit:
                return result(
                    Verdict.UNDECIDED, evidence=f"checkers could not confirm a counterexample: {limit}"
                )
            origin = "" if findings.counterexample else " among the stored instances,"
            return result(
                Verdict.REFUTED, evidence=f"counterexample{origin} confirmed by checkers", witness=witness
            )
        closed = sum(not task.unfinished for task in self._found.values())
        if closed < len(self.tasks):
            lost = "the time limit passed" if deadline.passed else "a process was lost"
            reason = findings.unfinished or outside.unfinished or lost
            return result(Verdict.UNDECIDED, evidence=f"{reason}; {closed} of {len(self.tasks)} tasks closed")
        if not findings.parts or (statement.about and findings.cases.isdisjoint(statement.about)):
            return result(
                Verdict.UNDECIDED, evidence="no instance in this scope was found to put it to the test"
            )
        return result(Verdict.HOLDS, evidence=ENGINES[self.engine].evidence(self.question, findings))

    def _gaps(self, cases: list[str], findings: Findings, outside: Findings) -> Iterator[str]:
        """What the scope did not reach."""
        missing = [case for case in cases if case not in findings.cases]
        if outside.covered:
            extra = [case for case in missing if case in outside.cases]
            yield f"tested on {outside.covered} stored instances" + (
                f", which reach {', '.join(extra)}" if extra else ""
            )
        if never := [case for case in missing if case not in outside.cases]:
            yield f"not reached: {', '.join(never)}"
        idle = [part for part in self.question.statement.parts if part not in findings.parts]
        if idle and findings.parts and self.engine != "inductive":
            yield f"parts that never applied in the scope: {', '.join(idle)}"

    def _notes(self, counterexample: Given | None) -> Iterator[str]:
        statement = self.question.statement
        if isinstance(statement.valuations, Family) and self.engine != "inductive":
            yield "the family sets the size"
        if statement.correction:
            yield f"corrected: {statement.correction}"
        if self.question.alpha > statement.alpha_limit:
            yield f"α is outside the statement's range, which ends at {statement.alpha_limit}"
            if counterexample:
                yield "this faults the construction there, not the paper, and leaves existence open"
        if statement.reading:
            yield f"read as: {statement.reading}"


def answers(inquiries: list[Inquiry], jobs: int | None, deadline: Deadline) -> Iterator[Result]:
    """Run the inquiries' tasks, and yield each result as soon as those before it are known."""
    users: dict[Task, list[tuple[Inquiry, int]]] = {}
    for inquiry in inquiries:
        for index, task in enumerate(inquiry.tasks):
            users.setdefault(task, []).append((inquiry, index))
    tasks, waiting = list(users), deque(inquiries)

    def wanted(number: int) -> bool:
        return any(index < inquiry.needed for inquiry, index in users[tasks[number]])

    for number, findings in run_tasks(
        [partial(perform, task, deadline) for task in tasks], jobs, deadline, wanted
    ):
        for inquiry, index in users[tasks[number]]:
            inquiry.record(index, Findings.from_json(findings))
        while waiting and waiting[0].done:
            yield waiting.popleft().result(deadline)
    yield from (inquiry.result(deadline) for inquiry in waiting)
