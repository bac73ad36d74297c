"""Version 2: chores and weights. Its format, refusals and sentences, and the reach of the searches."""

import random
from fractions import Fraction

import pytest

from checkers import check
from checkers.claims import CLAIMS
from checkers.interface import Viewer

from .building import FORMAT, accepted, certificate, has, rejected, stage, version_2
from .definitions import Definitions
from .test_table import best

ROWS, SPLIT = [[1, 2, 3], [3, 2, 1]], [[2], [0, 1]]
CHORES, WEIGHTED = {"costs": ROWS}, {"valuations": ROWS, "weights": [3, 1]}
OF_THE_PAPER = ["run", "statement", "proof", "nash-optimum", "start-ratio", "optimal-start"]
ONLY_FOR_GOODS_AND_EQUALS = ["mnw", "mnw+", "separated"]
SEARCHED = ["eef", "eef1", "eefx", "eefx+", "mefs", "m1s", "mxs", "mxs+", "mms", "pmms", "gmms"]


def about(instance, *claims, allocation=SPLIT, **fields):
    return version_2(instance, *claims, allocation=allocation, **fields)


def none_is(*names):
    return {"claim": "no-allocation", "properties": [{"claim": name} for name in names]}


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (ROWS, "version 2 must be an object"),
        ({"valuations": ROWS}, "lacks the field 'weights'"),
        ({"weights": [1, 2]}, "lacks the field 'valuations'"),
        (CHORES | {"valuations": ROWS}, "unknown field 'valuations'"),
        (CHORES | {"entitlements": [1, 2]}, "unknown field 'entitlements'"),
        (CHORES | {"weights": [1]}, "the weights: there must be one positive weight for each"),
        (CHORES | {"weights": [1, 0]}, "the weights: there must be one positive weight for each"),
        (CHORES | {"weights": [1, -1]}, "the weights: a value is negative"),
        (CHORES | {"weights": [1, 0.5]}, "exact number"),
        (CHORES | {"weights": {"Ann": 1, "Bob": 2}}, "must be a list"),
        ({"costs": [[1, 2, -3], [3, 2, 1]]}, "negative"),
        ({"costs": [{"by_size": [0, 2, 1, 3]}] * 2}, "not monotone"),
    ],
)
def test_malformed_instances(instance, reason):
    rejected(about(instance, has("ef")), reason, 2)


def test_version_1_has_agents_of_any_name():
    named = {"costs": [2, 1], "weights": [1, 2]}
    assert "chores" not in accepted(
        certificate(named, has("ef", "2"), allocation={"costs": [0], "weights": [1]})
    )
    rejected(certificate(CHORES, has("ef"), allocation=[]), "exact number", 2)


def test_costs_take_each_shape_of_rows():
    named = {"costs": {"Ann": {"mop": 1, "cook": 3}, "Bob": {"mop": 2}}}
    accepted(about(named, has("ef"), allocation={"Ann": ["mop"], "Bob": ["cook"]}))
    rejected(about(named, has("ef"), allocation={"Ann": ["mop", "dust"]}), "unknown chore: 'dust'")


@pytest.mark.parametrize(("instance", "setting"), [(CHORES, "chores"), (WEIGHTED, "unequal weights")])
def test_what_the_paper_does_not_cover_is_refused(instance, setting):
    undefined = ONLY_FOR_GOODS_AND_EQUALS + ["charity"] * (setting == "chores")
    for kind in CLAIMS:
        problems = " ".join(check(about(instance, {"claim": kind})).problems)
        assert (f"{kind} is not defined for {setting}" in problems) == (kind in undefined + OF_THE_PAPER)
    witness = {"witness": {"agent": 0, "group": [0, 1], "partition": [[0, 1], [2]]}}
    for claim in (
        *(has(name) for name in undefined),
        *(none_is(name) for name in undefined),
        {"claim": "implication", "assume": [{"claim": "ef"}], "conclude": [{"claim": "mnw"}]},
        best("separated", 0),
        has("mms", "2", False) | witness,
        best("mms", 1) | witness,
    ):
        rejected(about(instance, claim), f"is not defined for {setting}", 2)
    rejected(about(instance, has("ef"), start=SPLIT, run=[stage(6)]), "a run is not defined", 2)


def test_equal_weights_are_no_weights():
    assert "weights" not in accepted(about(WEIGHTED | {"weights": ["1/2", "0.5"]}, has("mnw"), has("ef")))


