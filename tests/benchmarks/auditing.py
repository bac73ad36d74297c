"""Whether `audit` catches faults that few instances show, under each of ten seeds, in its default time."""

import shlex
import sys
import time
from statistics import median

from fairproof import audit
from fairproof.auditing.trials import Trials
from tests.auditing import faulty, misjudged, provable
from tests.benchmarks.measuring import duration, timed

SEEDS = range(10)
PROGRAMS = [
    (faulty.draft_and_eliminate, "efx:2/3", {}),
    (faulty.draft_on_floats, "efx:2/3", {}),
    (faulty.envy_cycles, "efx:11/20", {}),
    (faulty.backward_cycles, "ef1", {}),
    (faulty.careless_round_robin, "ef1", {}),
    (misjudged.narrow_window, "efx:2/3", {"agents": 2}),
    (misjudged.same_values_only, "ef1", {"agents": 3, "identical": True}),
    (faulty.greedy_cut_and_choose, "mms:6/7", {"agents": 2}),
    (faulty.largest_chore_first, "mms:8/7", {"agents": 2, "identical": True, "chores": True}),
    (faulty.websters_sequence, "ef1", {"weights": "2,5"}),
    (faulty.nash_welfare, "ef1", {"agents": 2, "valuations": "subadditive"}),
]


class _Caught(BaseException):
    """An audit would go on to look for other kinds of failure."""


def _first_failure(program, require, options, seed):
    """The seconds until a violation or hang is shrunk and replayed, and the stage that found it; or None."""
    attempt, began = Trials.attempt, time.perf_counter()

    def watched(trials, rows, stage):
        slack = attempt(trials, rows, stage)
        if trials.log.failures.keys() & {("violation", require), ("timeout", "")}:
            raise _Caught(time.perf_counter() - began, stage)
        return slack

    Trials.attempt = watched
    try:
        audit(program, require, seed=seed, **options)
    except _Caught as caught:
        return caught.args
    finally:
        Trials.attempt = attempt
    return None


def _row(name, program, require, options):
    found = [x for seed in SEEDS if (x := _first_failure(program, require, options, seed))]
    seconds = [x for x, _ in found]
    times = f"{duration(median(seconds))}; {duration(max(seconds))}" if found else ""
    stages = ", ".join(sorted({stage for _, stage in found}))
    return name, f"`{require}`", f"{len(found)} of {len(SEEDS)}", times, stages


def faults():
    return (_row(f"`{program.__name__}`", program, *rest) for program, *rest in PROGRAMS)


def command():
    script = f"import json; exec(open({faulty.__file__!r}).read()); "
    script += "print(draft_and_eliminate(json.loads(input())['valuations']))"
    options = {"command": shlex.join([sys.executable, "-c", script])}
    yield _row("`draft_and_eliminate` as a command", None, "efx:2/3", options)


def paths():
    for name, function in (("max", provable.with_max), ("sorted", provable.with_sorted)):
        seconds, found = timed(lambda f=function: audit(f, "ef1", prove=True, agents=3, goods=5))
        yield f"`{name}`", found.verdict.value, f"{found.proof.paths_closed:,}", duration(seconds)
