import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pytest

from fairproof import InputError, Verdict, long_run, search, verify
from fairproof.model.deadline import NEVER, Deadline
from fairproof.model.user_code import defining
from fairproof.tasks.running import run_tasks
from tests.properties.test_users import EXAMPLE

distributed = pytest.importorskip("distributed")


def kill_my_worker_once(marker):
    if not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return os.getpid()


WORKER = "from distributed.cli.dask_worker import main; main()"


@contextmanager
def cluster_of(count, worker=WORKER):
    """A real scheduler and worker processes, on loopback only."""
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
        command = [sys.executable, "-c", worker, cluster.scheduler_address, *flags]
        workers = [
            subprocess.Popen(command, cwd=Path(__file__).parents[2], stderr=subprocess.DEVNULL)
            for _ in range(count)
        ]
        try:
            with distributed.Client(cluster, set_as_default=False) as client:
                client.wait_for_workers(count, timeout=100)
            yield cluster.scheduler_address
        finally:
            for process in workers:
                process.kill()
                process.wait()


def test_the_same_verdicts_with_a_worker_killed_midway(tmp_path):
    with cluster_of(2) as address, long_run(scheduler=address):
        assert verify(["additive-separation"], agents=3, goods=4).verdict is Verdict.HOLDS
        tasks = [os.getpid, partial(kill_my_worker_once, tmp_path / "killed"), os.getpid]
        results = dict(run_tasks(tasks, None, NEVER))
        assert (sorted(results), (tmp_path / "killed").exists()) == ([0, 1, 2], True)
        assert os.getpid() not in results.values()
        assert verify(["mnw-ef1"], agents=2, goods=2, as_printed=True).verdict is Verdict.REFUTED
        assert search("complete,efx", agents=2, goods=4).verdict is Verdict.HOLDS
        assert dict(run_tasks([partial(time.sleep, 30)], None, Deadline.after(0.1))) == {}


def test_a_worker_gets_each_version_of_a_users_file(tmp_path):
    wrong = tmp_path / "edited.py"
    wrong.write_text(
        EXAMPLE.read_text().replace("A[i] | {g}", "A[i] - v.everything").replace('"ef1"', '"ef"')
    )
    with cluster_of(1) as address, long_run(scheduler=address):
        for path, verdict in [(EXAMPLE, Verdict.HOLDS), (wrong, Verdict.REFUTED), (EXAMPLE, Verdict.HOLDS)]:
            with defining([path]):
                assert search("complete,tefx", agents=2, goods=3, method="smt").verdict is verdict
                assert verify(["my-lemma"], agents=2, goods=3).verdict is verdict


def test_a_bad_address_is_bad_input():
    with pytest.raises(InputError, match="scheduler"), long_run(scheduler="nonsense://127.0.0.1:1"):
        verify(["leftover-ratio"], timeout=1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("import sys; sys.modules['fairproof'] = None", "install fairproof .* on every worker"),
        ("import distributed, importlib.metadata as m; m.version = lambda _: '99'", "has fairproof 99"),
    ],
)
def test_a_worker_without_this_fairproof_is_bad_input(change, message):
    with (
        cluster_of(1, f"{change}; {WORKER}") as address,
        long_run(scheduler=address),
        pytest.raises(InputError, match=message),
    ):
        verify(["leftover-ratio"], agents=2, goods=2)


SCHEDULER = """
import os, time, distributed
cluster = distributed.LocalCluster(
    n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", scheduler_kwargs={"dashboard": False}
)
print(cluster.scheduler_address, flush=True)
while not cluster.scheduler.tasks:
    time.sleep(0.05)
os._exit(1)
"""


# Dask gives up reconnecting before we close it in about one run of twenty. This makes it certain.
GIVING_UP_AT_ONCE = """
import distributed
reconnect = distributed.Client._reconnect
distributed.Client._reconnect = lambda self: (setattr(self, "_timeout", 0), reconnect(self))[1]
"""


@pytest.mark.parametrize("change", ["", GIVING_UP_AT_ONCE], ids=["as it comes", "giving up at once"])
def test_a_lost_scheduler_is_one_message(change):
    program = f"{change}\nimport runpy; runpy.run_module('fairproof', run_name='__main__')"
    with subprocess.Popen([sys.executable, "-c", SCHEDULER], stdout=subprocess.PIPE, text=True) as scheduler:
        try:
            address = scheduler.stdout.readline().strip()
            command = [sys.executable, "-c", program, "verify", "leftover-ratio", "--scheduler", address]
            done = subprocess.run(command, capture_output=True, text=True)
        finally:
            scheduler.kill()
    assert (done.returncode, done.stdout) == (2, "")
    messages = [line for line in done.stderr.splitlines() if " tasks after " not in line]
    assert len(messages) == 1, done.stderr
    assert f"scheduler {address}: the connection was lost" in messages[0]
