import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import loky
import numba
import psutil
import pytest

from dashboard.serving.pool import Pool
from dashboard.serving.supervised import Supervised
from dashboard.serving.tasks import Call, Solve
from solver import read_instance
from solver.model.problem import Problem

QUICK = Solve(Problem(read_instance("R101", customers=5)), "hih")
ENDLESS = Solve(
    Problem(read_instance("R101")), "ga", settings=(("generations_per_customer", 100_000),)
)


@pytest.fixture(scope="module")
def pool():
    pool = Pool(1, most_cores=1)
    yield pool
    pool.close()


def with_a_plan(job):
    deadline = time.monotonic() + 180
    while job.plan is None:
        assert job.active
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return job


def ended(job):
    assert job.ended.wait(180)
    return job


def test_stop_keeps_the_best_plan_and_the_worker(pool):
    job, worker = with_a_plan(pool.submit(ENDLESS)), pool.workers[0]
    seen = job.plan.cost.total
    job.stop()
    assert ended(job).result.ending == "stopped"
    assert job.result.plan.cost.total <= seen
    assert ended(pool.submit(QUICK)).result.ending == "finished"
    assert pool.workers[0] is worker


def test_a_waiting_job_can_be_withdrawn(pool):
    first, second = with_a_plan(pool.submit(ENDLESS)), pool.submit(QUICK)
    second.stop()
    assert (second.active, second.result, first.active) == (False, None, True)
    first.stop()


def test_a_dead_worker_gives_a_message_and_the_next_run_works(pool):
    job = with_a_plan(pool.submit(ENDLESS))
    psutil.Process(pool.workers[0].process.pid).kill()
    assert ended(job).error.startswith("The worker process was killed (SIGKILL)")
    assert len(job.result.plan.stops) == 100
    assert ended(pool.submit(QUICK)).error is None


def count_cores(stop):
    return loky.cpu_count()


def test_a_worker_keeps_to_its_cores(pool):
    assert ended(pool.submit(Call(count_cores))).result == 1


def crash(stop):
    os._exit(3)


def run_out_of_memory(stop):
    raise MemoryError


def test_memory_is_blamed_only_with_cause(pool):
    assert "enough memory" in ended(pool.submit(Call(run_out_of_memory))).error
    error = ended(pool.submit(Call(crash))).error
    assert "ended with exit code 3" in error
    assert "memory" not in error


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGSTOP")
def test_a_hung_worker_is_replaced_on_stop(pool):
    job = with_a_plan(pool.submit(ENDLESS))
    psutil.Process(pool.workers[0].process.pid).send_signal(signal.SIGSTOP)
    job.stop()
    assert ended(job).result.plan == job.plan
    assert ended(pool.submit(QUICK)).error is None


def test_owners_take_turns_and_see_their_place(pool):
    blocker, order = with_a_plan(pool.submit(ENDLESS, owner="a")), []
    jobs = [
        pool.submit(QUICK, owner=owner, on_end=lambda job: order.append(job.owner))
        for owner in "aaabbc"
    ]
    assert [pool.place_in_queue(owner) for owner in "abc"] == [None, 1, 2]
    blocker.stop()
    assert all(map(ended, jobs))
    assert "".join(order) == "bcabaa"


def test_twins_are_computed_once_and_one_stopping_does_not_stop_the_other(pool):
    first, second = (pool.submit(QUICK, owner=owner, twin="quick") for owner in "ab")
    assert ended(first).result is ended(second).result
    first = with_a_plan(pool.submit(ENDLESS, owner="a", twin="endless"))
    second = pool.submit(ENDLESS, owner="b", twin="endless")
    first.stop()
    assert with_a_plan(second).active
    second.stop()


def compile_for_a_second(stop):
    with numba.core.event.trigger_event("numba:compile"):
        time.sleep(1)
    return "stopped" if stop() else "had its time"


def ignore_stop(stop):
    time.sleep(600)


def test_the_cap_on_time_spares_compiling_and_nothing_else(pool, monkeypatch):
    ended(pool.submit(Call(count_cores)))  # so that the worker has loaded all that it will need
    with_a_plan(job := pool.submit(ENDLESS)).stop()
    ended(job)
    monkeypatch.setattr(pool, "_most_seconds", 0.5)
    assert ended(pool.submit(ENDLESS)).result.ending == "stopped"
    assert ended(pool.submit(Call(compile_for_a_second))).result == "had its time"
    monkeypatch.setattr("dashboard.serving.supervised._CAP_GRACE_SECONDS", 0.1)
    worker = pool.workers[0]
    assert "limit of 0.5 s" in ended(pool.submit(Call(ignore_stop))).error
    monkeypatch.undo()
    assert ended(pool.submit(Call(count_cores))).error is None
    assert pool.workers[0] is not worker
    assert not worker.alive


def test_threads_that_kill_one_worker_all_see_it_dead():
    def kill(worker):
        worker.kill()
        return worker.alive

    with ThreadPoolExecutor(4) as threads:
        for _ in range(10):
            assert not any(threads.map(kill, [Supervised(1)] * 4))


def test_a_task_that_cannot_be_sent_does_not_end_the_queue(pool):
    assert "could not be handed over" in ended(pool.submit(Call(lambda stop: 1))).error
    assert ended(pool.submit(QUICK)).error is None


def test_a_shutdown_is_not_reported_as_a_death(caplog):
    closing = Pool(1)
    job = closing.submit(ENDLESS)
    while not job.started:
        time.sleep(0.02)
    closing.close()
    assert ended(job).error == "The server was shut down."
    assert "killed" not in caplog.text
