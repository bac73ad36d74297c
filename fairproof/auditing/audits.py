"""Whether someone's program keeps its promise: testing, or on request a proof at one size."""

import math
import os
import time
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from textwrap import shorten
from typing import Any

from fairproof.auditing import cases
from fairproof.auditing.domains import Count, Domain, parse_domain
from fairproof.auditing.failures import KINDS, Failure, Worst
from fairproof.auditing.plans import Plan
from fairproof.auditing.programs import Function, Program
from fairproof.auditing.proving.proofs import Proof, prove_promise
from fairproof.auditing.saving import saved
from fairproof.auditing.stages import run_job, stages_of
from fairproof.auditing.trials import Log
from fairproof.certifying.certification import certify
from fairproof.files.writing import Json, format_field
from fairproof.model.allocations import as_lists
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.judged import Judged
from fairproof.model.verdicts import Fault, InputError, Verdict
from fairproof.properties.base import Requirement
from fairproof.properties.requirements import parse_requirements
from fairproof.shrinking import complexity
from fairproof.symbolic.options import solver_options
from fairproof.tasks.running import run_tasks

_NEARLY_ALL, _FEWEST_CALLS = 0.75, 10  # calls with one error, to suggest a narrower domain
_CONFIRMING_SECONDS = 1.0  # for a worst factor
_FEWEST_ADMITTED = 100
_LONGEST_REPR = 240  # pytest cuts the middle out of a longer one


@dataclass(frozen=True)
class Audit(Judged):
    """What an audit found, and what it tried.

    `failures` were replayed; `flaky` ones were seen but did not replay. `tried` counts the instances of each
    stage, and `undecided` those on which something was left open. `abandoned` counts the slow calls that
    were not waited for, once a timeout had been found. `proof` is set if one was asked for.

    `worst` has each property's worst factor in any output, `excluded` counts the instances that `where`
    refused, and `queries` are the most that one call put to its oracles: in all, and distinct ones.
    `usual_error` is a type of crash that nearly every call ended in, with their number. `crashes` counts
    all crashes, and `partial` the outputs, or the paths of a proof, that leave goods unallocated.
    """

    program: str
    requirements: tuple[Requirement, ...]
    failures: tuple[Failure, ...]
    flaky: tuple[Failure, ...]
    tried: Mapping[str, int]
    undecided: Mapping[str, int]
    abandoned: int
    tiny_instances: int
    domain: Domain
    seed: int
    seconds: float
    proof: Proof | None = None
    worst: Mapping[str, Worst] = field(default_factory=dict)
    excluded: int = 0
    queries: tuple[int, int] | None = None
    usual_error: tuple[str, int] | None = None
    crashes: int = 0
    partial: int = 0
    is_command: bool = False

    def __repr__(self) -> str:
        """What pytest shows of a failed `assert audit(...)`: the first failure, or else the conclusion."""
        if not self.failures:
            return f"<Audit {str(self).splitlines()[-1]}>"
        first, *others = self.failures
        what = (
            f"allocation {as_lists(first.allocation)} violates {first.cause}"
            if first.allocation
            else first.kind
        )
        text = f"<Audit refuted: {what} on {first.instance}: "
        end = f", and {len(others)} more>" if others else ">"
        room = max(_LONGEST_REPR - len(f"{text}''{end}"), 20)
        return f"{text}{shorten(first.message, room, placeholder='...')!r}{end}"

    @property
    def agents(self) -> range:
        return self.domain.agents

    @property
    def goods(self) -> range:
        return self.domain.goods

    @property
    def starved(self) -> bool:
        """`where` admitted so few instances that finding nothing means nothing."""
        tried = sum(self.tried.values())
        return tried < _FEWEST_ADMITTED and self.excluded > 10 * tried

    @property
    def verdict(self) -> Verdict:
        """Without a proof, holds means only that testing found nothing."""
        if self.failures:
            return Verdict.REFUTED
        if self.proof is not None:
            return Verdict.HOLDS if self.proof.complete else Verdict.UNDECIDED
        return (
            Verdict.UNDECIDED
            if self.flaky or self.undecided or not any(self.tried.values()) or self.starved
            else Verdict.HOLDS
        )

    def to_json(self) -> Json:
        return {
            "format": format_field("audit"),
            "verdict": self.verdict.value,
            "evidence": "testing, not proof" if self.proof is None else "symbolic execution",
            "proof": None if self.proof is None else asdict(self.proof),
            "program": self.program,
            "require": [str(requirement) for requirement in self.requirements],
            "scope": self.domain.to_json(),
            "failures": [failure.to_json() for failure in self.failures],
            "flaky": [failure.to_json() for failure in self.flaky],
            "tried": dict(self.tried),
            "tiny_instances": self.tiny_instances,
            "undecided": dict(self.undecided),
            "abandoned": self.abandoned,
            "excluded": self.excluded,
            "partial": self.partial,
            "worst": {name: worst.to_json() for name, worst in self.worst.items()},
            "queries": self.queries and {"most": self.queries[0], "most_distinct": self.queries[1]},
            "usual_error": self.usual_error and {"cause": self.usual_error[0], "calls": self.usual_error[1]},
            "seed": self.seed,
            "seconds": round(self.seconds, 2),
        }


