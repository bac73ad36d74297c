"""The order of an audit: listed instances, then rounds of uniform ones, climbing and Hypothesis.

The symbolic paths are followed once, in the first round.
"""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import count, islice
from random import Random

from fairproof.auditing import cases
from fairproof.auditing.climbing import climb
from fairproof.auditing.conditions import condition_of
from fairproof.auditing.plans import Plan
from fairproof.auditing.programs import LOADING_SECONDS, Rows, Runner
from fairproof.auditing.proving.path_testing import try_paths
from fairproof.auditing.trials import Log, Trials
from fairproof.model.deadline import NEVER, Deadline, OutOfTime
from fairproof.model.verdicts import InputError

DEFAULT_SECONDS = 10.0

_SEARCHING_SHARE = 0.9  # the rest is for the last call and its follow-up
_LISTED_SHARES = {"tiny": 0.15, "stored": 0.25}  # of the time left, so that a slow program meets every stage
_SHARE_BEFORE_FLOATS = 0.1  # for random integers, as the lists hold only integers too
_UNIFORM_SHARE, _PATHS_SHARE, _CLIMBING_SHARE = 0.3, 0.5, 0.5
_UNIFORM_PER_ROUND, _EXAMPLES_PER_ROUND, _STEPS_PER_ROUND = 1000, 200, 1500


def stages_of(plan: Plan) -> list[str]:
    """How far symbolic execution gets depends on time, so a set number of examples leaves it out."""
    if plan.instance is not None:
        return ["given"]
    has_paths = plan.program.option == "python" and plan.examples is None
    return ["tiny", "stored", *["paths"] * has_paths, "climbed", "integers", *["floats"] * plan.floats]


class _Stopped(BaseException):
    """Carries an error past Hypothesis."""


def _try_listed(trials: Trials, stage: str, instances: Iterator[Rows | None], deadline: Deadline) -> None:
    for rows in instances:
        if rows:
            trials.attempt(rows, stage)
        if deadline.passed:
            return


def _try_round(trials: Trials, plan: Plan, stage: str, seed: str, examples: int, end: Deadline) -> None:
    import hypothesis

    from fairproof.strategies import without_storage

    share = _SHARE_BEFORE_FLOATS if plan.floats and stage == "integers" else 1

    @cache  # the clock starts at the first example, as Hypothesis takes a while to get going
    def deadline() -> Deadline:
        return end.within(end.remaining * share)

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
        phases=[hypothesis.Phase.generate, hypothesis.Phase.target],
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(cases.random_rows(plan.domain, floats=stage == "floats"))
    def aim(rows: Rows | None) -> None:
        deadline().check()
        try:
            slacks = trials.attempt(rows, stage) if rows else {}
        except Exception as error:  # Hypothesis would run the example again, and call the error flaky
            raise _Stopped from error
        for label, slack in slacks.items():
            if math.isfinite(slack):
                hypothesis.target(-float(slack), label=label)

    try:
        with without_storage(), suppress(OutOfTime):
            aim()
    except _Stopped as stopped:
        raise stopped.__cause__ or stopped from None


def _search(trials: Trials, plan: Plan, job: int, deadline: Deadline, loading: float) -> None:
    lists = {"tiny": cases.tiny(plan.domain), "stored": cases.stored(plan.domain)}
    untried = {stage: iter(instances[job :: plan.jobs]) for stage, instances in lists.items()}
    for stage, instances in untried.items():
        _try_listed(trials, stage, instances, deadline.within(deadline.remaining * _LISTED_SHARES[stage]))
    uniform = cases.uniform(plan.domain, Random(f"uniform {plan.seed} {job}"))
    steps = climb(trials, plan.domain, Random(f"{plan.seed} {job}"))
    random = ("integers", "floats") if plan.floats else ("integers",)
    wanted = math.inf if plan.examples is None else len(range(job, plan.examples, plan.jobs))
    for turn in count():
        examples = int(min(_EXAMPLES_PER_ROUND, wanted - turn * _EXAMPLES_PER_ROUND))
        shared = 0 if plan.examples is None else max(examples, 0) // 2  # both kinds count as "integers"
        drawn = islice(uniform, _UNIFORM_PER_ROUND if plan.examples is None else shared)
        _try_listed(trials, "integers", drawn, deadline.within(deadline.remaining * _UNIFORM_SHARE))
        seconds = deadline.remaining * _PATHS_SHARE
        if not turn and "paths" in stages_of(plan) and seconds > 2 * loading:
            try_paths(trials, plan, job, deadline.within(seconds))  # which loads the program again
        end = deadline.within(deadline.remaining * _CLIMBING_SHARE / len(random))
        for _ in islice(steps, _STEPS_PER_ROUND if plan.examples is None else max(examples, 0)):
            if end.passed:
                break
        for stage in random if examples > 0 else ():
            deadline.check()
            left = examples - shared * (stage == "integers")
            _try_round(trials, plan, stage, f"{plan.seed} {job} {turn}", left, deadline)
        for stage, instances in untried.items():  # every stage has had a turn, so the lists come first again
            deadline.check()
            _try_listed(trials, stage, instances, deadline)
        if examples < _EXAMPLES_PER_ROUND:
            return


def run_job(plan: Plan, job: int) -> Log:
    """One of `plan.jobs` parts of the audit, with a copy of the program to itself."""
    with condition_of(plan.domain) as condition, Runner(plan.program) as runner:
        began = time.monotonic()
        try:
            runner.prepare(Deadline.after(LOADING_SECONDS) if plan.deadline == NEVER else plan.deadline)
        except OutOfTime:
            log = Log()
            log.undecided["everything, as the program was still loading at the time limit"] += 1
            return log
        if plan.instance is not None:
            if not condition(plan.instance):
                raise InputError("--instance: the function of --where returns false for it")
            trials = Trials(runner, plan, condition, plan.deadline, shrink=False)
            with suppress(OutOfTime):
                trials.attempt(plan.instance, "given")
            return trials.log
        default = max(DEFAULT_SECONDS, 2 * (plan.call_timeout or 0))
        end = Deadline.after(default) if plan.deadline == NEVER else plan.deadline
        trials = Trials(runner, plan, condition, end)
        with suppress(OutOfTime):
            _search(trials, plan, job, end.within(end.remaining * _SEARCHING_SHARE), time.monotonic() - began)
        return trials.log
