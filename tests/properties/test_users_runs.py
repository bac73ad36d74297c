"""A user's code runs alike on numbers and on unknowns, and its slips get advice."""

import math
from fractions import Fraction
from itertools import combinations, count

import pytest

import fairproof
from fairproof import InputError, Verdict
from fairproof.model.user_code import defining
from fairproof.symbolic.paths import outcomes


def test_a_condition_of_find_is_asked_of_every_option_in_each_engine():
    def algorithm(v, alpha, start, choose):
        asked = []
        choose.find(v.goods, lambda g: asked.append(g) is None)
        return [asked, *[[]] * (v.n - 1)]

    with defining():
        takes_all = fairproof.lemma("mine", algorithm=algorithm)(lambda v, a, X, A: len(A[0]) == v.m)
        assert fairproof.verify(takes_all, agents=1, goods=3, examples=2).verdict is Verdict.HOLDS


def verdict_on(claim, goods=2, **keywords):
    with defining():
        return fairproof.verify(
            fairproof.lemma("mine", **keywords)(claim), agents=2, goods=goods, examples=2
        ).verdict


@pytest.mark.parametrize("join", [fairproof.some, lambda each: fairproof.every(not x for x in each)])
def test_joining_never_stops_early(join):
    def algorithm(v, alpha, start, choose):
        taken = []
        join(taken.append(g) or v[0]({0}) > 0 for g in v.goods)
        return taken, []

    assert verdict_on(lambda v, a, X, A: len(A[0]) == v.m, algorithm=algorithm) is Verdict.HOLDS


@pytest.mark.parametrize(
    "score", [lambda g, x: x if g else -math.inf, lambda g, x: (g > 0, x), lambda g, x: g > 0 and x >= 0]
)
def test_best_takes_any_score_that_python_can_compare(score):
    def algorithm(v, alpha, start, choose):
        return [choose.best((g, score(g, v[0]({g}))) for g in v.goods)], []

    assert verdict_on(lambda v, a, X, A: 0 not in A[0], 3, algorithm=algorithm) is Verdict.HOLDS
    assert verdict_on(lambda v, a, X, A: 1 in A[0], 3, algorithm=algorithm) is Verdict.REFUTED


def test_phi_may_be_a_factor_at_any_alpha():
    def is_(name):
        return lambda v, alpha, start, *_: fairproof.satisfies(v, start, name)

    for premise, verdict in [("complete,efx", Verdict.HOLDS), ("complete,efx:3/5", Verdict.REFUTED)]:
        assert verdict_on(is_("efx:phi-1"), 3, start="any", premise=is_(premise)) is verdict


def test_a_loop_that_goes_on_at_a_tie_is_named():
    def algorithm(v, alpha, start, choose):
        while 0 < 10007 * v[0]({0}) == 9973 * v[0]({1}):
            pass
        return start

    with pytest.raises(InputError, match=r"line \d+: the algorithm algorithm: it has not ended after 5,000"):
        verdict_on(lambda *_: True, algorithm=algorithm)


def test_a_result_with_more_than_bundles_is_named():
    with pytest.raises(InputError, match="expected a list of disjoint bundles"):
        verdict_on(lambda *_: True, algorithm=lambda *_: ([set(), set()], 3))


def test_seeded_runs_suit_the_premise_and_the_properties():
    def are_identical(v, alpha, start):
        return fairproof.every(v[i]({g}) == v[0]({g}) for i in v.agents for g in v.goods)

    def is_efficient(v, alpha, start, result):
        return fairproof.satisfies(v, result, "po")

    with defining():
        mine = fairproof.lemma("mine", premise=are_identical, start="complete", size=(2, 2))(is_efficient)
        (result,) = fairproof.verify(mine, examples=20).results
    assert result.verdict is Verdict.HOLDS and 12 <= result.tests.agents * result.tests.goods <= 18


@pytest.mark.parametrize(
    "action",
    [
        lambda turn, choose: choose.any(range(2 + turn)),
        lambda turn, choose: choose.find(range(3), lambda k: k != turn),
        lambda turn, choose: turn or choose.any(range(2)),
    ],
)
def test_paths_are_not_left_out_when_a_run_does_not_repeat_itself(action):
    def refine(_, truth):
        return [None] * truth

    assert len(list(outcomes(lambda choose: action(0, choose), None, refine))) == 2
    turns = count()
    with pytest.raises(InputError, match="does not repeat its own steps"):
        list(outcomes(lambda choose: action(next(turns), choose), None, refine))


def test_a_definition_may_change_a_set_in_place():
    def others(v, A):
        pools = [set() for _ in v.agents]
        for i, pool in enumerate(pools):
            pool |= A[1 - i]
        yield from ((v[i](A[i]), v[i](pools[i])) for i in v.agents)

    with defining():
        fairproof.fairness("others")(others)
        found = fairproof.search(assume="complete,ef1", conclude="others", instance=[[1, 1, 1], [1, 1, 1]])
        assert found.verdict is Verdict.REFUTED


def test_a_definition_cannot_count_conditions():
    with defining():
        fairproof.fairness("calm")(lambda v, A: [(0, [v[0](A[1]) > v[0](A[0])].count(True))])
        with pytest.raises(InputError, match="the definition of calm"):
            fairproof.certify([[1], [1]], [[], [0]], "calm")


