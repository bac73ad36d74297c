import os
import pty
import subprocess
import sys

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