def test_chores_must_all_be_allocated_and_factors_start_at_1():
    rejected(about(CHORES, has("ef1"), allocation=[[0], [2]]), "every chore must be allocated (chore 1)")
    rejected(about(CHORES, has("ef", "0.99", False)), "at least 1", 2)
    below = {"claim": "no-allocation", "properties": [{"claim": "ef", "factor": 0}]}
    rejected(about(CHORES, below), "at least 1", 2)
    rejected(about(WEIGHTED, best("ef", None)), "exact number", 2)


def test_evidence_for_pareto_optimality():
    def shown(rival):
        return about(CHORES, {"claim": "po", "holds": False, "witness": {"allocation": rival}})

    assert "a cost can fall" in accepted(shown([[0], [1, 2]]))
    rejected(shown([[0], [2]]), "every chore must be allocated")
    rejected(shown([[0, 1, 2], []]), "worse off")
    rejected(shown(SPLIT), "nobody better off")
    weighted_sum = {"claim": "po", "holds": True, "weights": [1, 1]}
    accepted(about(WEIGHTED, weighted_sum))
    rejected(about(CHORES, weighted_sum), "not defined for chores", 2)


def test_sentences_name_the_setting():
    first = [{"times": 1, "values": [[0, [0]]]}]
    claims = [
        has("ef", "1", False),
        best("ef", "5"),
        {"claim": "class", "class": "additive"},
        {"claim": "inequality", "left": [], "relation": "<", "right": first},
    ]
    assert check(about(CHORES, *claims)).established == [
        "The allocation is not ef with factor 1 for chores: "
        "a cost is too high (agent 1, rival 0, cost 5, against 1, factor 1).",
        "The least factor from 1 with which the allocation is ef for chores is 5.",
        "Every cost function is additive.",
        "0 < (1) * c0[0], in numbers 0 < 1.",
    ]
    assert accepted(version_2({"costs": [[1], [1]], "weights": [1, 2]}, none_is("ef"))) == (
        "No complete allocation is ef with factor 1 for chores and unequal weights."
    )
    assert accepted(about(WEIGHTED, has("ef", "1", False))) == (
        "The allocation is not ef with factor 1 for unequal weights: "
        "too much envy (agent 0, rival 1, own 3, against 9, factor 1)."
    )


def test_a_viewer_does_not_take_a_low_cost_for_envy():
    assert Viewer(certificate(ROWS, allocation=[[0], [1, 2]])).envy("ef", 1)
    assert Viewer(about(CHORES, allocation=[[0], [1, 2]])).envy("ef", 1) is None


def test_a_viewer_shows_the_worst_good_left_and_no_tie():
    viewer = Viewer(certificate([[10, 0, 15], [0, 1, 3]], allocation=[[0], [1]]))
    assert viewer.envy("separated", 1) == ("1", "1", "3", {"agent": 1, "good": 2})
    assert (viewer.envy("separated", 3), viewer.weights) == (None, ())


def test_a_viewer_adds_a_good_that_is_given_to_the_bundle():
    run = [stage(6, ("give", 0, 2))]
    (replayed,) = Viewer(certificate(ROWS, start=[[1], [0]], run=run, allocation=[[1, 2], [0]])).run()
    assert [*replayed.states] == [({1, 2}, {0})]


def test_an_irrational_factor_for_chores():
    for cost, holds in ("1.618", True), ("1.619", False):
        costs = {"costs": [[cost, 1], [1, 1]]}
        accepted(about(costs, has("mms"), has("eef", "1/2+1/2*sqrt(5)", holds), allocation=[[0], [1]]))


@pytest.mark.parametrize("seed", range(40))
def test_gmms_when_nobody_has_two_goods(seed):
    rng, n = random.Random(seed), 4
    rows = [[rng.randint(0, 9) for _ in range(n)] for _ in range(n)]
    weights = [rng.randint(1, 6 if seed % 4 else 1) for _ in range(n)]
    A = tuple(frozenset([i] if rng.random() < 0.9 else []) for i in range(n))
    truth = Definitions([lambda S, row=row: sum(row[g] for g in S) for row in rows], n, weights=weights)
    claim = best("gmms", truth.best_factor("gmms", A))
    accepted(about({"valuations": rows, "weights": weights}, claim, allocation=[*map(sorted, A)]))


def test_a_weighted_share_may_need_a_chain_of_three():
    instance = {"valuations": [[2, 4, 3], [0] * 3, [0] * 3], "weights": [4, 3, 2]}
    claims = best("pmms", "2/3"), best("gmms", "1/2")
    accepted(about(instance, *claims, allocation=[[0], [1], [2]]))


