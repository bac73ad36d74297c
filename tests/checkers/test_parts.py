"""Each part and premise of a statement at its boundary. No legal run breaks a lemma, so these are made up."""

from dataclasses import replace

import pytest

from checkers import DEFAULT_WORK_LIMIT
from checkers.certificate import Certificate
from checkers.replay import additive, completion, subadditive
from checkers.statements.scene import Scene
from checkers.statements.table import STATEMENTS
from checkers.work import Work

from .building import certificate


def bundles(text):
    """In "01|2|", agent 0 has goods 0 and 1, agent 1 has good 2, and agent 2 has nothing."""
    return tuple(frozenset(map(int, word)) for word in text.split("|"))


def scene(row, *stages, rival=None, alpha="1/2", form="printed", gamma="1", **allocations):
    """Two agents. The second values nothing unless `rival` says otherwise."""
    listed = {key: list(map(sorted, bundles(text))) for key, text in allocations.items()}
    document = certificate([row, rival or [0] * len(row)], alpha=alpha, **listed)
    return Scene(Certificate(document, Work(DEFAULT_WORK_LIMIT)), {"form": form, "gamma": gamma}, stages)


def matching(*Z, M=(None, None), improved=False):
    """Agent 0 was the last to touch bundle 1."""
    states = [additive.State(bundles(text), M) for text in Z]
    return additive.MatchingRun(1, states[0].Z, states[-1].Z, states, {1: 0}, improved)


def calls(count):
    return additive.RepeatedRun(5, bundles("1|0"), bundles("1|0"), [matching("1|0")] * count)


def cycles(start, output):
    return completion.CycleRun(6, bundles(start), bundles(output), [bundles(output)])


def swaps(count, output="0|"):
    return completion.SwapRun(7, bundles("0|"), bundles(output), [0] * count)


def state(Z="|", red="|", M=(None, None)):
    return subadditive.State(bundles(Z), bundles(red), M)


def split(*states, case="2.4", R="", S=""):
    move = subadditive.Move(case, 0, 0, frozenset([0]), *bundles(f"{R}|{S}"), 0)
    return subadditive.SplitRun(2, states[0].Z, states[-1].Z, list(states), [move] * (len(states) - 1))


def appears(H, **move):
    return scene([1] * 3, split(state(), state(red=f"{H}|"), **{"R": "012", "S": "01"} | move))


def removes(R):
    return scene([1] * 4, split(*[state("01|", "2|")] * 2, R=R))


def sizes(*table, **options):
    return scene({"by_size": table}, rival={"by_size": table}, **options)


def leftover(*table, allocation):
    return scene({"by_size": table}, rival=[0] * 3, alpha="1", start="01|2", allocation=allocation)


MOVED, SHRUNK = matching("0|1", M=(1, None)), matching("01|", "0|")
TOUCHED, GROWN = matching("0|12", "0|12", "0|1"), matching("0|2", "01|2", improved=True)
RED, HELD = split(state("0|", "1|")), split(state("0|1", M=(1, None)))
FALLS, UNFAIR = split(state("01|"), state("0|")), ("0|1", "|01")

