"""Conclusions on single runs, counterexamples, and proof that each part can fail."""

import random
from copy import deepcopy

import pytest

from checkers import DEFAULT_WORK_LIMIT
from checkers.certificate import Certificate
from checkers.replay import additive, completion, subadditive
from checkers.statements.scene import Scene
from checkers.statements.table import STATEMENTS
from checkers.work import Work

from .building import accepted, certificate, fails_here, random_run, rejected, stage, true_here

ZERO_WELFARE = certificate(
    [[1, 1], [0, 0]],
    alpha="3/4",
    start=[[], [0, 1]],
    allocation=[[], [1]],
    run=[stage(1, ("take", 0, 1, 0), ("keep", 1), ("keep", 0))],
)
TIGHT = [["5/2", "5/2", 1, 0, 0], ["5/2", "5/2", 0, 1, 0], ["5/2", "5/2", 0, 0, 1]]


def claiming(document, *claims, **fields):
    return deepcopy(document) | {"claims": list(claims)} | fields


def test_zero_welfare_refutes_separation_as_printed_only():
    name = "additive-separation"
    assert "Counterexample" in accepted(claiming(ZERO_WELFARE, fails_here(name, "separated")))
    rejected(claiming(ZERO_WELFARE, fails_here(name, "separated", "corrected")), "too few agents")
    rejected(claiming(ZERO_WELFARE, true_here(name)), "part separated")
    rejected(claiming(ZERO_WELFARE, fails_here("additive-bound", "bound")), "no counterexample")


def test_a_counterexample_needs_its_premises():
    claim = fails_here("additive-separation", "separated")
    rejected(claiming(ZERO_WELFARE, claim, instance=[[1, 1], [0, 1]]), "Nash welfare is too low")
    rejected(claiming(ZERO_WELFARE, claim, instance=[[1, 1, 0], [0, 0, 0]]), "unallocated")
    longer = [*ZERO_WELFARE["run"], stage(6, ("rotate", [0, 1]))]
    rejected(claiming(ZERO_WELFARE, claim, run=longer), "does not envy")
    longer[1] = stage(6, ("give", 0, 0))
    rejected(claiming(ZERO_WELFARE, claim, run=longer, allocation=[[0], [1]]), "exactly the algorithms")
    table = [{"table": [0, 1, 1, 3]}, [0, 0]]
    rejected(certificate(table, fails_here("mnw-ef1", "ef1"), start=[[], [0, 1]]), "not additive")


def test_a_stage_is_judged_on_its_own_input_and_output():
    run = [*ZERO_WELFARE["run"], stage(6, ("give", 0, 0))]
    document = claiming(ZERO_WELFARE, true_here("make-complete", gamma="1"), run=run, allocation=[[0], [1]])
    assert "this one run only" in accepted(document)
    assert "not with the optimum" in accepted(claiming(document, true_here("additive-partial")))
    rejected(claiming(document, true_here("additive-separation")), "part separated")
    rejected(claiming(document, true_here("singleton-swaps")), "does not contain")


@pytest.mark.parametrize(("alpha", "outside"), [("1/2", False), ("0.501", True)])
def test_alpha_outside_the_range_is_labelled(alpha, outside):
    run = [stage(2, ("1", 0))]
    document = certificate([[1]], alpha=alpha, start=[[0]], allocation=[[0]], run=run)
    sentence = accepted(claiming(document, fails_here("subadditive-steps", "potential")))
    assert ("not contradicted" in sentence) == outside != ("Counterexample" in sentence)
    rejected(
        claiming(document, fails_here("subadditive-steps", "potential", "corrected")), "no counterexample"
    )


@pytest.mark.parametrize(
    ("name", "part", "values", "start", "run", "end"),
    [
        ("mnw-facts", "ii", [[9, 4, 4], [0, 1, 1]], [[0], [1, 2]], None, None),
        (
            "shares",
            "gmms",
            [[0, 2, 20, 9], [5, 2, 9, 3]],
            [[2, 3], [0, 1]],
            [stage(1, ("keep", 0), ("keep", 1)), stage(6)],
            None,
        ),
        (
            "poly-improvement",
            "gain",
            [[9, 5], [9, 3], [5, 9]],
            [[], [], [0, 1]],
            [stage(4, ("keep", 2), ("improve", 1, 2, 1))],
            [[], [0], [1]],
        ),
        (
            "poly-rounds",
            "growth",
            [[9, 5], [9, 3], [5, 9]],
            [[], [], [0, 1]],
            [stage(5, ("keep", 2), ("improve", 1, 2, 1))],
            [[], [0], [1]],
        ),
    ],
)
def test_errata(name, part, values, start, run, end):
    document = certificate(
        values, alpha="1/3", start=start, allocation=end or start, **({"run": run} if run else {})
    )
    accepted(claiming(document, fails_here(name, part)))
    reason = "premise" if name.startswith("poly") else "no counterexample"
    rejected(claiming(document, fails_here(name, part, "corrected")), reason)


def test_make_complete_needs_separation():
    run = [stage(6, ("give", 0, 2))]
    document = certificate(
        [[1, 1, 0], [1, 1, 9]], alpha="1", start=[[0], [1]], allocation=[[0, 2], [1]], run=run
    )
    rejected(claiming(document, true_here("make-complete", gamma="1")), "part efx")
    rejected(claiming(document, fails_here("make-complete", "efx", gamma="1")), "worth too much")
    rejected(claiming(document, true_here("make-complete")), "lacks the field 'gamma'", 2)


