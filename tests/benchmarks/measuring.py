"""Timing helpers, and the rows of the table."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

SCRATCH = Path(tempfile.gettempdir(), "fairproof-benchmarks")


class Row(NamedTuple):
    work: str
    ours: str
    baseline: str
    target: str


def timed(action, repeats=1):
    """The least wall-clock seconds of so many calls, and the last result."""
    best = float("inf")
    for _ in range(repeats):
        began = time.perf_counter()
        result = action()
        best = min(best, time.perf_counter() - began)
    return best, result


class Process(NamedTuple):
    seconds: float
    mebibytes: float
    code: int
    output: str


def python(*arguments, repeats=1):
    """A whole Python process, with its byte code cached as an installation has it."""
    environment = os.environ | {
        "PYTHONPYCACHEPREFIX": str(SCRATCH / "bytecode"),
        "PYTHONDONTWRITEBYTECODE": "",
    }
    command = [sys.executable, *map(str, arguments)]

    def once():
        with subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as child:
            output = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
        return usage.ru_maxrss / 1024, child.returncode, output

    seconds, outcome = timed(once, repeats)
    return Process(seconds, *outcome)


def fairproof(*arguments, expect=(0,), repeats=1):
    process = python("-m", "fairproof", *arguments, repeats=repeats)
    if process.code not in expect:
        raise RuntimeError(f"fairproof {arguments} ended with {process.code}")
    return process


def duration(seconds):
    if seconds < 1e-3:
        return f"{seconds * 1e6:.1f} µs"
    return (
        f"{seconds * 1e3:.0f} ms"
        if seconds < 0.1
        else f"{seconds:.2f} s"
        if seconds < 10
        else f"{seconds:.0f} s"
    )


def beside(baseline, ours, what):
    return f"{what}: {duration(baseline)} ({baseline / ours:,.1f}× ours)"
