"""From a counterexample to a witness: shrunk, run afresh, and confirmed by `checkers`."""

from dataclasses import dataclass
from functools import partial
from itertools import groupby

from fairproof.algorithms.steps import Chooser, Stage
from fairproof.engines.concrete import Violation, first_violation, meets_premises
from fairproof.engines.explaining import Shortfall, is_true, shortfalls, with_named_values
from fairproof.engines.findings import parameters_json
from fairproof.engines.shrinking import shrunk
from fairproof.engines.walking import advance, claims_of
from fairproof.files.certificates import certificate, confirm
from fairproof.files.writing import Json
from fairproof.model.allocations import Allocation
from fairproof.model.deadline import Deadline
from fairproof.model.instance import Instance
from fairproof.model.logic import deciding
from fairproof.model.verdicts import Fault
from fairproof.statements.catalog import form_of
from fairproof.statements.statement import Family, Given, Start, Statement

_SHRINKING_SECONDS = 10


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
    trail = list(violation.trail)
    seen = {node[:2] for node, _ in trail}  # a wrong algorithm may go in circles
    while (node := trail[-1][1].node) is not None and node[:2] not in seen:
        seen.add(node[:2])
        trail.append((node, advance(statement, given, node, Chooser())))
    stages = []
    for index, group in groupby(trail, key=lambda entry: entry[0].stage) if statement.algorithms else ():
        entries, algorithm = list(group), statement.algorithms[index]
        steps = tuple(move.step for _, move in entries if move.step)
        stages.append(Stage(algorithm, steps, algorithm.output(entries[-1][0].state)))
    return stages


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


def _violation(statement: Statement, given: Given, deadline: Deadline) -> Violation | None:
    return first_violation(statement, given, None, deadline) if meets_premises(statement, given) else None


def witness_of(statement: Statement, given: Given, deadline: Deadline, notes: Json = None) -> Witness:
    """`checkers` judges a statement of the paper by its own reading of it, and replays the run.

    Of any other statement it can confirm the premises on the valuations and the start, and the inequalities.
    """
    if not isinstance(statement.valuations, Family):
        limit = deadline.within(_SHRINKING_SECONDS)
        v = shrunk(given.v, lambda w: _violation(statement, given._replace(v=w), limit) is not None, limit)
        given = given._replace(v=v)
    violation = _violation(statement, given, Deadline())
    if violation is None:
        raise Fault(f"{statement.id}: a counterexample does not fail when it is run again")
    run, reasons = _finished_run(statement, given, violation), _explanation(statement, given, violation)
    claims = [*_premise_claims(statement), *(reason.claim() for reason in reasons)]
    form = form_of(statement)
    if form:
        refutation = {"id": statement.id, "form": form, "part": violation.part, "holds": False}
        claims.insert(0, {"claim": "statement", **refutation, **parameters_json(given.parameters)})
    start = None if statement.start is Start.NONE else given.X
    document = certificate(
        given.v,
        claims,
        alpha=given.alpha,
        start=start,
        run=[stage for stage in run if form and stage.algorithm.number],
        allocation=run[-1].output if run and form else None,
        notes=notes,
    )
    confirm(document)
    inequalities = tuple(reason.in_numbers(given.v) for reason in reasons)
    return Witness(given.v, start, tuple(run), violation.part, inequalities, document)
