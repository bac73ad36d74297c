"""Legal runs that reach every case, each surrounded by forgeries."""

from copy import deepcopy

import pytest

from checkers import check

from .building import accepted, certificate, has, rejected, stage, step, true_here


def run(values, alpha, start, end, algorithm, *steps):
    return certificate(
        values, {"claim": "run"}, alpha=alpha, start=start, allocation=end, run=[stage(algorithm, *steps)]
    )


def late_case(case, first_row, end, *tail):
    values = [[*first_row, 0, 0], [0, 0, 0, 10, 1, 0], [4, 0, 4, 0, 0, 3]]
    head = [
        ("2.2", 1, 0, 0),
        ("1", 0),
        ("2.2", 1, 0, 1),
        ("1", 0),
        ("1", 2),
        (case, 1, 0, 2, [0, 2], 2),
        ("1", 0),
    ]
    return run(values, "1/2", [[0, 1, 2, 3], [4], [5]], end, 2, *head, *tail)


# fmt: off
RUNS = {
    "1": run([[2, 0], [0, 1]], "1/2", [[0, 1], []], [[1], []], 1,
             ("keep", 0), ("take", 1, 0, 0), ("keep", 0), ("keep", 1)),
    "2.1": run([[1, 20], [3, 1]], "1/2", [[0, 1], []], [[1], [0]], 2, ("2.1", 1, 0, 1), ("1", 0)),
    "2.3": run([[1, 1, 1, 2], [1, 2, 1, 9]], "1/2", [[0, 1, 3], [2]], [[0, 1], [3]], 2,
               ("2.2", 1, 0, 0), ("1", 0), ("2.3", 1, 0, 1), ("1", 0)),
    "2.4": late_case("2.4", [0, 5, 5, 10], [[3], [4], [0, 2]], ("1", 1)),
    "2.5": late_case("2.5", [3, 3, 5, 9], [[0, 2], [3], [5]]),
    "2.6": late_case("2.6", [0, 6, 5, 9], [[1], [3], [0, 2]]),
    "red": run([[0, 20, 20, 0], [20, 20, 0, 2]], "1/3", [[0, 3], [1, 2]], [[2], [1]], 2,
               ("2.2", 0, 1, 2), ("1", 1), ("3", 0, 1)),
    "blue": run([[1, 3, 0, 2], [5, 0, 3, 1], [2, 5, 9, 2]], "1/3", [[0, 2, 3], [1], []], [[0], [2], []], 2,
                ("2.1", 2, 0, 0), ("1", 0), ("4", 1, 2, 3), ("1", 2)),
    "cycle": run([[1, 5, 3, 0, 0, 3], [0, 2, 1, 2, 0, 1], [2, 1, 5, 5, 1, 1]], "1/2",
                 [[0, 2, 4], [], [1, 3, 5]], [[0, 2, 4], [1], [3, 5]], 4,
                 ("keep", 2), ("keep", 0), ("take", 1, 2, 5), ("take", 2, 0, 4), ("cycle", 0, 2, 3),
                 ("improve", 1, 2, 3)),
    "free": run([[9, 0, 1], [1, 2, 5], [5, 5, 1]], "1", [[0, 1], [], [2]], [[0], [1], [2]], 4,
                ("free", 2, 0, 1), ("improve", 1, 0, 0)),
    "5": run([[2, 20], [5, 2]], "phi-1", [[0, 1], []], [[1], [0]], 5, ("keep", 0), ("improve", 1, 0, 1)),
    "6": run([[0, 5, 9, 5], [2, 3, 1, 3]], "1/2", [[0, 1], [2]], [[2], [0, 1, 3]], 6,
             ("rotate", [1, 0]), ("give", 1, 3)),
    "7": run([[2, 9, 5], [0, 20, 1]], "1/3", [[0, 1], []], [[0, 1], [2]], 7, ("swap", 1, 2)),
}
# fmt: on
SAME_FIELDS = {
    2: [["2.1", "2.2", "2.3", "4"], ["2.4", "2.5", "2.6"]],
    4: [["free", "cycle", "take", "improve"]],
    5: [["free", "cycle", "take", "improve"]],
}


def with_step(name, position, forged):
    document = deepcopy(RUNS[name])
    document["run"][0]["steps"][position] = forged
    return document


@pytest.mark.parametrize("name", RUNS)
def test_a_run_must_be_whole_and_end_in_the_allocation(name):
    document = deepcopy(RUNS[name])
    assert "is legal" in accepted(document)
    rejected(document | {"allocation": document["start"]}, "does not end in the allocation")
    steps = document["run"][0]["steps"]
    steps.append(steps[-1])
    rejected(document, "already allocated" if name == "7" else "more steps follow")
    del steps[-2:]
    rejected(document, "unfinished")


@pytest.mark.parametrize("name", RUNS)
def test_no_other_case_fits_a_step(name):
    (recorded,) = RUNS[name]["run"]
    for position, original in enumerate(recorded["steps"]):
        for group in SAME_FIELDS.get(recorded["algorithm"], []):
            for case in set(group) - {original["case"]} if original["case"] in group else []:
                report = check(with_step(name, position, original | {"case": case}))
                assert report.exit_code == 1
                assert f"step {position + 1}: " in report.problems[0]
                assert "wrong case" in report.problems[0] or "4" in (case, original["case"])


