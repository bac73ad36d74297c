"""The auditor's side of a proof: gathering the children's reports, and replaying them on numbers."""

import json
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from fairproof.auditing.conditions import Condition, condition_of
from fairproof.auditing.failures import allocation_in
from fairproof.auditing.plans import Plan
from fairproof.auditing.programs import LOADING_SECONDS, Program, Rows, Runner
from fairproof.auditing.proving import exploring
from fairproof.auditing.proving.exploring import Report, Request
from fairproof.auditing.trials import LONGEST_LIMIT, Log, Trials
from fairproof.model.allocations import as_lists
from fairproof.model.deadline import NEVER, Deadline, OutOfTime
from fairproof.model.verdicts import Fault, InputError
from fairproof.symbolic.options import SolverOptions

DEFAULT_SECONDS = 60.0

_GRACE_SECONDS = 1.0  # for a child to report after the deadline
_FOLLOW_UP_SECONDS = 15.0  # to shrink and replay a failure
_MOST_UNCLOSED = 10  # after one, only a refutation is left to find
_OUT_OF_TIME = "the time limit passed; raise --timeout"


@dataclass
class Proof:
    """How far a proof got. It stands only if `complete`.

    `obstacles` say why not, with the line where there is one. `replayed` counts the instances on which the
    real function gave its path's allocation. `rounding` is a line that computes in floats if given ints; on
    rows of ints up to `integers_up_to`, that changes no branch.
    """

    complete: bool = False
    paths_closed: int = 0
    replayed: int = 0
    obstacles: list[str] = field(default_factory=list)
    rounding: str | None = None
    integers_up_to: int | None = None


def explorer_for(plan: Plan, *, fork: bool = False) -> Runner:
    # A callable, or a user's own property, is known only to a fork of this process.
    program, where = plan.program.function, plan.domain.where.function if plan.domain.where else None
    fork = fork or any((program, where, *(requirement.notion.source for requirement in plan.requirements)))
    function = partial(exploring.serve, function=program, where=where) if fork else None
    # With another seed than the replays have, reliance on the order of a set of strings can show.
    return Runner(Program("python", f"{exploring.__name__}:serve", function), hash_seed="1")


def request_for(plan: Plan, job: int, deadline: Deadline, last_words: str) -> Request:
    return Request(
        reference=plan.program.text,
        require=",".join(map(str, plan.requirements)),
        domain=json.dumps(plan.domain.to_json()),
        job=job,
        jobs=plan.jobs,
        seed=plan.seed,
        call_seconds=plan.call_timeout or LONGEST_LIMIT,
        deadline=deadline.moment,
        last_words=last_words,
    )


def advance(runner: Runner, request: Request) -> tuple[Report, bool]:
    """The child's next report, and whether it is the last."""
    deadline = Deadline(request.deadline)
    reply = runner.call(list(request), deadline.remaining + _GRACE_SECONDS, deadline)
    if reply.tag == "output":
        report = Report(**json.loads(json.loads(reply.text)))
        return report, report.finished
    with suppress(OSError, ValueError):
        return Report(**json.loads(Path(request.last_words).read_text())), True
    return Report(unclosed=None if reply.tag == "timeout" else f"on unknown values, {reply.text}"), True


