"""One statement put to one engine: its tasks, and the verdict that their results allow."""

import time
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import filterfalse
from typing import Any, cast

from fairproof.files.certificates import TooLargeToCheck
from fairproof.files.writing import Json
from fairproof.model.allocations import EMPTY
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.numbers import Number
from fairproof.model.user_code import require_as_defined
from fairproof.model.verdicts import Fault, Verdict
from fairproof.model.watching.reach import reach_of
from fairproof.statements.catalog import form_of
from fairproof.statements.statement import Family, Given, Start, Statement
from fairproof.statements.users import failing_place
from fairproof.tasks.keys import task_kind
from fairproof.tasks.running import run_tasks
from fairproof.verifying import grid, sample
from fairproof.verifying.inductive import engine as inductive
from fairproof.verifying.inductive.catalog import without_sketch
from fairproof.verifying.questions import Asked, command_for, command_for_runs
from fairproof.verifying.random_runs import first_look, judge_runs, judge_runs_of_one_size
from fairproof.verifying.results import (
    ASSUMES_ANONYMITY,
    COMPLETE_MAXIMA,
    FROM_A_SEEDED_RUN,
    ONLY_EMPTY,
    READ_AS,
    SELDOM_MET,
    All,
    Result,
    Scope,
    Tests,
    statement_notes,
)
from fairproof.verifying.symbolic import engine as symbolic
from fairproof.verifying.task_results import Task, TaskResult
from fairproof.verifying.thorough import thorough_scopes
from fairproof.verifying.witness import witness_of

_MODULES: dict[str, Any] = {"grid": grid, "sample": sample, "symbolic": symbolic, "inductive": inductive}
_ASK_FOR_LESS = "the other engines take one size and one α at a time, or several α with --thorough"


@task_kind("verify")
def perform(task: Task, deadline: Deadline) -> Json:
    task_result, began = TaskResult(), time.perf_counter()
    try:
        task(task_result, deadline)
    except OutOfTime:
        task_result.unfinished = "the time limit passed"
    task_result.seconds = time.perf_counter() - began
    return task_result.to_json()


def _scopes(statement: Statement, asked: Asked, engine: str) -> list[Asked]:
    """A new lemma is often easy at α = 1/2, and false near the end of its range."""
    at_limit = statement.is_users and engine == "symbolic" and statement.quick_alpha < statement.alpha_limit
    return [asked, asked._replace(alpha=statement.alpha_limit)] if at_limit and asked.any_alpha else [asked]


