import multiprocessing
import os
import time
from functools import partial

import pytest

from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.verdicts import Fault
from fairproof.tasks.running import run_tasks


def die_once(marker):
    if not marker.exists():
        marker.touch()
        os._exit(1)
    return "redone"


@pytest.mark.parametrize("jobs", [None, 1, 3])
def test_results_do_not_depend_on_jobs(jobs):
    assert dict(run_tasks([partial(pow, k, 2) for k in range(9)], jobs, NEVER)) == {
        k: k * k for k in range(9)
    }


def test_a_lost_task_is_redone_or_left_out(tmp_path):
    tasks = [partial(die_once, tmp_path / "died"), partial(os._exit, 1)]
    assert dict(run_tasks(tasks, 2, NEVER)) == {0: "redone"}


def test_a_stuck_task_is_stopped_and_no_process_is_left():
    assert dict(run_tasks([partial(time.sleep, 600)], 2, Deadline.after(0.1))) == {}
    assert multiprocessing.active_children() == []


def test_a_crash_is_our_fault():
    with pytest.raises(Fault, match="ZeroDivisionError"):
        list(run_tasks([partial(divmod, 1, 0)], 1, NEVER))
