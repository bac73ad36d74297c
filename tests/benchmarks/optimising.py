"""Maximum Nash welfare, and the batch kernel behind `frontier`."""

import random
from fractions import Fraction

import numpy as np

from fairproof import Instance
from fairproof.files.certificates import certificate, confirm
from fairproof.model.deadline import Deadline
from fairproof.optima.nash_bounds import nash_bounds
from fairproof.searching.frontier.batches import best_products
from fairproof.searching.frontier.genomes import tables_of
from tests.benchmarks.baselines import optimum_and_best_efx, spliddit_milp
from tests.benchmarks.measuring import Row, beside, duration, timed

SEEDS = range(3)
MILP_SECONDS = 20


def spliddit_like(agents, goods, seed, spread):
    """Rows of integers that sum to 1000. With a small spread the agents nearly agree."""
    draw = random.Random(seed)
    common, rows = [draw.random() for _ in range(goods)], []
    for _ in range(agents):
        weights = [(1 - spread) * shared + spread * draw.random() for shared in common]
        row = [int(1000 * weight / sum(weights)) for weight in weights]
        for g in draw.sample(range(goods), 1000 - sum(row)):
            row[g] += 1
        rows.append(row)
    return rows


def _certified_optimum(rows):
    v = Instance.additive(rows)
    bounds = nash_bounds(v, Deadline.after(60))
    confirm(certificate(v, [bounds.claim]))
    return bounds.optimal


def nash():
    _certified_optimum(spliddit_like(5, 15, 0, 1))  # loads the libraries
    for agents, goods, spread, target in (
        (10, 30, 1, "3× faster"),
        (20, 60, 1, "3× faster"),
        (50, 150, 1, "60 s"),
        (10, 30, 0.1, ""),
        (20, 60, 0.1, ""),
    ):
        instances = [spliddit_like(agents, goods, seed, spread) for seed in SEEDS]
        runs = [timed(lambda rows=rows: _certified_optimum(rows)) for rows in instances]
        ours, proved = sum(seconds for seconds, _ in runs) / len(runs), sum(optimal for _, optimal in runs)
        baseline = ""
        if agents <= 20:
            times = [timed(spliddit_milp(rows, MILP_SECONDS))[0] for rows in instances]
            stopped = sum(seconds >= MILP_SECONDS for seconds in times)
            baseline = beside(
                sum(times) / len(times), ours, f"MILP, {stopped} stopped unfinished" if stopped else "MILP"
            )
        kind = "near-identical agents" if spread < 1 else "random values"
        work = f"maximum Nash welfare, found and checked, {agents}×{goods}, {kind}"
        yield Row(work, f"{duration(ours)}, {proved} of {len(runs)} proved optimal", baseline, target)


def _shared_row(draw, agents, goods, noise):
    row = [draw.randint(1, 1000) for _ in range(goods)]
    return [[x + draw.randint(0, noise) for x in row] for _ in range(agents)]


def _uniform(draw, agents, goods, top):
    return [[draw.randint(0, top) for _ in range(goods)] for _ in range(agents)]


def hard_nash():
    for words, make, agents, goods, spread in (
        ("values in 0..1000", _uniform, 100, 300, 1000),
        ("values in 0..1000", _uniform, 10, 1000, 1000),
        ("values in 0..1000", _uniform, 100, 10_000, 1000),
        ("values in 0..5", _uniform, 50, 150, 5),
        ("identical agents", _shared_row, 10, 30, 0),
    ):
        v = Instance.additive(make(random.Random(0), agents, goods, spread))
        solving, bounds = timed(lambda v=v: nash_bounds(v, Deadline.after(20)))
        checking, _ = timed(lambda v=v, bounds=bounds: confirm(certificate(v, [bounds.claim])))
        gap = float(Fraction(bounds.upper, bounds.lower)) ** (1 / agents) - 1
        result = "optimum" if bounds.optimal else f"gap {gap:.4%}"
        yield f"{words}, {agents}×{goods:,}", result, duration(solving), duration(checking)


def batches():
    genomes = np.random.default_rng(0).integers(0, 100, (3, 5, 20_000))
    ours, (fair, optimum) = timed(
        lambda: best_products(tables_of("additive", genomes), Fraction(1, 2), False), 3
    )
    sample = genomes.transpose(2, 0, 1)[:300].tolist()
    plain, expected = timed(lambda: [optimum_and_best_efx(rows, 1, 2) for rows in sample])
    if expected != list(zip(optimum.tolist(), fair.tolist(), strict=True))[: len(sample)]:
        raise RuntimeError("the kernel and the plain loop disagree")
    each = ours / genomes.shape[2]
    work = "optimum and best α-EFX product, for each 3×5 instance of a batch"
    yield Row(work, duration(each), beside(plain / len(sample), each, "plain loop"), "100× faster")