class Job:
    """Where no size was asked for, a last task tests the statement far outside the scope.

    A job with several scopes holds only if the statement does in each.
    """

    def __init__(
        self, statement: Statement, asked: Asked, engine: str, *, thorough: bool = False, **settings: Any
    ) -> None:
        require_as_defined("lemma", statement.id)
        scopes = thorough_scopes(statement) if thorough else _scopes(statement, asked, engine)
        questions = [each.question(statement, engine, **settings) for each in scopes]
        self.question, self._scope = questions[0]
        self.engine, self._asked = engine, asked
        doubts = (reach_of(function).doubt for function in statement.functions if engine == "symbolic")
        self._doubt = next(filter(None, doubts), None)
        self.tasks: list[Task] = []
        self._tasks_of: dict[Scope, range] = {}
        for question, scope in questions:
            own = _MODULES[engine].tasks(question)
            if statement.is_users and engine == "symbolic":
                own = [Task(first_look, (question,)), *own]
            self._tasks_of[scope] = range(len(self.tasks), len(self.tasks) + len(own))
            self.tasks += own
        self._in_scope = len(self.tasks)
        if asked.any_size:
            self.tasks.append(Task(judge_runs, (self.question, asked.any_alpha)))
        elif statement.is_users and engine == "symbolic":
            self.tasks.append(Task(judge_runs_of_one_size, (self.question, asked.any_alpha)))
        self._found: dict[int, TaskResult] = {}
        self.needed = len(self.tasks)  # tasks after the first with a counterexample cannot change the result

    def record(self, index: int, task_result: TaskResult) -> None:
        self._found[index] = task_result
        if task_result.counterexample:
            self.needed = min(self.needed, index + 1)

    @property
    def done(self) -> bool:
        return all(index in self._found for index in range(self.needed))

    def _total(self, indices: Iterable[int]) -> TaskResult:
        total = TaskResult()
        for index in (index for index in indices if index in self._found and index < self.needed):
            total.absorb(self._found[index])
        return total

    def result(self, deadline: Deadline) -> Result:
        statement = self.question.statement
        inside, everywhere = self._total(range(self._in_scope)), self._total(range(len(self.tasks)))
        cases = tuple(case for case in statement.cases if case in inside.cases)
        result = Result(statement, Verdict.UNDECIDED, self.engine, self._scope, "", everywhere.seconds, cases)
        if given := everywhere.counterexample:
            result = self._refuted(result, given, everywhere.choices, deadline)
            return replace(result, notes=tuple(self._notes(result)))
        if everywhere.rejected:
            raise Fault(everywhere.rejected)
        result = self._with_coverage(result, inside, everywhere)
        if len(self._tasks_of) > 1:
            result = replace(result, proved=tuple(filter(self._is_proved, self._tasks_of)))
        if self.engine == "inductive" and self._asked.any_alpha:
            result = replace(result, narrowed_to=inductive.narrowed_range(statement))
        result = replace(result, notes=(*_coverage_notes(result), *self._notes(result)))
        if reason := self._left_open(result, everywhere, deadline):
            scope = next((each for each in self._tasks_of if each not in result.proved), self._scope)
            return replace(result, scope=scope, evidence=reason)
        return replace(
            result, verdict=Verdict.HOLDS, evidence=_MODULES[self.engine].evidence(self.question, inside)
        )

    def _is_put_to_the_test(self, scope: Scope) -> bool:
        inside, about = self._total(self._tasks_of[scope]), self.question.statement.about
        return bool(inside.parts) and not (about and inside.cases.isdisjoint(about))

    def _is_proved(self, scope: Scope) -> bool:
        closed = all(k in self._found and not self._found[k].unfinished for k in self._tasks_of[scope])
        return closed and not self._doubt and self._is_put_to_the_test(scope)

    def _left_open(self, result: Result, everywhere: TaskResult, deadline: Deadline) -> str:
        """Why the tasks' results do not show that the statement holds; nothing if they do."""
        closed = sum(not task.unfinished for task in self._found.values())
        if closed < len(self.tasks):
            lost = "the time limit passed" if deadline.passed else "a process was lost"
            is_hopeless = self.engine == "inductive" and without_sketch(result.id)
            progress = _ASK_FOR_LESS if is_hopeless else f"{closed} of {len(self.tasks)} tasks closed"
            if (
                result.statement.is_users
                and self._asked.any_size
                and all(map(self._is_proved, self._tasks_of))
            ):
                progress += ", all but the seeded runs, which --agents and --goods would keep small"
            elif result.statement.is_users and self.engine == "symbolic":
                progress += "; try a smaller size, or test it with --engine grid or sample"
            return f"{everywhere.unfinished or lost}; {progress}"
        for scope in filterfalse(self._is_put_to_the_test, self._tasks_of):
            where = f"at {scope}" if len(self._tasks_of) > 1 else "in this scope"
            advice = "; if it is not meant for that, give --alpha, or set its size= or alpha_limit="
            return f"no instance {where} was found to put it to the test{advice * result.statement.is_users}"
        if self._doubt:
            return (
                f"no counterexample was found, but a proof cannot follow your code, as it {self._doubt}; "
                "--engine grid and sample test any code"
            )
        if self._asked.alpha == "all" and result.narrowed_to is not None:
            return f"it rests on a statement whose range ends at α = {result.narrowed_to}"
        return ""

    def _refuted(self, result: Result, given: Given, choices: int | None, deadline: Deadline) -> Result:
        statement = result.statement
        at_its_size = self.question._replace(agents=given.v.n, goods=given.v.m, alpha=given.alpha)
        command = (
            command_for(at_its_size, self.engine.replace("inductive", "symbolic"))
            if choices is None
            else command_for_runs(self.question, self._asked)
        )
        title = (
            f"Counterexample to {statement.id}: {statement.title}" if statement.is_users else statement.title
        )
        notes = {"title": title, "found_by": command}
        try:
            witness = witness_of(statement, given, deadline, notes, choices)
        except TooLargeToCheck as limit:
            scope = Scope(given.v.n, given.v.m, given.alpha)
            return replace(
                result, scope=scope, evidence=f"checkers could not confirm a counterexample: {limit}"
            )
        origin = "counterexample" if choices is None else FROM_A_SEEDED_RUN
        evidence = f"{origin} confirmed by checkers"
        if not form_of(statement):
            evidence += ", which cannot know this statement and checked only its premises and inequalities"
        if statement.is_users and not witness.inequalities:
            evidence = (
                f"{origin} run again on exact numbers; checkers cannot know this statement, and confirmed "
            )
            evidence += "only the class of the valuations and the start"
        return replace(
            result,
            verdict=Verdict.REFUTED,
            scope=Scope(witness.instance.n, witness.instance.m, given.alpha),
            evidence=evidence,
            witness=witness,
        )

    def _with_coverage(self, result: Result, inside: TaskResult, everywhere: TaskResult) -> Result:
        def missed(task_result: TaskResult) -> list[str]:
            # A sketch names its own parts, and a user's lemma has but one.
            parts = () if self.engine == "inductive" or result.statement.is_users else result.statement.parts
            return [
                *(f"case {case}" for case in result.statement.cases if case not in task_result.cases),
                *(f"part {part}" for part in parts if part not in task_result.parts),
            ]

        nowhere, tests = missed(everywhere), None
        if len(self.tasks) > self._in_scope:
            runs = self._total([self._in_scope])
            alpha: Number | All = "all" if self._asked.any_alpha else self.question.alpha
            tests = Tests(runs.covered, runs.replayed, *runs.largest, alpha)
        only_tested = tuple(name for name in missed(inside) if name not in nowhere)
        return replace(result, tests=tests, only_tested=only_tested, not_reached=tuple(nowhere))

    def _notes(self, result: Result) -> Iterator[str]:
        statement = result.statement
        if isinstance(statement.valuations, Family) and self.engine != "inductive":
            yield "the family sets the size"
        if statement.is_users and (witness := result.witness):
            X = witness.start or (EMPTY,) * witness.instance.n
            given = Given(witness.instance, cast(Number, result.scope.alpha), X, {})
            if where := failing_place(statement, given, witness.run[-1].output if witness.run else X):
                yield f"the first false condition is yielded in {where}"
        yield from statement_notes(statement, self.question.alpha)
        if self.question.alpha > statement.alpha_limit and result.witness:
            yield (
                "this does not contradict the lemma as it is stated"
                if statement.is_users
                else "this faults the construction there, not the paper, and leaves existence open"
            )
        if result.narrowed_to is not None:
            yield f"a premise narrows the range of α to {result.narrowed_to}"
        if statement.reading:
            yield f"{READ_AS} {statement.reading}"
        if statement.is_users and not result.witness:
            yield from self._assumptions(statement)

    def _assumptions(self, statement: Statement) -> Iterator[str]:
        """What a reader of a user's lemma might take for covered."""
        if statement.start is Start.NONE:
            yield ONLY_EMPTY
        looks = [self._found[own[0]] for own in self._tasks_of.values() if own and own[0] in self._found]
        if self.engine == "symbolic" and any(look.largest == (0, 0) for look in looks):
            yield SELDOM_MET
        if statement.start.optimal:
            yield f'{COMPLETE_MAXIMA}; for all, take start="any" and a premise that it satisfies mnw+'
        if statement.symmetric:
            yield f"{ASSUMES_ANONYMITY}, as declared; that is only tested"


