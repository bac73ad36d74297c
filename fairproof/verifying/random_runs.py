"""Seeded runs far beyond the sizes that a proof reaches. Testing, not proof.

Each run makes one random choice at each "any". It is held against the statement, and `checkers` replays it,
so that a step which the paper does not allow is caught even where the statement survives it.
"""

import fractions
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import count, islice
from random import Random
from types import FrameType

from fairproof.algorithms.steps import Stage
from fairproof.files.certificates import TooLargeToCheck, certificate, confirm
from fairproof.files.writing import Json
from fairproof.model.allocations import Allocation, allocation_of
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.instance import Instance
from fairproof.model.numbers import HALF, Number
from fairproof.model.verdicts import Fault
from fairproof.model.watching.tracers import traced_by
from fairproof.properties.base import REGISTRY
from fairproof.properties.requirements import ALIASES
from fairproof.statements.catalog import form_of
from fairproof.statements.statement import Family, Given, Start, Statement
from fairproof.tasks.keys import task_kind
from fairproof.verifying import random_instances
from fairproof.verifying.concrete import not_deterministic, random_run
from fairproof.verifying.runs import Trail, stages_of
from fairproof.verifying.stored import StoredCase, cases_for
from fairproof.verifying.task_results import Question, TaskResult, by_cells, parameters_json

_RUNS_OF_A_CASE = 12
_ORDERS_TRIED = 6
_REPEATED_RUNS = 200  # of a user's algorithm, which a proof takes to be deterministic
_TINY_SIZES = [(n, m) for n in (1, 2, 3) for m in (0, 1, 2, 3)]
_FOR_COSTLY_PROPERTIES = 3, 6
_LOOKS, _CALLS_IN_A_LOOK = 300, 2_000_000
_USERS_RUNS = 10  # times as many, the further ones at small sizes
_MOST_DRAWS_FOR_A_RUN = 5  # beyond that, the premise or a missing case is out of reach
_MOST_DRAWS_FOR_A_CASE = 30  # for each of the runs that a case is to get


def _alpha(random: Random, k: int, limit: Number) -> Number:
    ends: list[Number] = [limit, min(HALF, limit), 0]
    return ends[k % 7] if k % 7 < 3 else min(limit, Fraction(random.randint(1, 20), 20) * _above(limit))


def _above(limit: Number) -> Fraction:
    return Fraction(int(float(limit) * 10) + 1, 10)


def _largest_size(statement: Statement) -> tuple[int, int]:
    """A user's lemma may ask for a property that goes through all allocations."""
    named = (REGISTRY[name] for word in statement.words if (name := ALIASES.get(word, word)) in REGISTRY)
    is_costly = any(each.cost and not each.source and not each.name.endswith("mms") for each in named)
    return _FOR_COSTLY_PROPERTIES if is_costly else statement.tested_up_to


def _size(random: Random, k: int, largest: tuple[int, int]) -> tuple[int, int]:
    most_agents, most_goods = largest
    if k % 25 == 0:
        return most_agents, most_goods
    if k % 8 == 2:  # for large bundles
        return random.randint(2, 3), most_goods
    n = 1 if k % 25 == 24 else random.randint(2, most_agents)
    return n, random.randint(0 if k % 10 == 9 else min(n + 1, most_goods), most_goods)


def _size_near(random: Random, k: int, question: Question, largest: tuple[int, int]) -> tuple[int, int]:
    """A new lemma tends to fail just beyond the size of its proof, and large instances seldom show that."""
    if k < 3 * len(_TINY_SIZES):  # or whether it fails there would depend on the seed
        return _TINY_SIZES[k % len(_TINY_SIZES)]
    most_agents, most_goods = largest
    n, m = question.agents + (random.random() < 0.3), question.goods + random.choice((0, 1, 1, 2, 3))
    return min(n, most_agents), min(m, most_goods)


def _lopsided_start(random: Random, v: Instance) -> Allocation:
    owners = random_instances.lopsided(random, v.n, v.m)
    return allocation_of((g for g in v.goods if owners[g] == i) for i in v.agents)


