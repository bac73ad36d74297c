import os
import pty
import subprocess
import sys
from contextlib import nullcontext

import fairproof
from fairproof.tasks.progress import predictable, reporting_progress

SCRIPT = """
import time
from fairproof.reports import progress
progress.QUIET_SECONDS = progress.LOG_SECONDS = 0.01
with progress.show_progress(4) as advance:
    advance()
    time.sleep(0.2)
"""


def test_plain_lines_in_a_log():
    err = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True).stderr
    assert "fairproof: 1 of 4 tasks after" in err
    assert "\x1b" not in err


def test_no_estimate_for_unpredictable_tasks():
    script = SCRIPT.replace(
        "with ", "from fairproof.tasks.progress import unpredictable\nwith unpredictable(), "
    )
    err = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr
    assert "fairproof: 1 of 4 tasks after" in err and "left" not in err


def test_the_cases_of_a_search_are_unpredictable():
    seen = []

    def watch(_tasks):
        seen.append(predictable.get())
        return nullcontext(lambda: None)

    with reporting_progress(watch):
        fairproof.search("ef1", agents=2, goods=2, method="smt")
    assert seen == [False] and predictable.get()


def test_a_bar_with_an_estimate_on_a_terminal():
    ours, theirs = pty.openpty()
    subprocess.run(
        [sys.executable, "-c", SCRIPT], stderr=theirs, check=True, env=os.environ | {"PYTHONUTF8": "1"}
    )
    shown = os.read(ours, 10_000).decode()
    os.close(ours)
    os.close(theirs)
    assert "━" * 7 in shown
    assert "left" in shown
