"""`no-allocation` and `implication`. tests/searching compares them with a plain loop on random instances."""

import pytest

from checkers.absence import candidates
from checkers.certificate import Certificate
from checkers.work import Work
from tests.checkers.building import accepted, certificate, rejected

ROWS = [[2, 1, 0], [2, 0, 1]]


def listed(text):
    return [dict(zip(("claim", "factor"), word.split(":"), strict=False)) for word in text.split()]


def none_is(text, rows=ROWS):
    return certificate(rows, {"claim": "no-allocation", "properties": listed(text)})


def implies(assume, conclude):
    return certificate(ROWS, {"claim": "implication", "assume": listed(assume), "conclude": listed(conclude)})


def test_absence_and_its_near_misses():
    assert accepted(none_is("efx po")) == "No allocation, complete or partial, is efx with factor 1 and po."
    rejected(none_is("efx+ po"), "is efx+ with factor 1 and po, against the claim")
    rejected(none_is("efx:1/2 po"), "against the claim")


def test_partial_allocations_count():
    accepted(none_is("complete ef", [[1], [1]]))
    rejected(none_is("ef", [[1], [1]]), "the allocation [[], []] is ef")


def test_a_factor_above_one_is_not_held_against_the_own_bundle():
    rejected(none_is("complete ef:2", [[2, 1], [1, 2]]), "the allocation [[0], [1]]")
    accepted(none_is("complete ef:21/10", [[2, 1], [1, 2]]))


def test_implications():
    assert "vacuous" not in accepted(implies("mnw", "ef1 po"))
    assert "vacuous" in accepted(implies("efx po", "ef"))
    rejected(implies("mnw", "ef1 efx"), "meets the assumptions but not the conclusions")


@pytest.mark.parametrize(
    ("document", "reason"),
    [
        (none_is(""), "must name a property"),
        (implies("ef", ""), "conclude must name a property"),
        (none_is("efx efx:1/2"), "listed twice"),
        (none_is("po:1"), "unknown field 'factor'"),
        (none_is("class"), "unknown property"),
        (none_is("efx:-1"), "must not be negative"),
        (
            certificate(ROWS, {"claim": "no-allocation", "properties": [{"claim": "po", "holds": False}]}),
            "holds",
        ),
    ],
)
def test_malformed(document, reason):
    rejected(document, reason, 2)


@pytest.mark.parametrize("goods", [11, 5000])
def test_the_work_limit_gives_no_verdict(goods):
    rejected(none_is("complete ef", [[1] * goods] * 3), "work limit", 3, work_limit=200_000)


@pytest.mark.parametrize("name", ["prop", "mms", "pmms", "gmms"])
def test_cutting_branches_keeps_an_allocation_that_just_gives_each_her_share(name):
    rows = [[2, 1, 1], [2, 1, 1]]
    rejected(none_is(f"complete {name}", rows), "against the claim")
    accepted(none_is(f"complete {name}:1.01", rows))


def test_an_agent_yet_to_choose_need_not_share_with_all_that_is_left():
    document = Certificate({"instance": [[1, 0], [10, 1]]}, Work(10**6))
    assert ({0}, set()) in candidates(document, {"pmms": 3})


def test_one_allocation_is_enough_against_vacuity():
    assert "vacuous" not in accepted(implies("ef1 prop1", "prop1"))
    assert "vacuous" not in accepted(implies("mnw+", "po") | {"instance": [[1, 0], [0, 1]]})
