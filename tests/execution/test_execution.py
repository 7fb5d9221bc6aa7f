"""Executors that grow, cancel, or share one process."""

import subprocess
import sys
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor

import pytest

from obspy_waveloc.execution.forks import may_fork
from obspy_waveloc.execution.pools import Pool
from obspy_waveloc.execution.runner import Prepared, Runner
from obspy_waveloc.execution.store import open_store

MEETINGS = {}


def run(work, executor, count, locator=None):
    tasks = [(str(n), lambda n=n: Prepared((n,), n)) for n in range(count)]
    with open_store(None) as store:
        pool = Pool(store, None, executor)
        keys = Runner(work, locator or "a locator", "id", pool, "x").run(tasks)
        return [store[key] for key in keys]


def meet(name, number):
    MEETINGS[name].wait(timeout=60)
    return {"status": "met"}


def echo(locator, number):
    return {"status": number}


def test_an_executor_is_fed_by_its_own_size():
    MEETINGS["threads"] = threading.Barrier(40)
    with ThreadPoolExecutor(40) as executor:
        assert {each["status"] for each in run(meet, executor, 40, "threads")} == {"met"}


def test_workers_that_join_a_cluster_late_are_fed():
    from distributed import Client, LocalCluster

    MEETINGS["late"] = threading.Barrier(12)
    where = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": "127.0.0.1:0",
    }
    where["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(
            n_workers=0, threads_per_worker=12, processes=False, protocol="tcp://", **where
        ) as cluster,
        Client(cluster) as client,
    ):
        threading.Timer(0.5, cluster.scale, [1]).start()
        assert {each["status"] for each in run(meet, client, 12, "late")} == {"met"}


FORKING = """
import os, sys, time, psutil
from obspy_waveloc.execution.pools import Pool
import numba
numba.set_num_threads(1)
pool, known_here = Pool(None, 2, None), lambda: sys.marked
sys.marked = "inherited"
print(pool.submit(known_here).result(), *(each.pid for each in psutil.Process().children()), flush=True)
pool.submit(time.sleep, 99)
time.sleep(99) if sys.argv[1] == "killed" else pool.close()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only on Linux")
@pytest.mark.parametrize("end", ["closed", "killed"])
def test_forked_workers_have_what_the_caller_loaded_and_end_with_it(end):
    with subprocess.Popen([sys.executable, "-c", FORKING, end], stdout=subprocess.PIPE) as caller:
        word, *pids = caller.stdout.readline().split()
        caller.kill() if end == "killed" else caller.wait(60)
        assert caller.communicate(timeout=60)[0] == b""  # no worker holds the pipe open
    assert (word, len(pids)) == (b"inherited", 2)


INHERITING = """
import numba, threading
from obspy_waveloc.execution.pools import Pool
from obspy_waveloc.execution.runner import Prepared, Runner
from obspy_waveloc.execution.store import open_store
numba.set_num_threads(1)
tasks = [("a", lambda: Prepared((), 0))]
with open_store(None) as store:
    pool = Pool(store, 2, None)
    for name, rest in ("first", threading.Lock()), ("second", None):  # no lock can be pickled
        runner = Runner(lambda own: {"status": own[0]}, (name, rest), name, pool, "x")
        print(store[runner.run(tasks)[0]]["status"])
pool.close()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="workers are forked only on Linux")
def test_forked_workers_inherit_the_first_locator_and_are_sent_the_next():
    done = subprocess.run([sys.executable, "-c", INHERITING], capture_output=True, timeout=60)
    assert done.stdout.split() == [b"first", b"second"], done.stderr


def test_no_worker_is_forked_beside_another_thread_and_a_short_search_starts_none():
    with ThreadPoolExecutor(1) as other:
        assert not other.submit(may_fork).result()
        for blocks, inline in (3, True), (30, False):
            (pool := Pool(None, 2, None)).expect(blocks)
            assert pool.inline == inline


class Counting(ThreadPoolExecutor):
    """Counts the locators that it is sent, and cancels the tasks that it is told to."""

    def __init__(self, cancels=lambda number: False):
        super().__init__(2)
        self.locators, self.cancels = 0, cancels

    def submit(self, function, work, parcel, arguments, *rest):
        self.locators += parcel.content is not None
        if self.cancels(*arguments):
            future = Future()
            future.cancel()
            return future
        return super().submit(function, work, parcel, arguments, *rest)


def test_a_large_locator_is_sent_only_to_a_worker_that_lacks_it():
    with Counting() as executor:
        results = run(echo, executor, 300, bytes(10**6) + str(time.time()).encode())
    assert [each["status"] for each in results] == list(range(300))
    assert 1 <= executor.locators < 100


@pytest.mark.parametrize(("times", "status"), [(2, 1), (99, "failed")])
def test_a_cancelled_task_is_sent_again_and_never_ends_the_run(times, status):
    left = iter(range(times, -99, -1))
    with Counting(lambda number: number == 1 and next(left) > 0) as executor:
        results = run(echo, executor, 3)
    assert [each["status"] for each in results] == [0, status, 2]
    assert results[1]["final"] == (status == 1)