def _instance(
    random: Random, statement: Statement, size: tuple[int, int], alpha: Number, rare: StoredCase | None
) -> tuple[Instance, Allocation]:
    n, m = size
    if isinstance(statement.valuations, Family):
        t = statement.valuations.first_tried(alpha) + Fraction(random.randint(0, 30), 10)
        v = statement.valuations.build(n, t)
        return v, _lopsided_start(random, v)
    if rare is None:
        draft = random.choice(random_instances.STYLES)(random, n, m, alpha)
        return random_instances.shuffled(random, draft, statement.valuations)
    if random.random() < 0.7:  # most stay small, which keeps them cheap
        n, m = min(n, len(rare.rows) + 1), min(m, len(rare.rows[0]) + 3)
    draft = random_instances.around(rare, random, n, m, alpha)
    if statement.start is Start.MNW and n > len(rare.rows):
        draft[0][-1] = [0] * len(draft[1])  # an agent who values nothing makes the stored start a maximum
    return random_instances.shuffled(random, draft, "additive")


def _seldom(statement: Statement, reached: Counter[str], often: int = _RUNS_OF_A_CASE) -> set[str]:
    """The cases that need more runs. One is enough where runs are costly: the lemmas test each case often."""
    enough = 1 if statement.start.optimal or len(statement.algorithms) > 1 else often
    return {case for case in statement.cases if reached[case] < enough}


def _steps_only(statement: Statement) -> Statement:
    return Statement(statement.id, "", "", {}, statement.algorithms)


def _choices_towards(case: str, statement: Statement, given: Given, first: int) -> int:
    """A seed under which the run takes the case, as the rare ones also need the agents in a certain order."""
    for seed in range(first, first + _ORDERS_TRIED):
        random_run(_steps_only(statement), given, seed, task_result := TaskResult(), NEVER)
        if case in task_result.cases:
            break
    return seed


def _draws(
    question: Question,
    every_alpha: bool,
    reached: Counter[str],
    often: int = _RUNS_OF_A_CASE,
    *,
    any_size: bool = True,
) -> Iterator[tuple[Given, int] | None]:
    """Each with the seed of its choices, or None if it met no premise. Later ones aim at the rare cases."""
    statement, stored = question.statement, cases_for(question.statement)
    largest = _largest_size(statement)
    for k in count():
        # Maxima are costly, so the statements that start from one share their instances.
        random = Random(f"{question.seed} {k} {'' if statement.start.optimal else statement.id}")
        is_near = statement.is_users and k >= question.examples
        size = (
            _size_near(random, k - question.examples, question, largest)
            if is_near
            else _size(random, k, largest)
        )
        size = size if any_size else (question.agents, question.goods)
        alpha = _alpha(random, k, statement.alpha_limit) if every_alpha else question.alpha
        missing = [each for each in stored if each.case in _seldom(statement, reached, often)]
        rare = None
        if 2 * k >= question.examples and (k % 2 or k >= question.examples) and missing:
            rare = random.choice(missing)
        elif k % 4 == 1 and stored:
            rare = max(random.choices(stored, k=2), key=lambda each: len(each.rows))  # the larger are rarer
        if rare and every_alpha and k % 3:
            alpha = min(HALF, statement.alpha_limit)  # they were found for 1/2
        v, X = _instance(random, statement, size, alpha, rare)
        if statement.is_users and k % 9 == 5:  # a common premise, which chance would never meet
            v = Instance((v[0],) * v.n)
        parameters = random.choice(list(statement.parameters(v.n, v.m, alpha)) or [None])
        starts = random_instances.likely_starts(random, statement.start, v, alpha, X)
        candidates = (Given(v, alpha, start, parameters) for start in starts if parameters is not None)
        given = next(filter(statement.premise, candidates), None)
        yield given and (
            given,
            _choices_towards(rare.case, statement, given, k) if rare and rare in missing else k,
        )


def runs_through_every_case(
    question: Question, every_alpha: bool, deadline: Deadline
) -> Iterator[tuple[Given, list[Stage]]]:
    """`question.examples` runs, and then only those that take a case which has come up too seldom."""
    statement = question.statement
    reached: Counter[str] = Counter()
    often = (question.examples + 1) // 2  # a wrong threshold shows in few of its case's runs
    most = _MOST_DRAWS_FOR_A_CASE * max(often, 20)
    draws = islice(_draws(question, every_alpha, reached, often), most)
    for k, (given, choices) in enumerate(filter(None, draws)):
        seldom = _seldom(statement, reached, often)
        if k >= question.examples and not seldom:
            return
        trail, _ = random_run(statement, given, choices, seen := TaskResult(), deadline)
        if k < question.examples or seldom & seen.cases:
            reached.update(seen.cases)
            yield given, stages_of(statement, trail)