@pytest.mark.parametrize("weights", [[1] * 60, [*range(1, 61)]])
def test_gmms_of_many_agents_with_one_good_each(weights):
    rows = [[*range(1, 61)]] * 60
    document = about(
        {"valuations": rows, "weights": weights}, has("gmms"), allocation=[[i] for i in range(60)]
    )
    assert check(document, work_limit=5_000_000)


@pytest.mark.parametrize("key", ["valuations", "costs"])
def test_an_envy_free_allocation_needs_no_search(key):
    instance = {key: [[1] * 300] * 3, "weights": [1, 2, 3]}
    allocation = [[*range(50)], [*range(50, 150)], [*range(150, 300)]]
    assert check(about(instance, *map(has, SEARCHED), allocation=allocation), work_limit=200_000)
    allocation[0].append(allocation[2].pop())
    for name in "eef", "mefs", "mms":
        rejected(about(instance, has(name), allocation=allocation), "work limit", 3)


@pytest.mark.parametrize("key", ["valuations", "costs"])
def test_the_reach_of_the_searches(key):
    rng = random.Random(0)
    rows = [[Fraction(rng.randint(1, 99), 7) for _ in range(10)] for _ in range(4)]
    large = {key: rows, "weights": [1, 2, 3, 4]}
    for name in "eefx+", "mxs+", "gmms":
        document = about(large, has(name, "1", False), allocation=[[*range(7)], [7], [8], [9]])
        assert check(document, work_limit=5_000_000)


def test_only_version_2_needs_an_instance():
    document = version_2(None, has("ef"))
    del document["instance"]
    assert check(document).problems == ["the certificate lacks the field 'instance', which is needed here"]
    assert check(document | {"format": FORMAT}).problems[0].startswith("claim 1 (ef): the certificate lacks")


@pytest.mark.parametrize(
    ("claim", "field"),
    [(has("complete"), "factor"), (has("ef", "1", False) | {"witness": {}}, "witness")],
)
def test_a_field_that_would_be_ignored_is_refused(claim, field):
    rejected(certificate(ROWS, claim, allocation=SPLIT), f"unknown field '{field}'", 2)


def test_sentences_about_goods_and_about_chores_differ():
    claims = [
        best("ef", 1),
        {"claim": "po", "holds": False, "witness": {"allocation": [[1, 2], [0]]}},
        {"claim": "class", "class": "additive"},
        {"claim": "inequality", "left": [], "relation": "<", "right": [{"times": 1, "values": [[0, [0]]]}]},
        {"claim": "implication", "assume": [{"claim": "ef"}], "conclude": [{"claim": "ef1"}]},
    ]
    goods = certificate([[1, 2, 3], [3, 0, 1]], *claims, best("separated", 0), allocation=SPLIT)
    assert check(goods).established == [
        "The largest factor up to 1 with which the allocation is ef is 1.",
        "The allocation is not Pareto optimal: "
        "an agent can gain while nobody loses (agent 0, own 3, instead 5).",
        "Every valuation is additive.",
        "0 < (1) * v0[0], in numbers 0 < 1.",
        "In this instance, every allocation that is ef with factor 1 is ef1 with factor 1.",
        "The least factor with which the allocation is separated is 0.",
    ]
    assert check(
        about(CHORES, {"claim": "po", "holds": True}, claims[-1], allocation=[[0], [1, 2]])
    ).established == [
        "The allocation is Pareto optimal among complete allocations of the chores.",
        "In this instance, every complete allocation that is ef with factor 1 "
        "is ef1 with factor 1 for chores.",
    ]
    assert "theirs 5" in accepted(certificate(ROWS, has("ef", "1", False), allocation=[[0], [1, 2]]))


@pytest.mark.parametrize("sign", ["", "+"])
def test_a_factor_longer_than_any_value_is_read_exactly(sign):
    scale = 10**1100
    ends = ((5 * scale, scale, True), (5 * scale - 1, scale, False))
    accepted(about(CHORES, *(has("ef", f"{sign}{p}/{q}", holds) for p, q, holds in ends)))
    accepted(about(CHORES, has("ef", f"{sign}{5:01100}"), best("ef", f"{sign}{5:01100}")))
    rejected(about(CHORES, has("ef", f"-{scale}")), "must not be negative", 2)
    rejected(about(CHORES, has("ef", f"{sign}{scale}.5")), "digits or digits/digits", 2)