def _one_of_each(failures: Iterable[Failure], plan: Plan, out: Path | None) -> tuple[Failure, ...]:
    ranked = sorted(failures, key=lambda f: complexity(plan.domain.instance(f.rows)), reverse=True)
    simplest = {f.key: f for f in ranked}
    ordered = sorted(simplest.values(), key=lambda f: (KINDS.index(f.kind), f.cause))
    return tuple(f if out is None else saved(f, plan, out) for f in ordered)


def _logs(plan: Plan) -> list[Log]:
    tasks = [partial(run_job, plan, job) for job in range(plan.jobs)]
    logs = dict(run_tasks(tasks, plan.jobs if plan.jobs > 1 else None, NEVER))  # each keeps the deadline
    if len(logs) < plan.jobs:
        raise Fault("a process of the audit died")
    return [logs[job] for job in range(plan.jobs)]


def _total(logs: Iterable[Log]) -> Log:
    """All but the failures."""
    total = Log()
    for log in logs:
        total.tried += log.tried
        total.undecided += log.undecided
        total.errors += log.errors
        total.partial += log.partial
        total.note_factors(log.worst)
        total.note_queries(log.queries)
    return total


def _is_confirmed(requirement: Requirement, worst: Worst) -> bool:
    """By `checkers`, as any witness is. A factor that takes them too long goes unreported."""
    result = certify(worst.instance, worst.allocation, [str(requirement)], timeout=_CONFIRMING_SECONDS)
    return result.properties[requirement.name].factor == worst.factor


def _check_options(
    out: Path | None, call_timeout: float | None, examples: int | None, jobs: int | None
) -> None:
    if call_timeout is not None and not 0 < call_timeout < math.inf:
        raise InputError(f"--call-timeout: {call_timeout} is not a positive number of seconds")
    for name, value, least in (("examples", examples, 0), ("jobs", jobs, 1)):
        if value is not None and value < least:
            raise InputError(f"--{name}: {value} is less than {least}")
    if out is not None:
        nearest = next(path for path in (out, *out.parents) if os.path.exists(path))
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise InputError(f"--out: {nearest} is not a folder that can be written to")


def _check_provable(program: Program, domain: Domain, testing_options: Mapping[str, bool]) -> None:
    if program.option != "python":
        raise InputError("--prove: it runs a function on unknown values, so give --python, not --command")
    if given := next((name for name, is_given in testing_options.items() if is_given), None):
        raise InputError(f"--prove: it covers all values, so leave out --{given}")
    if len(domain.agents) > 1 or len(domain.goods) > 1:
        raise InputError("--prove: it needs a single size, such as --agents 3 --goods 5")