def test_paths_that_no_values_take_raise_no_alarm():
    def has_a_favourite(v, alpha, start):
        return next(g for g in v.goods if all(v[0]({g}) >= v[0]({h}) for h in v.goods)) >= 0

    def algorithm(v, alpha, start, choose):
        bundles = {True: [], False: []}
        for g in v.goods:
            owner = 0
            while v[1 - owner]({g}) > v[owner]({g}):
                owner = 1 - owner
            bundles[v[owner]({g}) == v[0]({g})].append(g)
        if (welfare := v[0](bundles[True]) + v[1](bundles[False])) < v[0](v.goods):
            raise AssertionError(f"the welfare is only {welfare}")
        return list(bundles.values())

    keywords = {"algorithm": algorithm, "premise": lambda v, *more: v.m < 1 or has_a_favourite(v, *more)}
    assert (
        verdict_on(lambda v, a, X, A: fairproof.satisfies(v, A, "complete"), 3, **keywords) is Verdict.HOLDS
    )


def test_a_verdict_says_that_maxima_are_taken_complete():
    with defining():
        mine = fairproof.lemma("mine", start="mnw+")(lambda v, a, X, A: fairproof.satisfies(v, X, "complete"))
        found = fairproof.verify(mine, agents=2, goods=2, examples=2)
        assert "mine¶" in str(found) and "leave no good over" in fairproof.report(found)


def test_a_few_runs_come_before_a_proof():
    def is_slow_to_refute(v, alpha, start, result):
        ranked = sorted(v[i](S) for i in v.agents for S in combinations(v.goods, 3))
        return ranked[0] == ranked[1]

    with defining():
        (result,) = fairproof.verify(fairproof.lemma("mine", size=(2, 6))(is_slow_to_refute)).results
    assert (result.verdict, result.scope.agents, result.scope.goods) == (Verdict.REFUTED, 2, 6)


def test_those_runs_leave_an_endless_loop_to_the_proof():
    def algorithm(v, alpha, start, choose):
        x, y = v[0]({0}), v[0]({1})
        while x >= y:
            pass
        return start

    with pytest.raises(InputError, match="it has not ended after 5,000"):
        verdict_on(lambda *_: True, algorithm=algorithm)


def test_an_endless_loop_on_numbers_is_named(monkeypatch):
    def claim(v, alpha, start, result):
        while v[0]({0}) >= 0:
            pass

    monkeypatch.setattr("fairproof.statements.users._MOST_QUERIES", 100)
    with pytest.raises(InputError, match=r"it has not ended after asking for 100 values.*with values"):
        verdict_on(claim)


def test_a_counterexample_is_not_shrunk_to_where_the_code_fails():
    with defining():
        mine = fairproof.lemma("mine")(lambda v, *_: v[7]({1}) < 0 if v.m > 4 else True)
        assert fairproof.verify(mine, examples=2).verdict is Verdict.REFUTED


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (lambda v, *_: fairproof.least(v[0]({g}) for g in v.goods) != 0, "use min and max"),
        (lambda v, *_: v[0].share(v.goods, v.agents) >= 0, "or use satisfies"),
        (lambda v, *_: {True: v[0]({0}) < 0}, "found a dict"),
        (lambda v, *_: v[0](1) >= 0, r"write v\[i\]\(\{1\}\)"),
    ],
)
def test_a_slip_in_a_lemma_gets_its_advice(claim, words):
    with pytest.raises(InputError, match=words) as raised:
        verdict_on(claim)
    assert "premise" not in str(raised.value)


@pytest.mark.parametrize("join", [lambda x, y: x & y, lambda x, y: fairproof.every([x, y])])
def test_a_definition_is_told_how_to_join_conditions(join):
    with defining():
        fairproof.fairness("both")(lambda v, A: [(0, v[0](A[1]), join(v[0](A[0]) > 0, v[1](A[1]) > 0))])
        with pytest.raises(InputError, match="a definition cannot join conditions"):
            fairproof.certify([[1], [1]], [[], [0]], "both")


def test_a_best_factor_of_0_is_called_no_guarantee():
    assert "0 is no guarantee" in str(
        fairproof.search(assume="complete", conclude="ef:best", agents=2, goods=2)
    )


@pytest.mark.parametrize("algorithm", [None, lambda v, *_: [v.goods, []]])
def test_a_refutation_names_the_condition(algorithm):
    def parts(v):
        yield v[0]({0}) >= 0
        yield not 0 < 10007 * v[0]({0}) == 9973 * v[0]({1})

    def claim(v, alpha, start, result):
        yield bool(result[0]) == bool(algorithm)
        yield from parts(v)

    with defining():
        found = fairproof.verify(fairproof.lemma("mine", algorithm=algorithm)(claim), agents=2, goods=2)
    assert f"yielded in test_users_runs.py, line {parts.__code__.co_firstlineno + 2}" in str(found)


@pytest.mark.parametrize(("start", "share", "marks"), [("empty", 1, "∅"), ("any", 1, ""), ("any", 3, "°")])
def test_a_verdict_marks_an_empty_start_and_a_premise_for_zeros(start, share, marks):
    def has_small_goods(v, alpha, X):
        return fairproof.every(share * v[i]({g}) <= v[i](v.goods) for i in v.agents for g in v.goods)

    with defining():
        mine = fairproof.lemma("mine", start=start, premise=has_small_goods)(lambda *_: True)
        assert f"holds  mine{marks} " in str(fairproof.verify(mine, agents=2, goods=2, examples=2))


def test_a_definition_may_start_greatest_from_a_fraction_of_zero():
    def best_good(v, A):
        yield v[0](A[0]), fairproof.greatest([Fraction(0), *(v[0]({g}) for g in A[1])])

    with defining():
        fairproof.fairness("mine")(best_good)
        assert [bool(fairproof.certify([[1], [1]], A, "mine")) for A in ([[0], []], [[], [0]])] == [
            True,
            False,
        ]
        assert verdict_on(lambda v, a, X, A: fairproof.satisfies(v, A, "mine")) is Verdict.HOLDS