class _Prover:
    def __init__(self, plan: Plan, real: Runner, condition: Condition, deadline: Deadline) -> None:
        self._plan, self._real, self._condition, self._deadline = plan, real, condition, deadline
        self._limit = plan.call_timeout or LONGEST_LIMIT
        self.proof, self.log = Proof(), Log()

    def _try(self, rows: Rows) -> None:
        """Shrink, replay and confirm whatever goes wrong on the rows."""
        plan, is_whole = self._plan, all(isinstance(x, int) for row in rows for x in row)
        if not plan.domain.admits(rows):  # as a solver's irrational values were rounded
            return
        end = Deadline.after(_FOLLOW_UP_SECONDS + self._limit)
        trials = Trials(self._real, plan, self._condition, end, shrink=is_whole)
        with suppress(OutOfTime):
            trials.attempt(plan.domain.received(rows), "paths")
        self.log.failures |= trials.log.failures
        self.log.flaky |= trials.log.flaky

    def _agrees(self, rows: Rows, expected: list[list[int]] | None) -> bool:
        domain = self._plan.domain
        rows = domain.received(rows)
        if expected is None or not self._condition(rows):
            return expected is None and not self._condition(rows)
        reply = self._real.call(domain.request(rows), self._limit, self._deadline)
        with suppress(InputError):
            return reply.tag == "output" and as_lists(allocation_in(reply, domain.instance(rows))) == expected
        return False

    def _take(self, report: Report) -> None:
        if report.error:
            raise (InputError if report.error[0] else Fault)(report.error[1])
        proof = self.proof
        proof.paths_closed += report.closed
        self.log.partial += report.partial
        self.log.note_queries(report.queries)
        proof.rounding = proof.rounding or report.rounding
        if limit := report.integers_up_to:
            proof.integers_up_to = min(limit, proof.integers_up_to or limit)
        if report.unclosed:
            proof.obstacles.append(report.unclosed)
        if report.suspect is not None and not self.log.failures:
            self._try(report.suspect)
        for rows, expected in report.samples:
            if proof.obstacles:
                break
            if self._agrees(rows, expected):
                proof.replayed += 1
            else:
                hint = f"; floats may be rounded in {proof.rounding}" if proof.rounding else ""
                what = (
                    "--where does not return false"
                    if expected is None
                    else f"the function does not give its path's {expected}"
                )
                proof.obstacles.append(f"on {rows} {what}{hint}")
                self._try(rows)
        if report.misrounded:
            proof.obstacles.append(f"rounding may change a branch; use Fractions ({report.misrounded})")
        for rows in report.boundary:
            if not self.log.failures and not self._deadline.passed:
                self._try(rows)

    def run(self, runners: Sequence[Runner], requests: Sequence[Request]) -> None:
        busy = list(range(len(runners)))
        with ThreadPoolExecutor(len(runners)) as threads:
            while busy and not self.log.failures and len(self.proof.obstacles) < _MOST_UNCLOSED:
                self._deadline.check()
                calls = [threads.submit(advance, runners[job], requests[job]) for job in busy]
                reports = [call.result() for call in calls]
                for report, _ in reports:
                    self._take(report)
                if any(is_last and not report.finished for report, is_last in reports):
                    return
                busy = [job for job, (_, is_last) in zip(busy, reports, strict=True) if not is_last]
        if not (busy or self.proof.obstacles or self.proof.paths_closed):
            self.proof.obstacles.append("no instance of this size meets --where")
        limit, listed = self.proof.integers_up_to, self._plan.domain.values or ()
        if limit and any(x.denominator > 1 or x > limit for x in listed):
            self.proof.obstacles.append(
                f"rounding is covered only if --values are ints up to {limit:,} ({self.proof.rounding})"
            )
        elif self._plan.domain.lists_floats and self._plan.domain.valuations == "additive":
            self.proof.obstacles.append("an oracle rounds its sums of floats; scale --values to ints")
        self.proof.complete = not busy and not self.proof.obstacles


def prove_promise(plan: Plan, options: SolverOptions) -> tuple[Proof, Log]:
    deadline = Deadline.after(DEFAULT_SECONDS) if plan.deadline == NEVER else plan.deadline
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        condition = stack.enter_context(condition_of(plan.domain))
        real = stack.enter_context(Runner(plan.program))
        runners = [stack.enter_context(explorer_for(plan)) for _ in range(plan.jobs)]
        requests = [
            request_for(plan, job, deadline, f"{folder}/{job}.json")._replace(
                solver="cvc5" if options.second_opinion else "z3",
                smt_out=None if options.export is None else str(options.export),
            )
            for job in range(plan.jobs)
        ]
        prover = _Prover(plan, real, condition, deadline)
        with suppress(OutOfTime):
            for runner in (real, *runners):  # before there are threads, as this may fork
                runner.prepare(deadline.within(LOADING_SECONDS))
            prover.run(runners, requests)
    proof = prover.proof
    if not proof.complete:
        proof.integers_up_to = None
    if prover.log.failures:
        proof.obstacles = []
    elif not proof.complete:
        proof.obstacles = list(dict.fromkeys(proof.obstacles)) or [_OUT_OF_TIME]
    return proof, prover.log
