"""Judging a statement on one instance of known values."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from fairproof.model.allocations import EMPTY, Allocation, allocations
from fairproof.model.choices import RandomChooser
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth
from fairproof.model.membership import broken_inequality
from fairproof.model.numbers import Number
from fairproof.model.user_code import BadDefinition
from fairproof.model.verdicts import InputError
from fairproof.model.welfare import nash_rank
from fairproof.optima.enumeration import all_nash_optima
from fairproof.optima.nash_bounds import nash_bounds
from fairproof.properties.definitions import complete
from fairproof.statements.statement import Family, Given, Start, Statement
from fairproof.symbolic.paths import outcomes
from fairproof.verifying.runs import Move, Node, Trail, advance, first_node, follow
from fairproof.verifying.task_results import TaskResult


class Violation(NamedTuple):
    part: str
    trail: Trail  # the run up to the move whose claim is false


def starts(kind: Start, v: Instance, deadline: Deadline = NEVER) -> Iterable[Allocation]:
    if kind is Start.NONE:
        return [(EMPTY,) * v.n]
    if kind.optimal:
        return all_nash_optima(v, plus=kind is Start.MNW_PLUS, deadline=deadline)
    return allocations(v.n, v.m, complete=kind is Start.COMPLETE)


def meets_premises(statement: Statement, given: Given, deadline: Deadline = NEVER) -> bool:
    """Whether the values are of the statement's class, and the start is a maximum if it must be."""
    v, name = given.v, statement.valuations
    if not isinstance(name, Family) and any(broken_inequality(name, each, v.m, deadline) for each in v):
        return False
    if not statement.start.optimal:
        return True
    bounds = nash_bounds(v, deadline, hint=given.X)
    deadline.check()
    if statement.start is Start.MNW and bounds.served is not None and bounds.served < v.n:
        return complete(v, given.X)  # the largest Nash welfare is 0
    return complete(v, given.X) and nash_rank(v.own_values(given.X)) == (bounds.served, bounds.upper)


def _if_true(nothing: None, truth: Truth) -> Sequence[None]:
    return [nothing] if truth else []


def moves(statement: Statement, given: Given, node: Node) -> Iterator[Move]:
    return (move for move, _ in outcomes(partial(advance, statement, given, node), None, _if_true))


def _false_part(move: Move, task_result: TaskResult) -> str | None:
    """Notes in `task_result` which cases and parts come up."""
    if move.step:
        task_result.cases.add(move.step.case)
    for part, truth in move.claims:
        task_result.parts.add(part)
        if not truth:
            return part
    return None


def not_deterministic(statement: Statement) -> InputError:
    return BadDefinition(
        f"{statement.id}: the same instance and choices gave two different runs; "
        "it must not draw random numbers (use choose.any) or go through a set of objects"
    )


def random_run(
    statement: Statement, given: Given, seed: int, task_result: TaskResult, deadline: Deadline
) -> tuple[Trail, str | None]:
    """One run under random choices, up to its end or to the first part that is false."""
    trail = []
    for node, move in follow(statement, given, first_node(statement, given.X), RandomChooser(seed)):
        deadline.check()
        trail.append((node, move))
        if (part := _false_part(move, task_result)) is not None:
            return trail, part
    return trail, None


def first_violation(
    statement: Statement, given: Given, task_result: TaskResult | None = None, deadline: Deadline = NEVER
) -> Violation | None:
    """Follow every run from one start."""
    if not statement.premise(given):
        return None
    task_result = task_result or TaskResult()
    root = first_node(statement, given.X)
    seen = {root}
    pending: list[tuple[Node, Trail]] = [(root, ())]
    while pending:
        deadline.check()
        node, trail = pending.pop()
        for move in moves(statement, given, node):
            if (part := _false_part(move, task_result)) is not None:
                task_result.counterexample = given
                return Violation(part, (*trail, (node, move)))
            if move.node is not None and move.node not in seen:
                seen.add(move.node)
                pending.append((move.node, (*trail, (node, move))))
    return None


def judge(
    statement: Statement, v: Instance, alpha: Number, task_result: TaskResult, deadline: Deadline = NEVER
) -> None:
    """From every start and under every tie-break. The instance is counted if some start meets the premise."""
    tested = False
    for X in starts(statement.start, v, deadline):
        deadline.check()
        for parameters in statement.parameters(v.n, v.m, alpha):
            given = Given(v, alpha, X, parameters)
            if not tested and statement.premise(given):
                tested, task_result.covered = True, task_result.covered + 1
            if first_violation(statement, given, task_result, deadline):
                return