def _coverage_notes(result: Result) -> Iterator[str]:
    if result.proved:
        yield f"proved at {'; '.join(map(str, result.proved))}"
    if (tests := result.tests) and tests.runs:
        alpha = (
            f"α from 0 to {result.statement.alpha_limit}" if tests.alpha == "all" else f"α = {tests.alpha}"
        )
        replayed = f", of which checkers replayed {tests.replayed}" * (not result.statement.is_users)
        yield f"tested in {tests.runs} seeded runs up to {tests.agents}×{tests.goods}, {alpha}{replayed}"
    if result.only_tested:
        yield f"reached only in those runs: {', '.join(result.only_tested)}"
    if result.not_reached:
        yield f"not reached: {', '.join(result.not_reached)}"


def answers(queue: list[Job], jobs: int | None, deadline: Deadline) -> Iterator[Result]:
    """Run the jobs' tasks, and yield each result as soon as those before it are known."""
    users: dict[Task, list[tuple[Job, int]]] = {}
    for job in queue:
        for index, task in enumerate(job.tasks):
            users.setdefault(task, []).append((job, index))
    tasks, waiting = list(users), deque(queue)

    def wanted(number: int) -> bool:
        return any(index < job.needed for job, index in users[tasks[number]])

    for number, task_result in run_tasks(
        [partial(perform, task, deadline) for task in tasks], jobs, deadline, wanted
    ):
        for job, index in users[tasks[number]]:
            job.record(index, TaskResult.from_json(task_result))
        while waiting and waiting[0].done:
            yield waiting.popleft().result(deadline)
    yield from (job.result(deadline) for job in waiting)