# fmt: off
BOUNDARIES = [  # the part, a scene in which it just holds, and one in which it just fails
    ("additive-steps bound", scene([1], matching(*["|"] * 5)), scene([1], matching(*["|"] * 6))),
    ("additive-envy iii", scene([1, 2], MOVED), scene([1, 1], MOVED)),
    ("additive-envy iv", scene([1, 3], MOVED), scene([1, 2], MOVED)),
    ("additive-envy iv", scene([1, 2, 0], replace(MOVED, start=bundles("02|1"))),
     scene([1, 2], MOVED)),
    ("additive-bound bound", scene([2, 1], SHRUNK), scene([2, "1.01"], SHRUNK)),
    ("additive-separation separated", scene([2, 0, 1], TOUCHED), scene([2, 0, "1.01"], TOUCHED)),
    ("last-touch i", scene([1, 2, 5], TOUCHED), scene([1, 1, 5], TOUCHED)),
    ("last-touch ii", scene([1, 3, 5], TOUCHED), scene([1, 2, 5], TOUCHED)),
    ("last-touch ii", scene([1, 0, 5], matching("0|12", "0|12", "|1")), scene([1, 0, 5], TOUCHED)),
    ("leftover-ratio ratio", leftover(0, 1, 2, 2, allocation="0|"), leftover(0, 1, 2, 2, allocation="|")),
    ("leftover-ratio ratio", leftover(0, 1, 2, 3, allocation="|"), leftover(0, 1, 2, 2, allocation="|")),
    ("poly-welfare efx", scene([1, 1], matching(*UNFAIR, improved=True)), scene([1, 1], matching(*UNFAIR))),
    ("poly-welfare nash", scene([1, 1], matching(*UNFAIR, improved=True), rival=[1, 1]),
     scene([1, 1], matching(*UNFAIR), rival=[1, 1])),
    ("poly-improvement gain", scene([3, "2.01", 0], GROWN, rival=[1] * 3),
     scene([3, 2, 0], GROWN, rival=[1] * 3)),
    ("poly-steps bound", scene([1], matching(*["|"] * 55)), scene([1], matching(*["|"] * 56))),
    ("poly-rounds bound", scene([1, 1], calls(3)), scene([1, 1], calls(4))),
    ("poly-rounds bound", *(scene([1, "1/4"], calls(count), rival=[1, 1]) for count in (6, 7))),
    ("make-complete efx", *(scene([1, x, x], cycles("0|1", "0|12"), alpha="1") for x in (2, "2.01"))),
    ("make-complete ef1", scene([1, 1], cycles("|01", "|01")), scene([1, 1], cycles(*UNFAIR))),
    ("singleton-swaps values", scene([1], swaps(0)), scene([1], swaps(0, "|"))),
    ("singleton-swaps bound", scene([1], swaps(2)), scene([1], swaps(3))),
    ("tightness optimum", *(scene([3, 1, 0], rival=[3, 0, x], start="01|2") for x in (1, "1.01"))),
    ("tightness fair", *(scene([3, 1, 0], rival=[3, 0, x], start="0|2") for x in (1, "1.01"))),
    ("tightness attained", *(scene([3, x, 0], rival=[3, 0, 1]) for x in (1, 2))),
    ("tightness attained", scene([3, 1, 0], rival=[3, 0, 1]), scene([3, 5, 0], rival=[3, 0, "1/2"])),
    ("monotone-impossibility attained", sizes(0, 1, 1, 4, 16, 16), sizes(0, 1, 1, 4, 15, 16)),
    ("monotone-impossibility attained", sizes(0, 1, 1, 4, 16, 16), sizes(0, 1, 2, 4, 16, 16)),
    ("mnw-facts i", *(scene([1, 5, x], start="0|12") for x in ("0.618", "0.619"))),
    ("mnw-facts i", *(scene([1, "1.1", x], start="0|12") for x in ("1.136", "1.137"))),
    ("mnw-facts ii", scene([1, 1, 1], start="0|12"), scene(["1/4", "1/2", "1/2"], start="0|12")),
    ("shares gmms", *(scene([1, x, x], cycles("0|12", "0|12")) for x in (1, "1.01"))),
    ("shares gmms", *(scene([1, x, x], cycles("0|12", "0|12"), form="corrected") for x in ("2.5", "2.51"))),
    ("bundle-bounds ii", *(scene([2, 3, x], matching("0|12"), cycles("0|12", "0|12")) for x in (2, "2.01"))),
    # Agent 0 falls from X_0 = {0, 3} to Y_0 = {0}, and only the corrected form compares with that.
    ("bundle-bounds i", *(scene([1, 1, "1.01", 1], matching("03|12", "0|12"), cycles("0|12", "0|12"),
                                form=form) for form in ("printed", "corrected"))),
    ("bundle-bounds ii", *(scene([2, 3, 2, 1], matching("0|12"), cycles("0|12", "3|12"), form=form)
                           for form in ("printed", "corrected"))),
    ("subadditive-basics ii", scene([2, 1], RED), scene([2, "1.01"], RED)),
    ("subadditive-basics iv", *(scene([1], split(state(), state(), S=S)) for S in ("0", ""))),
    ("subadditive-disjoint i", *(scene([1], split(state(M=M))) for M in [(0, 1), (0, 0)])),
    ("subadditive-disjoint i", *(scene([1], split(state(Z, M=(0, 1)))) for Z in ("0|", "0|0"))),
    ("subadditive-disjoint iii",
     *(scene([1], split(state(M=M), state("|0", M=(0, 1)))) for M in [(0, None), (0, 1)])),
    ("subadditive-chains chains", *(scene([1], split(state(M=M))) for M in [(1, 0), (0, 0)])),
    ("subadditive-chains chains", *(scene([1], split(state(red="0|", M=M))) for M in [(1, 0), (None, 1)])),
    ("subadditive-steps bound", *(scene([1], split(*[state()] * k)) for k in (9, 10))),
    ("subadditive-steps bound", *(scene([1], split(*[state()] * k), form="corrected") for k in (25, 26))),
    ("new-bundles new", appears("0"), appears("01")),
    ("new-bundles new", appears("2"), appears("02")),
    ("new-bundles new", appears("0", R="01"), appears("0", case="2.1")),
    ("remove-one current", removes("12"), removes("01")),
    ("remove-one current", removes("2"), removes("23")),
    ("subadditive-gain gain", scene([1, "2.01"], HELD), scene([1, 2], HELD)),
    ("subadditive-potential potential", scene([1, 1], FALLS),
     scene([1, 1, 0], split(state("01|2"), state("0|2")), rival=[1] * 3)),
    ("subadditive-potential local", scene([1, 0], FALLS), scene([1, 1], FALLS)),
    ("additive-envy premise", scene([1, 0], start="01|"), scene([1, 0], start="0|")),
    ("additive-envy premise", *(scene([2, 1], rival=[1, 1], start=X) for X in ("0|1", "1|0"))),
    ("poly-rounds premise", scene([1, 0], start="01|"), scene([1, 0], start="0|")),
    ("poly-rounds premise", *(scene([2, 1], rival=[1, 1], start=X) for X in ("1|0", "01|"))),
    ("make-complete premise", *(scene([1], start="0|", gamma=gamma) for gamma in ("1", "1.01"))),
    ("make-complete premise", *(scene([1, 1], start=X) for X in UNFAIR)),
]
# fmt: on


@pytest.mark.parametrize(("which", "holding", "failing"), BOUNDARIES, ids=[row[0] for row in BOUNDARIES])
def test_boundary(which, holding, failing):
    name, part = which.split()
    rule = STATEMENTS[name].premise if part == "premise" else STATEMENTS[name].parts[part]
    assert list(map(str, rule(holding))) == []
    assert any(rule(failing))
