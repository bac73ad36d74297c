import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from fairproof import InputError, Verdict, long_run, search, verify
from fairproof.model.deadline import NEVER, Deadline
from fairproof.tasks.running import run_tasks

distributed = pytest.importorskip("distributed")


def kill_my_worker_once(marker):
    if not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return os.getpid()


@pytest.fixture(scope="module")
def address():
    """A real scheduler and two worker processes, on loopback only."""
    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with distributed.LocalCluster(n_workers=0, **options) as cluster:
        flags = [
            "--nthreads=1",
            "--no-nanny",
            "--no-dashboard",
            "--host=127.0.0.1",
            "--dashboard-address=127.0.0.1:0",
        ]
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, *flags]
        workers = [
            subprocess.Popen(command, cwd=Path(__file__).parents[2], stderr=subprocess.DEVNULL) for _ in "ab"
        ]
        try:
            with distributed.Client(cluster, set_as_default=False) as client:
                client.wait_for_workers(2, timeout=100)
            yield cluster.scheduler_address
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_the_same_verdicts_with_a_worker_killed_midway(address, tmp_path):
    with long_run(scheduler=address):
        assert verify(["additive-separation"], agents=3, goods=4).verdict is Verdict.HOLDS
        tasks = [os.getpid, partial(kill_my_worker_once, tmp_path / "killed"), os.getpid]
        results = dict(run_tasks(tasks, None, NEVER))
        assert (sorted(results), (tmp_path / "killed").exists()) == ([0, 1, 2], True)
        assert os.getpid() not in results.values()
        assert verify(["mnw-ef1"], agents=2, goods=2, as_printed=True).verdict is Verdict.REFUTED
        assert search("complete,efx", agents=2, goods=4).verdict is Verdict.HOLDS
        assert dict(run_tasks([partial(time.sleep, 30)], None, Deadline.after(0.1))) == {}


def test_a_bad_address_is_bad_input():
    with pytest.raises(InputError, match="scheduler"), long_run(scheduler="nonsense://127.0.0.1:1"):
        verify(["leftover-ratio"], timeout=1)
