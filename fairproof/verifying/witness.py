"""From a counterexample to a witness: shrunk, run afresh, and confirmed by `checkers`."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from fairproof.algorithms.steps import Stage
from fairproof.files.certificates import certificate, confirm
from fairproof.files.writing import Json
from fairproof.model.allocations import Allocation, allocation_of
from fairproof.model.choices import Chooser
from fairproof.model.deadline import NEVER, Deadline, OutOfTime
from fairproof.model.instance import Instance
from fairproof.model.logic import deciding
from fairproof.model.user_code import BadDefinition
from fairproof.model.verdicts import Fault
from fairproof.optima.nash_bounds import MOST_TABULATED_GOODS, nash_bounds
from fairproof.shrinking import Shrinker, subinstance
from fairproof.statements.catalog import form_of
from fairproof.statements.statement import Family, Given, Start, Statement
from fairproof.verifying.concrete import (
    Violation,
    first_violation,
    meets_premises,
    not_deterministic,
    random_run,
)
from fairproof.verifying.explaining import Shortfall, is_true, shortfalls, with_named_values
from fairproof.verifying.runs import claims_of, follow, stages_of
from fairproof.verifying.task_results import TaskResult, parameters_json

_SHRINKING_SECONDS = 10
_SEEDS = 4


@dataclass(frozen=True)
class Witness:
    instance: Instance
    start: Allocation | None
    run: tuple[Stage, ...]
    part: str
    inequalities: tuple[str, ...]  # what is true instead of the claim, in numbers
    certificate: Json


def _finished_run(statement: Statement, given: Given, violation: Violation) -> list[Stage]:
    """The run that breaks the claim, carried on to its end."""
    node = violation.trail[-1][1].node
    rest = follow(statement, given, node, Chooser()) if node else ()
    return stages_of(statement, [*violation.trail, *rest])


def _explanation(statement: Statement, given: Given, violation: Violation) -> list[Shortfall]:
    node, move = violation.trail[-1]
    with deciding(partial(is_true, given.v)):
        claims = claims_of(statement, given._replace(v=with_named_values(given.v)), node, move.step)
    false = (truth for part, truth in claims if part == violation.part and not is_true(given.v, truth))
    return shortfalls(given.v, next(false, False))


def _premise_claims(statement: Statement) -> list[Json]:
    name = "monotone" if isinstance(statement.valuations, Family) else statement.valuations
    claims = [{"claim": "class", "class": name}]
    if statement.start.optimal:
        claims.append(
            {"claim": "optimal-start", "order": "mnw+" if statement.start is Start.MNW_PLUS else "mnw"}
        )
    return claims


def _violation(
    statement: Statement, given: Given, choices: int | None, deadline: Deadline
) -> Violation | None:
    """Under every choice; or, where those are too many, under the seed `choices` and the next few."""
    if not meets_premises(statement, given, deadline):
        return None
    if choices is None:
        return first_violation(statement, given, None, deadline)
    seeds = range(choices, choices + _SEEDS) if statement.premise(given) else ()
    runs = (random_run(statement, given, seed, TaskResult(), deadline) for seed in seeds)
    return next((Violation(part, trail) for trail, part in runs if part is not None), None)


def _smaller(statement: Statement, given: Given) -> Iterator[Given]:
    """Without one agent and her goods, or without one good."""
    v, alpha, X, parameters = given
    for agent, dropped in [*(enumerate(X) if v.n > 1 else ()), *((None, {g}) for g in v.goods)]:
        agents, goods = [i for i in v.agents if i != agent], [g for g in v.goods if g not in dropped]
        if parameters in statement.parameters(len(agents), len(goods), alpha):
            start = allocation_of((k for k, g in enumerate(goods) if g in X[i]) for i in agents)
            yield Given(subinstance(v, agents, goods), alpha, start, parameters)


def _shrunk(statement: Statement, given: Given, choices: int | None, deadline: Deadline) -> Given:
    def fails(candidate: Given) -> bool:
        with suppress(BadDefinition):  # a user's code need not make sense on what is smaller
            return _violation(statement, candidate, choices, deadline) is not None
        return False

    with suppress(OutOfTime):  # a size that was asked for stays as it is
        while choices is not None and (smaller := next(filter(fails, _smaller(statement, given)), None)):
            given = smaller
    if not given.v.is_additive and given.v.m > MOST_TABULATED_GOODS:
        return given
    return given._replace(v=Shrinker(given.v, lambda v: fails(given._replace(v=v)), deadline).shrunk())


def witness_of(
    statement: Statement, given: Given, deadline: Deadline, notes: Json = None, choices: int | None = None
) -> Witness:
    """`checkers` judges a statement of the paper by its own reading of it, and replays the run.

    Of any other statement it can confirm the premises on the valuations and the start, and the inequalities.
    """
    if not isinstance(statement.valuations, Family):
        given = _shrunk(statement, given, choices, deadline.within(_SHRINKING_SECONDS))
    violation = _violation(statement, given, choices, NEVER)
    if violation is None:
        if statement.is_users:
            raise not_deterministic(statement)
        raise Fault(f"{statement.id}: a counterexample does not fail when it is run again")
    run, reasons = _finished_run(statement, given, violation), _explanation(statement, given, violation)
    claims = [*_premise_claims(statement), *(reason.claim() for reason in reasons)]
    form = form_of(statement)
    if form:
        refutation = {"id": statement.id, "form": form, "part": violation.part, "holds": False}
        claims.insert(0, {"claim": "statement", **refutation, **parameters_json(given.parameters)})
    if statement.start.optimal and given.v.m > MOST_TABULATED_GOODS:  # too many for `checkers` to enumerate
        claims.insert(0, nash_bounds(given.v, NEVER, hint=given.X).claim)
    start = None if statement.start is Start.NONE else given.X
    document = certificate(
        given.v,
        claims,
        alpha=given.alpha,
        start=start,
        run=[stage for stage in run if form and stage.algorithm.number],
        allocation=run[-1].output if run and (form or statement.is_users) else None,
        notes=notes,
    )
    confirm(document)
    inequalities = tuple(reason.in_numbers(given.v) for reason in reasons)
    return Witness(given.v, start, tuple(run), violation.part, inequalities, document)
