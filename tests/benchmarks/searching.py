"""How far `search` reaches. FAIRPROOF_BASELINES may name a folder with efx_exists.py and mms_exists.py."""

import os
from pathlib import Path

from tests.benchmarks.measuring import Row, beside, duration, fairproof, python

HOLDS, REFUTED = 0, 1


def _row(exists, agents, goods, code, target, *, jobs=2, script=""):
    size = ("--agents", agents, "--goods", goods)
    ours = fairproof(
        "search", "--exists", exists, *size, "--keep-goods", "--jobs", jobs, "--timeout", 1800, expect=[code]
    )
    baseline = ""
    if script and (folder := os.environ.get("FAIRPROOF_BASELINES")):
        name, *arguments = script.split()
        baseline = beside(python(Path(folder, name), *arguments).seconds, ours.seconds, "script")
    work = f"`{exists}`, {agents}×{goods}{', one core' * (jobs == 1)}"
    found = f"{'proved' if code == HOLDS else 'refuted'} in {duration(ours.seconds)}"
    return Row(work, found, baseline, target)


def search():
    yield _row("complete,efx", 3, 7, HOLDS, "2× faster", jobs=1, script="efx_exists.py 3 7 4")
    yield _row("mms", 3, 8, HOLDS, "as fast", jobs=1, script="mms_exists.py 3 8")
    yield _row("mms", 3, 9, REFUTED, "60 s")
    yield _row("mms:11/12", 3, 6, HOLDS, "not much harder than `mms`")
    yield _row("complete,efx", 4, 7, HOLDS, "14 s")
    yield _row("complete,ef1,po", 3, 5, HOLDS, "30 s")
    yield _row("complete,efx,mnw:1/2", 3, 6, HOLDS, "2 min")


def best_factors():
    for assumed in ("efx", "efx:1/2", "pmms:1/2"):
        question = ("--assume", f"complete,{assumed}", "--conclude", "mms:best", "--agents", 3, "--goods", 7)
        process = fairproof("search", *question, "--jobs", 2)
        yield Row(f"best factor of `mms` from `{assumed}`, 3×7", duration(process.seconds), "", "")


def long_search():
    yield _row("complete,pmms", 3, 7, HOLDS, "5 min", jobs=1)
    yield _row("complete,efx", 4, 8, HOLDS, "30 min", jobs=1)