@pytest.mark.parametrize(
    ("name", "position", "forged", "reason"),
    [
        ("1", 0, ("take", 0, 0, 1), "takes case keep"),
        ("1", 1, ("keep", 1), "not good enough"),
        ("1", 1, ("keep", 0), "already matched"),
        ("1", 1, ("take", 1, 0, 1), "not a maximiser"),
        ("1", 1, ("take", 1, 1, 0), "not in the bundle"),
        ("1", 1, ("take", -1, 0, 0), "unknown agent"),
        ("2.1", 0, ("1", 1), "not good enough"),
        ("2.1", 0, ("2.1", 1, 0, 0), "not a maximiser"),
        ("2.1", 0, ("3", 1, 0), "not a maximiser"),
        ("2.1", 1, ("3", 0, 0), "takes case 1"),
        ("2.1", 1, ("1", 1), "already matched"),
        ("2.6", 5, ("2.3", 1, 0, 2), "takes case 2.4, 2.5 or 2.6"),
        ("2.6", 5, ("2.6", 1, 0, 2, [0, 1, 2], 2), "not minimal"),
        ("2.6", 5, ("2.6", 1, 0, 2, [2], 2), "not in K_S"),
        ("2.6", 5, ("2.6", 1, 0, 2, [0, 2], 0), "not in K_S"),
        ("2.6", 5, ("2.6", 1, 0, 2, [0, 5], 2), "not inside R"),
        ("blue", 2, ("4", 1, 0, 0), "no blue bundle"),
        ("6", 0, ("give", 1, 3), "has a cycle"),
        ("6", 0, ("rotate", [0]), "two or more"),
        ("6", 0, ("rotate", [0, 1, 0, 1]), "none twice"),
        ("6", 1, ("rotate", [0, 1]), "does not envy"),
        ("6", 1, ("give", 1, 2), "already allocated"),
        ("7", 0, ("swap", 0, 2), "no better"),
        ("7", 0, ("swap", 1, 1), "already allocated"),
    ],
)
def test_illegal_steps(name, position, forged, reason):
    rejected(with_step(name, position, step(*forged)), reason)


def test_an_envied_agent_gets_nothing():
    accepted(run([[1, 1], [1, 1]], "1", [[0], []], [[0], [1]], 6, ("give", 1, 1)))
    rejected(run([[1, 1], [1, 1]], "1", [[0], []], [[0, 1], []], 6, ("give", 0, 1)), "envied agent")


def test_each_agent_on_a_cycle_takes_the_next_bundle():
    values, start = [[0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 0]], [[0], [1], [2]]
    accepted(run(values, "1", start, [[1, 3], [2], [0]], 6, ("rotate", [0, 1, 2]), ("give", 0, 3)))
    rejected(
        run(values, "1", start, [[2, 3], [0], [1]], 6, ("rotate", [2, 1, 0]), ("give", 0, 3)), "not envy"
    )


@pytest.mark.parametrize(("kept", "case"), [(1, "take"), ("999/1000", "improve")])
def test_the_threshold_of_algorithm_4_is_strict(kept, case):
    steps = [("keep", 0), (case, 1, 0, 1)] + ([("keep", 0), ("keep", 1)] if case == "take" else [])
    accepted(
        run([[kept, 3], [1, 0]], "1", [[0, 1], []], [[0], []] if case == "take" else [[1], [0]], 4, *steps)
    )


def test_a_run_is_replayed_even_if_no_claim_needs_it():
    rejected(with_step("1", 1, step("keep", 1)) | {"claims": [has("ef", "0")]}, "not good enough")


def test_algorithm_1_needs_rows():
    rejected(RUNS["1"] | {"instance": [{"by_size": [0, 1, 1]}, [0, 1]]}, "additive rows")


@pytest.mark.parametrize("name", ["2.1", "2.3", "2.4", "2.5", "2.6", "red", "blue"])
def test_the_lemmas_about_algorithm_2_hold_in_every_case(name):
    lemmas = ["basics", "disjoint", "chains", "steps", "efx", "welfare", "gain", "potential"]
    ids = [f"subadditive-{lemma}" for lemma in lemmas] + ["new-bundles", "remove-one", "white-decreases"]
    accepted(RUNS[name] | {"claims": list(map(true_here, ids))})


def test_the_potential_of_algorithm_4_counts_cycles():
    accepted(RUNS["cycle"] | {"claims": [true_here("poly-steps")]})


@pytest.mark.parametrize("algorithm", [4, 5])
def test_algorithms_4_and_5_need_rows_and_alpha(algorithm):
    document = run([{"by_size": [0, 1]}], "1", [[0]], [[0]], algorithm)
    rejected(document, "additive rows")
    del document["alpha"]
    rejected(document, "needs the field 'alpha'", 2)


@pytest.mark.parametrize(("agent", "end"), [(0, [[1, 2], [0]]), (1, [[1], [0, 2]])])
def test_a_tie_ends_envy(agent, end):
    accepted(run([[1] * 3] * 2, "1", [[], [0]], end, 6, ("give", 0, 1), ("give", agent, 2)))


def test_a_tie_allows_no_swap():
    rejected(run([[1, 1]], "1", [[0]], [[1]], 7, ("swap", 0, 1)), "no better")


def test_ties_in_algorithm_3():
    def with_row(i, row):
        document = deepcopy(RUNS["2.6"])
        document["instance"][i] = row
        return document

    accepted(RUNS["2.1"] | {"instance": [[2, 1], [3, 1]]})  # The good is just large enough.
    rejected(with_row(2, [3, 0, 3, 0, 0, 3]), "wrong case")  # R is just not envied.
    accepted(with_row(2, [6, 0, 6, 0, 0, 3]))  # S less a good is just not envied.
    accepted(with_row(1, [3, 3, 3, 10, 1, 0]))  # Only those who hold their own bundle count.
