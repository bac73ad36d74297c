"""Each condition on a shortcut of the symbolic engine, with a false claim that passes without it.

The engine also runs examples, which refute most wrong variants whatever the shortcuts do. Here it runs none.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from fairproof.algorithms.steps import Algorithm, Step
from fairproof.model.allocations import EMPTY, allocation_of, subsets
from fairproof.model.classes import unknown_instance
from fairproof.model.deadline import NEVER
from fairproof.model.instance import Instance
from fairproof.model.logic import some
from fairproof.model.points import true_at
from fairproof.model.terms import Unknown, product_at_least, unknown
from fairproof.statements.statement import Given, Start, Statement, no_hints
from fairproof.symbolic.nash_cuts import (
    Maximality,
    factor_by_factor,
    factor_by_factor_from,
    follows_agent_by_agent,
    multiplied,
)
from fairproof.symbolic.path_conditions import Cases, empty_path_condition, one_agent, with_fact
from fairproof.verifying.concrete import starts
from fairproof.verifying.explaining import is_true
from fairproof.verifying.symbolic.exploration import Exploration
from fairproof.verifying.symbolic.prover import Prover
from fairproof.verifying.task_results import TaskResult

ALPHA = Fraction(1, 2)
ONE_EACH, NOTHING = allocation_of([[0], [1]]), (EMPTY, EMPTY)


def drop_all(v, alpha, A, choose):
    return Step(NOTHING, "drop") if any(A) else None


DROP = Algorithm("drop", None, {"drop": "nobody keeps anything"}, lambda X: X, drop_all, lambda A: A)


def loses_nothing(given, A):
    return given.v[0](A[0]) >= given.v[0](given.X[0])


FALSE_CLAIM = Statement(
    "false",
    "",
    "",
    {"kept": "agent 0 loses nothing"},
    (DROP,),
    start=Start.ANY,
    at_end=lambda given, end: [("kept", loses_nothing(given, end.output))],
)


def is_proved(statement, monkeypatch):
    monkeypatch.setattr(Exploration, "_look_for_examples", lambda *_: None)
    v, found = unknown_instance("additive", 2, 2), TaskResult()
    prover = Prover(statement, v, ONE_EACH, ALPHA, NEVER)
    by_hints = statement.hints is not None
    given = Given(v, ALPHA, ONE_EACH, {})
    exploration = Exploration(statement, given, prover, found, NEVER, predicate_abstraction=by_hints)
    return exploration.settles() and not found.counterexample


@pytest.mark.parametrize("premise_gives_it", [False, True])
@pytest.mark.parametrize("stage", [0, 1])
def test_a_hint_is_kept_only_if_it_is_proved(monkeypatch, stage, premise_gives_it):
    def hint(given, *_):
        return [loses_nothing(given, NOTHING)]

    statement = replace(FALSE_CLAIM, hints=hint)
    if stage:
        first_hints = hint if premise_gives_it else no_hints
        statement = replace(statement, algorithms=(DROP, DROP), hints=first_hints, later_hints=(hint,))
    if premise_gives_it:
        statement = replace(statement, premise=lambda given: loses_nothing(given, NOTHING))
    assert is_proved(statement, monkeypatch) == premise_gives_it


@pytest.mark.parametrize(
    ("changes", "stops"),
    [
        ({}, True),
        ({"restart": lambda given, _: (NOTHING, given.v[0](given.X[0]) <= 0)}, False),
        ({"restart": lambda given, _: (given.X, True)}, False),
        ({"remember": lambda _: "something"}, False),
        ({"start": Start.COMPLETE}, False),
        ({"premise": lambda given: any(given.X)}, False),
    ],
    ids=["a start", "unproved", "another state", "with a memory", "not complete", "against the premise"],
)
def test_a_path_stops_only_where_another_task_begins(monkeypatch, changes, stops):
    statement = replace(FALSE_CLAIM, **{"restart": lambda *_: (NOTHING, True)} | changes)
    assert is_proved(statement, monkeypatch) == stops


@pytest.mark.parametrize(
    ("claim", "follows"),
    [
        (lambda a, b, c, d: some([c <= a + b, d <= a + b]), True),
        (lambda a, b, c, d: some([c <= a, d <= a]), False),  # if her own goods were merged
        (lambda a, b, c, d: some([c <= 1, d <= 1]), False),  # if her scale were fixed
        (lambda a, b, c, d: c + d <= 100 * (a + b), False),
        (lambda a, b, c, d: some([a + b > 0, c + d <= 0]), False),  # if her own value were never 0
    ],
)
def test_a_claim_on_two_bundles_follows_only_if_it_is_true(claim, follows):
    v, X = unknown_instance("additive", 2, 4), allocation_of([[0, 1], [2, 3]])
    prover = Prover(replace(FALSE_CLAIM, start=Start.MNW_PLUS), v, X, ALPHA, NEVER)
    assert prover._follows_for_two_agents(claim(*v[0].values)) == follows


def test_goods_are_merged_only_where_values_are_additive():
    v, X = unknown_instance("subadditive", 2, 3), allocation_of([[0], [1, 2]])
    prover = Prover(replace(FALSE_CLAIM, start=Start.MNW_PLUS, valuations="subadditive"), v, X, ALPHA, NEVER)
    assert not prover._follows_for_two_agents(v[0](frozenset({1})) + v[0](frozenset({2})) <= v[0](X[1]))


def test_a_move_may_gain_where_the_largest_nash_welfare_is_0():
    v, X = Instance.additive([[1, 5, 0], [1, 1, 1], [0, 0, 0]]), allocation_of([[0], [1, 2], []])
    assert X in starts(Start.MNW, v)
    maximality = Maximality(unknown_instance("additive", 3, 3), X, ALPHA, plus=False)
    moves = [*maximality.single_moves(0, 1), *(maximality.move(0, 1, S) for S in subsets(X[1]))]
    assert all(is_true(v, move) for move in moves)


KEYS = [Unknown(i, mask) for mask in (1, 2) for i in (0, 1)]
POINTS = [dict(zip(KEYS, values, strict=True)) for values in product(range(3), repeat=4)]
SIDES = [[unknown(i, mask) for i in (0, 1)] for mask in (1, 2)]
PRODUCTS = [
    product_at_least(new, factors, old, strictly=strictly)
    for new, old, factors, strictly in product(SIDES, SIDES, [(1, 1), (1, 2)], (False, True))
]


def is_enough(truths, claim):
    return all(true_at(claim, point) for point in POINTS if all(true_at(x, point) for x in truths))


def test_what_is_enough_for_a_product_is_enough_at_every_point():
    for fact, claim in product(PRODUCTS, repeat=2):
        assert is_enough([fact, factor_by_factor_from(fact, claim)], claim)
    assert all(is_enough([factor_by_factor(claim)], claim) for claim in PRODUCTS)


def test_a_product_follows_agent_by_agent_only_if_it_is_true():
    cases, followed = Cases(one_agent("additive", 2, False), NEVER), 0
    for facts in product(*([x >= y, x >= 2 * y, 2 * x >= y, y <= 0] for x, y in zip(*SIDES, strict=True))):
        conditions = with_fact(with_fact(empty_path_condition(2), facts[0]), facts[1])
        for claim in (x for x in PRODUCTS if follows_agent_by_agent(x, conditions, cases, ALPHA)):
            followed += 1
            assert is_enough(facts, claim)
    assert followed


def test_a_fact_stays_true_when_it_is_multiplied_even_by_0():
    (x, w), (y, _) = SIDES
    for fact in (x > y, x >= y, some([x > 2 * y, y > x])):
        assert all(is_enough([fact], each) for each in multiplied([fact], [w]))
