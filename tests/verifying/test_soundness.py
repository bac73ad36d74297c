"""Each shortcut of the symbolic engine, tested against concrete values."""

from fractions import Fraction
from functools import partial
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairproof.model.allocations import allocations as all_allocations
from fairproof.model.allocations import bundle_of, subsets
from fairproof.model.classes import unknown_instance
from fairproof.model.deadline import NEVER
from fairproof.model.instance import Instance
from fairproof.model.logic import some
from fairproof.model.numbers import PHI_MINUS_1, Golden
from fairproof.model.valuations import Additive, Table
from fairproof.statements.catalog import PAPER
from fairproof.statements.statement import Given, Start
from fairproof.strategies import allocations, instances
from fairproof.symbolic.nash_cuts import Maximality, _multiplier_tuples
from fairproof.symbolic.path_conditions import Cases, empty_path_condition, one_agent
from fairproof.symbolic.paths import outcomes
from fairproof.verifying.concrete import first_violation, moves, starts
from fairproof.verifying.explaining import is_true
from fairproof.verifying.runs import advance, first_node
from fairproof.verifying.symbolic.prover import _blocks
from fairproof.verifying.symbolic.renaming import renamed
from fairproof.verifying.task_results import TaskResult
from tests.seeded import seeded

ALPHAS = st.sampled_from([0, Fraction(1, 2), PHI_MINUS_1, 1])
SYMMETRIC = [s for s in PAPER if s.symmetric and s.start is not Start.NONE]
WITH_STEPS = list({(s.algorithms, s.valuations): s for s in SYMMETRIC if s.algorithms}.values())


@seeded(15)
@given(instances(agents=(2, 3), goods=(2, 3), max_value=3), ALPHAS, st.booleans(), st.data())
def test_every_cut_is_true_at_a_maximum(v, alpha, plus, data):
    X = data.draw(st.sampled_from(starts(Start.MNW_PLUS if plus else Start.MNW, v)))
    maximality = Maximality(unknown_instance("additive", v.n, v.m), X, alpha, plus)
    for Y, a in product(all_allocations(v.n, v.m, complete=True), _multiplier_tuples(v.n, alpha)):
        assert is_true(v, maximality.linear_cut(Y, a))
    assert all(is_true(v, cut) for cut in maximality.single_moves(0, 1))
    assert all(is_true(v, maximality.move(0, 1, S)) for S in subsets(X[1]))
    elsewhere = data.draw(instances(agents=v.n, goods=v.m, max_value=3))
    for cut in (maximality.violated_cut(elsewhere), maximality.violated_product(elsewhere)):
        assert cut is None or is_true(v, cut)


def test_goods_share_a_block_only_if_every_comparison_sees_their_sum():
    a, b, c, own = unknown_instance("additive", 1, 4)[0].values
    assert _blocks((a + b + c > own), 0, bundle_of(7)) == [[0, 1, 2]]
    assert _blocks(some([a + b + c > own, a + c > own]), 0, bundle_of(7)) == [[0, 2], [1]]
    assert _blocks((a + 2 * b > own), 0, bundle_of(7)) == [[0], [1], [2]]


@pytest.mark.parametrize("statement", WITH_STEPS, ids=lambda s: s.id)
@seeded(12)
@given(ALPHAS, st.data())
def test_the_symbolic_moves_that_fit_given_values_are_the_concrete_moves(statement, alpha, data):
    v = data.draw(instances(statement.valuations, agents=(2, 3), goods=(3, 4)))
    X, parameters = data.draw(allocations(v)), next(iter(statement.parameters(v.n, v.m, alpha)))
    known = Given(v, alpha, X, parameters)
    unknown = known._replace(v=unknown_instance(statement.valuations, v.n, v.m))
    cases = Cases(one_agent(statement.valuations, v.m, isinstance(alpha, Golden)), NEVER)
    node, conditions = first_node(statement, X), empty_path_condition(v.n)
    while node is not None:
        paths = outcomes(partial(advance, statement, unknown, node), conditions, cases.refine)
        fitting = [(move, c) for move, c in paths if all(is_true(v, fact) for facts in c for fact in facts)]
        assert {move[:2] for move, _ in fitting} == {move[:2] for move in moves(statement, known, node)}
        move, conditions = data.draw(st.sampled_from(fitting))
        node = move.node


@pytest.mark.parametrize("statement", SYMMETRIC, ids=lambda s: s.id)
@seeded(10)
@given(st.data())
def test_renaming_agents_and_goods_changes_nothing(statement, data):
    v = data.draw(instances(statement.valuations, agents=(2, 3), goods=(2, 4)))
    X = data.draw(allocations(v))
    agents, names = data.draw(st.permutations(v.agents)), tuple(data.draw(st.permutations(v.goods)))
    back = tuple(names.index(g) for g in v.goods)

    def moved(valuation):
        if isinstance(valuation, Additive):
            return Additive(tuple(valuation.values[g] for g in back))
        return Table(tuple(valuation(renamed(bundle_of(S), back)) for S in range(1 << v.m)))

    def outcome(v, X):
        task_result, alpha = TaskResult(), Fraction(3, 4)  # beyond most ranges, so that both verdicts occur
        parameters = next(iter(statement.parameters(v.n, v.m, alpha)))
        failed = first_violation(statement, Given(v, alpha, X, parameters), task_result)
        return "refuted" if failed else (set(task_result.cases), task_result.parts)

    copy = Instance(tuple(moved(v[i]) for i in agents))
    assert outcome(v, X) == outcome(copy, tuple(renamed(X[i], names) for i in agents))
