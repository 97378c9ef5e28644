"""A fair queue of jobs, and the warm worker processes that run them.

A process pool's futures can be neither watched nor stopped once they run, and one death breaks the
whole pool. So each worker has a pipe of its own and a thread here that looks after it.
"""

import atexit
import math
import threading
import time
from collections import Counter
from collections.abc import Hashable
from functools import partial
from typing import Any

from dashboard.serving.jobs import AnyTask, Job
from dashboard.serving.supervised import Supervised
from dashboard.serving.tasks import Call, get_ready
from dashboard.serving.worker import Answer
from solver.methods.warm_up import PARTS, is_compiled

_RESULTS_KEPT = 200


class Pool:
    """A job that runs for `most_seconds` is asked to return its best so far."""

    def __init__(
        self, size: int, most_seconds: float = math.inf, most_cores: int | None = None
    ) -> None:
        self._most_seconds, self._most_cores = most_seconds, most_cores
        self._changed = threading.Condition()
        self._waiting: list[Job[Any]] = []
        self._running: list[Job[Any]] = []
        self._last_served: dict[object, float] = {}
        self._results: dict[Hashable, Any] = {}
        self._closed = False
        self.workers = [Supervised(most_cores) for _ in range(size)]
        for slot in range(size):
            threading.Thread(target=self._supervise, args=(slot,), daemon=True).start()
        atexit.register(self.close)

    @property
    def compiling(self) -> bool:
        return not all(map(is_compiled, PARTS))

    def submit(self, task: AnyTask, **details: Any) -> Job[AnyTask]:
        """Queue a task. `details` are fields of its Job."""
        job = Job(task, **details)
        with self._changed:
            self._waiting.append(job)
            self._end_twins()
            self._changed.notify_all()
        return job

    def place_in_queue(self, owner: object, batch: str = "") -> int | None:
        """Of a batch's next job, from 1; None if none of it waits, or some of it is running."""
        with self._changed:
            running, waiting = (
                [(j.owner, j.batch) for j in jobs] for jobs in (self._running, self._queue())
            )
        mine = (owner, batch)
        return waiting.index(mine) + 1 if mine in waiting and mine not in running else None

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for worker in self.workers:
                worker.kill()
            for job in self._waiting:
                job.stop()

    def _queue(self) -> list[Job[Any]]:
        """Everyone's first job before anyone's second, from whoever was served longest ago."""
        self._waiting = [job for job in self._waiting if job.active]
        order = self._waiting
        for group in (lambda job: (job.owner, job.batch), lambda job: job.owner):
            counts, turn = Counter(map(group, self._running)), {}
            for job in order:
                turn[job] = counts[group(job)], self._last_served.get(group(job), 0.0)
                counts[group(job)] += 1
            order = sorted(order, key=turn.__getitem__)
        return order

    def _end_twins(self) -> None:
        for job in self._waiting:
            if job.twin in self._results:
                job.end(Answer(self._results[job.twin]))

    def _supervise(self, slot: int) -> None:
        while job := self._next_job(slot):
            self.workers[slot].run(job, self._most_seconds)
            with self._changed:
                self._running.remove(job)
                if job.twin is not None and job.result and not job.error and not job.stop_asked_at:
                    self._results[job.twin] = job.result
                    self._end_twins()
                    if len(self._results) > _RESULTS_KEPT:
                        del self._results[next(iter(self._results))]
            if not self.workers[slot].alive:
                time.sleep(0.2)  # so that a worker that cannot start is not respawned in a spin

    def _next_job(self, slot: int) -> Job[Any] | None:
        with self._changed:
            while not self._closed:
                if not self.workers[slot].alive:
                    self.workers[slot] = Supervised(self._most_cores)
                if job := self._take_waiting() or self._take_warm_up(slot):
                    job.started = True
                    self._running.append(job)
                    return job
                self._last_served.clear()
                self._changed.wait(0.5)
        return None

    def _take_waiting(self) -> Job[Any] | None:
        under_way = {job.twin for job in self._running} - {None}
        job = next((job for job in self._queue() if job.twin not in under_way), None)
        if job is not None:
            self._waiting.remove(job)
            self._last_served[job.owner] = self._last_served[job.owner, job.batch] = (
                time.monotonic()
            )
        return job

    def _take_warm_up(self, slot: int) -> Job[Call] | None:
        """Only the first worker compiles ahead of need; the others load what it has compiled."""
        cold = self.workers[slot].cold_parts
        if cold and (slot == 0 or is_compiled(cold[0])):
            return Job(Call(partial(get_ready, cold.pop(0))))
        return None
