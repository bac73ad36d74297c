"""The symbolic engine, and what more processes give."""

import os
import tempfile

import checkers
from fairproof import Verdict, verify
from fairproof.files.writing import json_text
from fairproof.model.deadline import NEVER, Deadline, OutOfTime
from fairproof.model.numbers import HALF
from fairproof.statements.catalog import BY_ID
from fairproof.verifying.farkas.proving import prove
from tests.benchmarks.baselines import direct_encoding
from tests.benchmarks.measuring import Row, beside, duration, fairproof, timed

KEY_LEMMAS = ("additive-bound", "additive-separation")
SUBADDITIVE = ("subadditive-efx", "subadditive-welfare")
BASELINE_SECONDS = 60


def _proved(ids, agents, goods):
    """In a new process, so that no answers are cached from before."""
    seconds, outcome = timed(
        lambda: verify(ids, agents=agents, goods=goods, alpha="1/2", jobs=1, timeout=600)
    )
    if outcome.verdict is not Verdict.HOLDS:
        raise RuntimeError(f"{ids} at {agents}×{goods}: {outcome.verdict}")
    return seconds, outcome


def additive():
    ours, _ = _proved(KEY_LEMMAS, 3, 5)
    deadline, what = Deadline.after(BASELINE_SECONDS), "direct encoding"
    try:
        baseline, _ = timed(lambda: [direct_encoding(BY_ID[name], 3, 5, deadline) for name in KEY_LEMMAS])
    except OutOfTime:
        baseline, what = BASELINE_SECONDS, "direct encoding, stopped unfinished"
    work = "`symbolic`: `additive-bound` and `additive-separation`"
    yield Row(f"{work}, 3×5", duration(ours), beside(baseline, ours, what), "30× faster")
    for agents, goods, target in ((2, 7, "45 s"), (3, 6, "45 s"), (4, 6, "10 min")):
        yield Row(f"the same, {agents}×{goods}", duration(_proved(KEY_LEMMAS, agents, goods)[0]), "", target)


def subadditive():
    seconds, outcome = _proved(SUBADDITIVE, 3, 6)
    reached = "reached" if all("2.6" in result.cases for result in outcome.results) else "not reached"
    work = "`symbolic`: `subadditive-efx` and `subadditive-welfare`, 3×6"
    yield Row(work, f"{duration(seconds)}, Case 2.6 {reached}", "", "10 min")


def three_agents():
    for name in ("subadditive-complete", "poly-subadditive", "poly-additive", "shares", "mnw-facts"):
        process = fairproof("verify", name, "--agents", 3, "--goods", 4, "--jobs", 1)
        yield Row(f"`{name}`, 3×4", f"{duration(process.cpu_seconds)} of CPU", "", "40 s on two cores")


def thorough():
    process = fairproof("verify", "--thorough", "--jobs", 2)
    ours = f"{duration(process.seconds)}, {duration(process.cpu_seconds)} of CPU"
    yield Row("`verify --thorough`, on two processes", ours, "", "10 min")


def solver_free():
    for agents, goods in ((3, 5), (4, 6)):
        making, proof = timed(lambda n=agents, m=goods: prove("additive-separation", n, m, HALF, NEVER))
        checking, report = timed(lambda proof=proof: checkers.check(proof))
        if not report:
            raise RuntimeError(report.problems)
        size = f"{len(json_text(proof)) / 1e6:.1f} MB"
        yield f"`additive-separation`, {agents}×{goods}", duration(making), duration(checking), size


def coq():
    with tempfile.TemporaryDirectory() as os.environ["FAIRPROOF_CACHE"]:
        for work, target in (("the first run, which compiles", "5 min"), ("later runs", "")):
            seconds = fairproof("verify", "--engine", "coq", "--jobs", 2).seconds
            yield Row(f"`verify --engine coq`, {work}", duration(seconds), "", target)
    del os.environ["FAIRPROOF_CACHE"]


def jobs():
    commands = {
        "`verify`, all statements": "verify",
        "`frontier`, 3×5, four values of α": "frontier --agents 3 --goods 5 --alpha 1/4,1/2,3/4,1",
    }
    for work, command in commands.items():
        one, two = (fairproof(*command.split(), "--jobs", count).seconds for count in (1, 2))
        yield Row(f"{work}, on two processes", duration(two), beside(one, two, "one process"), "1.7× faster")