def audit(
    python: str | Function | None = None,
    require: str | Iterable[str | Requirement] = (),
    *,
    command: str | None = None,
    agents: Count | None = None,
    goods: Count | None = None,
    valuations: str | None = None,
    identical: bool = False,
    positive: bool = False,
    values: str | Iterable[object] | None = None,
    where: str | Function | None = None,
    chores: bool = False,
    weights: object = None,
    floats: bool = False,
    instance: object = None,
    examples: int | None = None,
    out: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    call_timeout: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
    prove: bool = False,
    solver: str = "z3",
    smt_out: str | os.PathLike[str] | None = None,
) -> Audit:
    """Search for instances on which a program violates `require`, crashes, hangs or gives no allocation.

    The program is `python` (a callable, `MODULE:FUNCTION` or `FILE.py:FUNCTION`) or a shell `command`, and
    runs in a child process. `agents` and `goods` are a number or a range (low, high). The search takes
    `timeout` seconds, by default 10, or ends sooner after `examples` random instances. With `instance`, only
    that one is tried. Failures are saved if `out` names a folder. See docs/audit.md.

    `identical`, `positive`, `values` and `where`, a function of what the program gets, narrow the domain.
    With `chores` the rows are costs, and `weights` are passed on as a keyword. With a class in `valuations`,
    a function gets a value oracle for each agent in place of her row, and the number of `goods` as a keyword.

    With `prove`, a function is run on unknown values along every path, for up to 60 seconds by default, and
    holds means a proof for all real values in the domain at the one size given. `solver="cvc5"` then decides
    every query twice, and `smt_out` is a folder for the queries.

    In a test, write `assert found, str(found)`: the result is true only if the verdict is holds, and its text
    is the command's whole report. A bare `assert audit(...)` shows the first failure.

    >>> found = audit(lambda rows: [range(len(rows[0])), []], "ef1", agents=2, goods=(1, 2), examples=0)
    >>> found.verdict.value, found.failures[0].instance
    ('refuted', [[0, 0], [1, 1]])
    """
    began, deadline = time.monotonic(), Deadline.after(timeout)
    folder = None if out is None else Path(out)
    _check_options(folder, call_timeout, examples, jobs)
    if timeout == math.inf:
        raise InputError("--timeout: the search has no end of its own, so give a finite number of seconds")
    program = Program.of(python, command)
    restrictions: dict[str, Any] = {
        "identical": identical,
        "positive": positive,
        "values": values,
        "where": where,
    }
    restrictions |= {"valuations": valuations, "chores": chores, "weights": weights}
    if instance is None:
        rows, domain = None, parse_domain(agents, goods, **restrictions)
    elif agents is not None or goods is not None:
        raise InputError("--instance: it has its own size, so leave out --agents and --goods")
    else:
        (rows, domain), jobs = cases.given(instance, restrictions), 1
    if floats and (domain.values or domain.valuations):
        raise InputError(f"--floats: it does not go with {'--values' if domain.values else '--class'}")
    weighted = domain.entitlements is not None
    requirements = parse_requirements(require, "--require", chores=domain.chores, weighted=weighted)
    options = solver_options(solver, smt_out)
    if prove:
        testing = {"floats": floats, "instance": instance is not None, "examples": examples is not None}
        _check_provable(program, domain, testing)
    elif options.wanted:
        raise InputError("--solver, --smt-out: only a proof uses a solver, so add --prove")
    plan = Plan(
        program, requirements, domain, rows, floats, examples, seed, jobs or 1, call_timeout, deadline
    )
    if prove:
        proof, log = prove_promise(plan, options)
        logs = [log]
    else:
        proof, logs = None, _logs(plan)
    total = _total(logs)
    tried = {stage: total.tried[stage] for stage in ([] if prove else stages_of(plan))}
    usual = (x for x in total.errors.items() if x[1] >= max(_FEWEST_CALLS, _NEARLY_ALL * sum(tried.values())))
    factors = ((r, total.worst[r.name]) for r in requirements if r.name in total.worst)
    failures = _one_of_each((f for log in logs for f in log.failures.values()), plan, folder)
    replayed = {failure.key for failure in failures}
    return Audit(
        program=program.text,
        requirements=requirements,
        failures=failures,
        flaky=_one_of_each(
            (f for log in logs for f in log.flaky.values() if f.key not in replayed), plan, folder
        ),
        tried=tried,
        undecided=dict(total.undecided),
        abandoned=total.tried["abandoned"],
        tiny_instances=len(cases.tiny(domain)) if rows is None and not prove else 0,
        domain=domain,
        seed=seed,
        seconds=time.monotonic() - began,
        proof=proof,
        worst={r.name: worst for r, worst in factors if _is_confirmed(r, worst)},
        excluded=total.tried["excluded"],
        queries=total.queries,
        usual_error=next(usual, None),
        crashes=total.errors.total(),
        partial=total.partial,
        is_command=command is not None,
    )