def _is_replayable(statement: Statement) -> bool:
    return bool(statement.algorithms) and all(algorithm.number for algorithm in statement.algorithms)


def _replayed(statement: Statement, given: Given, trail: Trail) -> bool:
    """Whether `checkers` confirmed the run: its steps, and its own reading of a statement of the paper."""
    stages = stages_of(statement, trail)
    claims: list[Json] = []
    run = [stage for stage in stages if stage.algorithm.number]
    if _is_replayable(statement):
        claims.append({"claim": "run"})
    if form := form_of(statement):
        conclusion = {"claim": "statement", "id": statement.id, "form": form, "holds": True}
        claims.append(conclusion | parameters_json(given.parameters))
    if not claims:
        return False
    output = stages[-1].output if stages else None
    try:
        confirm(certificate(given.v, claims, alpha=given.alpha, start=given.X, run=run, allocation=output))
    except TooLargeToCheck:
        return False
    return True


def _replay_from_any_start(statement: Statement, given: Given, seed: int) -> None:
    """From a maximum the algorithms have little to do, so their steps are tested from another start too."""
    steps_only = _steps_only(statement)
    given = given._replace(X=_lopsided_start(Random(seed), given.v))
    _replayed(steps_only, given, random_run(steps_only, given, seed, TaskResult(), NEVER)[0])


@task_kind("seeded-runs")
def judge_runs(question: Question, every_alpha: bool, task_result: TaskResult, deadline: Deadline) -> None:
    _judge(question, every_alpha, task_result, deadline, any_size=True)


@task_kind("seeded-runs-of-one-size")
def judge_runs_of_one_size(
    question: Question, every_alpha: bool, task_result: TaskResult, deadline: Deadline
) -> None:
    """They test what the proof of a user's lemma assumes: that it is deterministic, and perhaps anonymous."""
    _judge(question, every_alpha, task_result, deadline, any_size=False)


class _EnoughWork(BaseException):
    pass


@task_kind("first-look")
def first_look(question: Question, task_result: TaskResult, deadline: Deadline) -> None:
    """Some runs in the scope of a proof, which can be slow to refute. Her code may be slow, or endless."""
    calls = count()

    def trace(frame: FrameType, *_: object) -> None:
        if next(calls) > _CALLS_IN_A_LOOK and frame.f_globals is vars(fractions):
            raise _EnoughWork

    draws = islice(_draws(question, False, Counter(), any_size=False), _LOOKS)
    with suppress(_EnoughWork), traced_by(trace):
        for given, choices in filter(None, draws):
            if any(valuation(frozenset(given.v.goods)) for valuation in given.v):  # zeros meet most premises
                task_result.largest = given.v.n, given.v.m
            if random_run(question.statement, given, choices, task_result, deadline)[1] is not None:
                task_result.counterexample = given
                return


def _judge(
    question: Question, every_alpha: bool, task_result: TaskResult, deadline: Deadline, *, any_size: bool
) -> None:
    """Make `question.examples` runs, and more while a part has not come up, or a case only seldom."""
    statement = question.statement
    reached: Counter[str] = Counter()
    draws = _draws(question, every_alpha, reached, any_size=any_size)
    wanted = question.examples * (_USERS_RUNS if statement.is_users else 1)
    for k, draw in enumerate(islice(draws, _MOST_DRAWS_FOR_A_RUN * wanted)):
        deadline.check()
        if draw is None:
            continue
        given, choices = draw
        trail, part = random_run(statement, given, choices, task_result, deadline)
        is_repeated = statement.is_users and task_result.covered < _REPEATED_RUNS
        if is_repeated and random_run(statement, given, choices, TaskResult(), deadline) != (trail, part):
            raise not_deterministic(statement)
        task_result.covered += 1
        task_result.largest = max(task_result.largest, (given.v.n, given.v.m), key=by_cells)
        if part is not None:
            task_result.counterexample, task_result.choices = given, choices
            return
        try:
            task_result.replayed += _replayed(statement, given, trail)
            if statement.start.optimal and _is_replayable(statement):
                _replay_from_any_start(statement, given, k)
        except Fault as fault:
            where = f"{given.v.n}×{given.v.m}, α = {given.alpha}"
            task_result.rejected = f"{statement.id}, run {k} of seed {question.seed} ({where}): {fault}"
            return
        reached.update({move.step.case for _, move in trail if move.step})
        complete = task_result.parts >= set(statement.parts) and not _seldom(statement, reached)
        if complete and task_result.covered >= wanted:
            return
