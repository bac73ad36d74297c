"""Judging a statement on one instance of known values, from every start and under every tie-break."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from fairproof.engines.findings import Findings
from fairproof.engines.walking import Move, Node, advance, first_node, outcomes
from fairproof.model.allocations import EMPTY, Allocation, allocations
from fairproof.model.classes import belongs
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.model.logic import Truth
from fairproof.model.numbers import Number
from fairproof.optima.enumeration import all_nash_optima
from fairproof.statements.statement import Family, Given, Start, Statement


class Violation(NamedTuple):
    part: str
    trail: tuple[tuple[Node, Move], ...]  # the run up to the move whose claim is false


def starts(kind: Start, v: Instance, deadline: Deadline = NEVER) -> Iterable[Allocation]:
    if kind is Start.NONE:
        return [(EMPTY,) * v.n]
    if kind.optimal:
        return all_nash_optima(v, plus=kind is Start.MNW_PLUS, deadline=deadline)
    return allocations(v.n, v.m, complete=kind is Start.COMPLETE)


def meets_premises(statement: Statement, given: Given, deadline: Deadline = NEVER) -> bool:
    """Whether the values are of the statement's class, and the start is a maximum if it must be."""
    if not isinstance(statement.valuations, Family) and not belongs(statement.valuations, given.v):
        return False
    return not statement.start.optimal or given.X in starts(statement.start, given.v, deadline)


def _if_true(nothing: None, truth: Truth) -> Sequence[None]:
    return [nothing] if truth else []


def moves(statement: Statement, given: Given, node: Node) -> Iterator[Move]:
    return (move for move, _ in outcomes(partial(advance, statement, given, node), None, _if_true))


def first_violation(
    statement: Statement, given: Given, findings: Findings | None = None, deadline: Deadline = NEVER
) -> Violation | None:
    """Follow every run from one start, noting in `findings` which cases and parts come up."""
    if not statement.premise(given):
        return None
    findings = findings or Findings()
    root = first_node(statement, given.X)
    seen = {root}
    pending: list[tuple[Node, tuple[tuple[Node, Move], ...]]] = [(root, ())]
    while pending:
        deadline.check()
        node, trail = pending.pop()
        for move in moves(statement, given, node):
            if move.step:
                findings.cases.add(move.step.case)
            for part, truth in move.claims:
                findings.parts.add(part)
                if not truth:
                    findings.counterexample = given
                    return Violation(part, (*trail, (node, move)))
            if move.node is not None and move.node not in seen:
                seen.add(move.node)
                pending.append((move.node, (*trail, (node, move))))
    return None


def judge(
    statement: Statement, v: Instance, alpha: Number, findings: Findings, deadline: Deadline = NEVER
) -> None:
    """Add one instance to the findings. It is counted if some start meets the premise."""
    tested = False
    for X in starts(statement.start, v, deadline):
        deadline.check()
        for parameters in statement.parameters(v.n, v.m, alpha):
            given = Given(v, alpha, X, parameters)
            if not tested and statement.premise(given):
                tested, findings.covered = True, findings.covered + 1
            if first_violation(statement, given, findings, deadline):
                return
