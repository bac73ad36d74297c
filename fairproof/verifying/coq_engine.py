"""The engine `coq`: Coq checks each theorem, and then tests seeded runs of our code against its model.

None of this is a task, so no journal can answer in Coq's place.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from fairproof.algorithms.steps import Algorithm
from fairproof.coq.building import Development
from fairproof.coq.checking import NON_VACUITY, Proof, check
from fairproof.coq.compiler import OUT_OF_TIME
from fairproof.coq.recordings import Run
from fairproof.coq.replaying import replay
from fairproof.model.deadline import Deadline, OutOfTime
from fairproof.model.numbers import HALF, Number
from fairproof.model.verdicts import Fault, Verdict
from fairproof.statements.statement import Family, Start, Statement
from fairproof.verifying.coq_boundaries import boundary_runs
from fairproof.verifying.coq_coverage import LIMITS, left_out, why_no_theorem
from fairproof.verifying.questions import Asked
from fairproof.verifying.random_runs import runs_through_every_case
from fairproof.verifying.results import READ_AS, CoqProof, Replayed, Result, Scope, statement_notes
from fairproof.verifying.task_results import Question


class Construction(NamedTuple):
    """What the runs depend on. Statements about the same construction share them."""

    algorithms: tuple[Algorithm[object], ...]
    valuations: str | Family
    alpha_limit: Number

    @staticmethod
    def of(statement: Statement) -> "Construction":
        return Construction(statement.algorithms, statement.valuations, statement.alpha_limit)

    def __str__(self) -> str:
        numbers = ", ".join(str(algorithm.number) for algorithm in self.algorithms)
        return f"Algorithm{'s' * (len(self.algorithms) > 1)} {numbers}"

    def runs(self, alpha: Number | str, seed: int, examples: int, deadline: Deadline) -> list[Run]:
        """From any start, since the algorithms have little to do at a maximum."""
        steps_only = Statement(str(self), "", "", {}, start=Start.ANY, **self._asdict())
        given_alpha = min(HALF, self.alpha_limit) if isinstance(alpha, str) else alpha  # as in stored cases
        question = Question(steps_only, 0, 0, given_alpha, seed=seed, examples=max(examples, 1))
        found = runs_through_every_case(question, alpha == "all", deadline)
        drawn = [Run(given.v, given.alpha, given.X, stages) for given, stages in found]
        return [*drawn, *boundary_runs(steps_only, given_alpha, deadline)]


def _beyond_theorem(statement: Statement, scope: Scope) -> str:
    """Why Coq's theorem does not answer this question; nothing if it does."""
    if reason := why_no_theorem(statement):
        return reason
    if not isinstance(scope.alpha, str) and scope.alpha > statement.alpha_limit:
        return "Coq is asked only about α in the statement's range; another engine runs this α"
    if statement.id in LIMITS and scope.alpha == 0:
        return "Coq's theorem needs α > 0"
    if statement.id in LIMITS and scope[:2] != ("all", "all"):
        return "Coq's theorem is a limit, and says nothing of a given size; another engine runs this size"
    return ""


def _summary(construction: Construction, runs: Sequence[Run]) -> Replayed:
    taken = {step.case for run in runs for stage in run.stages for step in stage.steps}
    cases = dict.fromkeys(case for a in construction.algorithms for case in a.cases if case in taken)
    agents, goods = max((run.v.n, run.v.m) for run in runs)
    alphas = tuple(sorted({run.alpha for run in runs}))
    return Replayed(str(construction), len(runs), agents, goods, alphas, tuple(cases))


def _replayed(
    development: Development, runs: dict[Construction, list[Run]], seed: int, deadline: Deadline
) -> dict[Construction, Replayed | str]:
    """For each construction, what Coq accepted, or why it gave no answer. A rejected run is our own fault."""
    listed = [(construction, k, run) for construction in runs for k, run in enumerate(runs[construction])]
    answers = replay(development, [run for _, _, run in listed], deadline) if listed else []
    unanswered: dict[Construction, str] = {}
    for (construction, k, run), answer in zip(listed, answers, strict=True):
        if answer.verdict is Verdict.REFUTED:
            which = f"run {k} of {construction} from seed {seed} ({run.v.n}×{run.v.m}, α = {run.alpha})"
            where = f"step {answer.step} of Algorithm {run.stages[answer.stage or 0].algorithm.number}"
            raise Fault(f"Coq rejects {which}, at {where}: {answer.reason}")
        if not answer:
            unanswered[construction] = answer.reason
    return {each: unanswered[each] if each in unanswered else _summary(each, runs[each]) for each in runs}


def _proved(result: Result, proof: Proof, version: str, replayed: Replayed | str | None) -> Result:
    statement = result.statement
    if isinstance(replayed, str):
        return replace(result, evidence=f"Coq accepts the theorem, but did not replay our runs: {replayed}")
    coq = CoqProof(proof.theorem, version, statement.id in LIMITS, left_out(statement), replayed)
    claim = f"as a limit: {LIMITS[statement.id]}" if coq.limit else "for any size and every α in range"
    evidence = f"Coq {version} checked {proof.theorem} in this run, {claim}"
    if coq.left_out:
        evidence += f". It leaves out {'; '.join(coq.left_out)}"
    missed = tuple(f"case {case}" for case in statement.cases if replayed and case not in replayed.cases)
    notes = [f"the Python code is tested, not proved: Coq accepted {replayed}"] if replayed else []
    notes += [f"not reached: {', '.join(missed)}"] if missed else []
    return replace(
        result,
        verdict=Verdict.HOLDS,
        evidence=evidence,
        notes=(*notes, *result.notes),
        not_reached=missed,
        coq=coq,
    )


def coq_answers(
    statements: Sequence[Statement], asked: Asked, seed: int, examples: int, jobs: int, deadline: Deadline
) -> Iterator[Result]:
    """All theorems are checked at once, so each result gets an equal share of the time."""
    began, scope = time.perf_counter(), asked.open_scope()
    development = Development(jobs=jobs)
    reasons = {statement: _beyond_theorem(statement, scope) for statement in statements}
    within = [statement for statement in statements if not reasons[statement]]
    proofs = check(development, [statement.id for statement in within], deadline, NON_VACUITY)
    wanted = dict.fromkeys(Construction.of(s) for s in within if s.algorithms and proofs[s.id])
    try:
        runs = {each: each.runs(scope.alpha, seed, examples, deadline) for each in wanted}
        replayed = _replayed(development, runs, seed, deadline)
    except OutOfTime:
        replayed = dict.fromkeys(wanted, OUT_OF_TIME)
    seconds = (time.perf_counter() - began) / len(statements)
    for statement in statements:
        notes = statement_notes(statement, scope.alpha)
        if reading := "a limit" if statement.id in LIMITS else statement.reading:
            notes += (f"{READ_AS} {reading}",)
        result = Result(statement, Verdict.UNDECIDED, "coq", scope, reasons[statement], seconds, (), notes)
        if statement not in within:
            yield result
        elif proof := proofs[statement.id]:
            tested = replayed[Construction.of(statement)] if statement.algorithms else None
            yield _proved(result, proof, development.coq.version, tested)
        else:
            yield replace(result, evidence=f"not proved: {proof.reason}")