def test_the_impossibility_families():
    document = certificate(TIGHT, true_here("tightness"), alpha="1/2", start=[[0], [1], [4]])
    accepted(document)
    rejected(document | {"alpha": "2/5"}, "not above 1/alpha")
    rejected(document | {"instance": [*TIGHT[:2], TIGHT[1]]}, "not the family's")
    sizes = [{"by_size": [0, 1, 1, 4, 16, 16]}] * 2
    document = certificate(sizes, true_here("monotone-impossibility"), alpha="1/2", start=[[0, 1, 2, 3], [4]])
    accepted(document)
    rejected(document | {"alpha": "0.49"}, "below 2")
    rejected(claiming(document, fails_here("monotone-impossibility", "fair")), "no counterexample")


def test_statements_without_a_run():
    question = {"agent": 0, "goods": [0, 1, 2], "parts": 2}
    accepted(certificate([[3, 2, 2]], true_here("share-facts", **question)))
    rejected(
        certificate([{"budget": 3, "values": [3, 2, 2]}], true_here("share-facts", **question)), "part ii"
    )
    document = certificate(
        [[4, 1, 1], [1, 1, 1]], true_here("leftover-ratio"), alpha="1/2", start=[[0], [1, 2]]
    )
    accepted(document | {"allocation": [[0], [1]]})
    rejected(document | {"allocation": [[1], [0]]}, "not inside the start")


@pytest.mark.parametrize("algorithms", sorted({s.algorithms for s in STATEMENTS.values()} - {(), (6,), (7,)}))
def test_corrected_statements_hold_on_runs_from_an_optimum(algorithms):
    values, start = [[5, 5, 1, 0, 0], [5, 5, 0, 1, 0], [5, 5, 0, 0, 1]], [[0, 2], [1, 3], [4]]
    claims = [true_here(name) for name, s in STATEMENTS.items() if s.algorithms == algorithms]
    for seed, alpha in enumerate(["0", "1/3", "1/2"]):
        accepted(
            certificate(values, *claims, **random_run(random.Random(seed), values, alpha, start, algorithms))
        )


def nonsense(rng, algorithms):
    """An instance, with stages made of random states that no algorithm would produce."""
    n, m = rng.choice([2, 3]), rng.choice([1, 4, 5])

    def goods():
        return frozenset(g for g in range(m) if rng.random() < 0.4)

    def bundles():
        return tuple(goods() for _ in range(n))

    def make(algorithm):
        ends, length = (algorithm, bundles(), bundles()), rng.choice([2, 2, 300])
        if algorithm == 2:
            held = [tuple(rng.choice([None, 0, 1, goods()]) for _ in range(n)) for _ in range(3)]
            states = [subadditive.State(bundles(), bundles(), M) for M in held]
            move = subadditive.Move("2.2", 0, rng.randrange(n), goods(), goods())
            return subadditive.SplitRun(*ends, states * length, [move] * length)
        if algorithm == 6:
            return completion.CycleRun(*ends, [bundles()])
        if algorithm == 7:
            return completion.SwapRun(*ends, [0] * length)
        state = additive.State(bundles(), tuple(rng.choice([None, *range(n)]) for _ in range(n)))
        call = additive.MatchingRun(*ends, [state] * length, {0: 1}, rng.random() < 0.5)
        return additive.RepeatedRun(*ends, [call] * length) if algorithm == 5 else call

    values = [[rng.choice([0, 1, 2, 9]) for _ in range(m)] for _ in range(n)]
    return certificate(values, alpha="1/2"), [make(algorithm) for algorithm in algorithms]


PARTS = [(name, part) for name, s in STATEMENTS.items() if s.algorithms for part in s.parts]
PARTS.remove(("additive-matching", "ii"))  # A matching is stored as indices, so it names nothing but a Z.


@pytest.mark.parametrize(("name", "part"), PARTS)
def test_every_part_can_fail(name, part):
    rng, statement = random.Random(0), STATEMENTS[name]
    for _ in range(500):
        document, stages = nonsense(rng, statement.algorithms)
        scene = Scene(
            Certificate(document, Work(DEFAULT_WORK_LIMIT)), {"form": "printed", "gamma": "1"}, stages
        )
        if any(statement.parts[part](scene)):
            return
    pytest.fail("no nonsense broke this part")


SIZES = {"by_size": [0, 1, 1, 4, 16, 16]}


@pytest.mark.parametrize(
    ("name", "values", "reason"),
    [
        ("tightness", [[2, 1, 0], [2, 0, 1]], "not above 1/alpha"),
        ("tightness", [[3, 1, 0, 0], [3, 0, 1, 0]], "2n - 1 goods"),
        ("tightness", [{"budget": 3, "values": [3, 1, 0]}, [3, 0, 1]], "not additive"),
        ("monotone-impossibility", [SIZES] * 3, "two by_size agents"),
        ("monotone-impossibility", [SIZES, [1] * 5], "two by_size agents"),
        ("monotone-impossibility", [SIZES, {"by_size": [0, 2, 2, 4, 16, 16]}], "the values are not"),
    ],
)
def test_an_instance_outside_the_family_shows_nothing(name, values, reason):
    for claim in true_here(name), fails_here(name, "attained"):
        rejected(certificate(values, claim, alpha="1/2", start=[]), reason)


def test_the_smallest_cases():
    accepted(certificate([[1]], true_here("tightness"), alpha="1/2", start=[[0]]))
    accepted(certificate([[1]], true_here("share-facts", agent=0, goods=[0], parts=1)))
    rejected(certificate([[1]], true_here("share-facts", agent=0, goods=[0], parts=0)), "at least 1", 2)


def test_a_counterexample_has_a_run_just_if_its_statement_has():
    rejected(claiming(ZERO_WELFARE, fails_here("mnw-ef1", "ef1")), "exactly the algorithms []")
    rejected(certificate([[1]], fails_here("additive-bound", "bound"), alpha="1"), "lacks the field 'run'", 2)
