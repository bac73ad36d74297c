"""The `inductive` engine's tasks: each proof's obligations, and the checks that tie it to the real code."""

from collections.abc import Iterator

from fairproof.algorithms.additive import ADDITIVE
from fairproof.engines.findings import Findings, Question, Task
from fairproof.engines.inductive import conformance
from fairproof.engines.inductive.catalog import PROOFS, needed_for, without_proof
from fairproof.engines.inductive.obeying import judge_conformance
from fairproof.engines.inductive.proofs import Obligation, Parameters, Proof, Unknowns
from fairproof.engines.symbolic import engine as symbolic
from fairproof.model.deadline import Deadline
from fairproof.model.logic import negate
from fairproof.model.numbers import Golden, Number
from fairproof.solving.solver import NoAnswer, Solver
from fairproof.statements.catalog import BY_ID, PAPER
from fairproof.statements.statement import Family, Statement

# Agents and goods at which the code is checked against each abstraction, for all real valuations.
# Algorithm 6 needs four goods for a cycle of three.
CONFORMANCE_SIZES = {1: (3, 4), 2: (3, 3), 6: (3, 4), 7: (2, 3)}
SEQUENCES_SIZE = (3, 5)


def obligations(proof: Proof, alphas: tuple[Number, Number]) -> Iterator[Obligation]:
    """For every α between the two ends, inclusive."""
    fresh = Unknowns()
    p = fresh.record(Parameters)
    low, high = alphas
    ranges = (p.alpha >= low, p.alpha <= high, p.gamma <= 1, p.f <= p.alpha, p.f * (1 + p.gamma) <= 1)
    parts = [*(induction.obligations for induction in proof.inductions), *proof.lemmas]
    for name, hypotheses, goal in (obligation for part in parts for obligation in part(p, fresh)):
        yield Obligation(name, (*ranges, *hypotheses), goal)


def failures(proof: Proof, alphas: tuple[Number, Number], deadline: Deadline) -> Iterator[str]:
    """The obligations that are not proved, or whose hypotheses contradict each other."""
    solver, possible = Solver(exact=True, golden=any(isinstance(end, Golden) for end in alphas)), set()
    for name, hypotheses, goal in obligations(proof, alphas):
        try:
            if solver.possible([*hypotheses, negate(goal)], deadline):
                yield f"the induction fails at: {name}"
            elif hypotheses not in possible and not solver.possible(hypotheses, deadline):
                yield f"the hypotheses are contradictory at: {name}"
            possible.add(hypotheses)
        except NoAnswer as reason:
            yield f"{reason} at: {name}"


def _prove(name: str, alphas: tuple[Number, Number], findings: Findings, deadline: Deadline) -> None:
    if failure := next(failures(PROOFS[name], alphas, deadline), None):
        findings.unfinished = f"in the proof of {name}, {failure} (this is no counterexample)"
    findings.covered = sum(1 for _ in obligations(PROOFS[name], alphas))


def _cross_check(question: Question, findings: Findings, deadline: Deadline) -> None:
    """The statement's own claims at a small size, in case the proof's goals restate them wrongly."""
    for task in symbolic.tasks(question):
        if not findings.counterexample:
            task(findings, deadline)
    findings.covered = 0


def _give_up(reason: str, findings: Findings, _deadline: Deadline) -> None:
    findings.unfinished = reason


def conformance_tasks(statement: Statement) -> list[Task]:
    """For the algorithms as the statement has them."""
    algorithms, checks = {algorithm.number: algorithm for algorithm in statement.algorithms}, {}
    for proof in (PROOFS[name] for name in needed_for(statement.id) if name in PROOFS):
        for abstraction in (induction.abstraction for induction in proof.inductions):
            algorithm = algorithms.get(abstraction.algorithm.number, abstraction.algorithm)
            checks[conformance.obeys(abstraction, algorithm)] = CONFORMANCE_SIZES[algorithm.number or 0]
        if proof.along_sequences:
            checks[conformance.sequences_reallocate(algorithms.get(1, ADDITIVE))] = SEQUENCES_SIZE
    return [Task(judge_conformance, entry) for entry in checks.items()]


def has_proof(statement: Statement) -> bool:
    return statement in PAPER and not without_proof(statement.id)


def tasks(question: Question) -> list[Task]:
    statement = question.statement
    if missing := without_proof(statement.id):
        premises = [name for name in missing if name != statement.id]
        unproved = f"; premises that have none either: {', '.join(premises)}" if premises else ""
        return [Task(_give_up, (f"it has no inductive proof{unproved}",))]
    found = [Task(_cross_check, (question,)), *conformance_tasks(statement)]
    if statement not in PAPER:
        return [
            *found,
            Task(_give_up, ("the inductive proof is of the corrected statement and default algorithms",)),
        ]
    for name in needed_for(statement.id):
        found.append(Task(_prove, (name, (0, max(BY_ID[name].alpha_limit, question.alpha)))))
    return found


def evidence(question: Question, findings: Findings) -> str:
    statement = question.statement
    kind = (
        statement.valuations.description
        if isinstance(statement.valuations, Family)
        else f"all {statement.valuations} valuations"
    )
    premises = f", with {', '.join(statement.rests_on)}" if statement.rests_on else ""
    return f"proved for {kind} ({findings.covered} obligations){premises}"
