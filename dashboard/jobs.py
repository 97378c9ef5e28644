"""A queue of jobs, and the warm worker processes that run them.

A process pool's futures can be neither watched nor stopped once they run, and one death breaks the
whole pool. So each worker has a pipe of its own and a thread here that looks after it.
"""

import atexit
import os
import signal
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, TypeVar

from loky.backend import get_context

from dashboard.tasks import Call, Task, get_ready
from dashboard.worker import STOP, News, Outcome, serve
from solver.methods.warm_up import PARTS, is_compiled
from solver.model.plan import Plan
from solver.model.result import Progress, Result

_POLL_SECONDS = 0.03
# A worker that has not answered Stop by then is replaced, and its last reported plan is kept.
_STOP_GRACE_SECONDS = 0.6
WORKER_DIED = (
    "The worker process ended unexpectedly, perhaps for lack of memory. "
    "A new one has taken its place, so you can run again."
)

AnyTask = TypeVar("AnyTask", bound=Task)


@dataclass(eq=False)
class Job(Generic[AnyTask]):
    """A task and all that is known of it. Pages read it while the pool's threads write it."""

    task: AnyTask
    group: object = None
    on_end: Callable[[Any], None] | None = None
    started: bool = False
    history: list[Progress] = field(default_factory=list)
    plan: Plan | None = None
    share_done: float = 0.0
    result: Result | None = None
    error: str | None = None
    stop_asked_at: float | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def active(self) -> bool:
        return not self.ended.is_set()

    def stop(self) -> None:
        self.stop_asked_at = self.stop_asked_at or time.monotonic()
        if not self.started:
            self.end(Outcome())

    def hear(self, news: News) -> None:
        self.history = self.history + news.lines
        self.plan, self.share_done = news.plan or self.plan, news.share_done

    def end(self, outcome: Outcome) -> None:
        if self.active:
            self.result, self.error, self.share_done = outcome.result, outcome.error, 1.0
            if self.on_end is not None:
                self.on_end(self)
            self.ended.set()

    def abandon(self, error: str | None = None) -> None:
        self.end(Outcome(self.task.salvage(self.plan, self.history) if self.plan else None, error))


class _Worker:
    def __init__(self) -> None:
        # Unlike multiprocessing's, loky's children do not run the main script again.
        context = get_context("loky")
        self._connection, theirs = context.Pipe()
        self.process = context.Process(target=serve, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()
        self.cold_parts = list(PARTS)

    def run(self, job: Job[Any]) -> None:
        try:
            self._connection.send(job.task)
            self._follow(job)
        except (EOFError, OSError):
            self.kill()
            job.abandon(WORKER_DIED)

    def _follow(self, job: Job[Any]) -> None:
        told = False
        while True:
            if self._connection.poll(_POLL_SECONDS):
                message = self._connection.recv()
                if isinstance(message, Outcome):
                    return job.end(message)
                job.hear(message)
            if job.stop_asked_at is None:
                continue
            if not told:
                self._connection.send(STOP)
                told = True
            if job.active and time.monotonic() - job.stop_asked_at > _STOP_GRACE_SECONDS:
                job.abandon()
                # One that has reported nothing is still compiling, which is worth finishing.
                if job.history:
                    return self.kill()

    def kill(self) -> None:
        if self.process.is_alive():
            with suppress(OSError):
                os.kill(self.process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        self.process.join()


class Pool:
    def __init__(self, size: int) -> None:
        self._changed = threading.Condition()
        self._waiting: list[Job[Any]] = []
        self._running: Counter[object] = Counter()
        self._closed = False
        self.workers = [_Worker() for _ in range(size)]
        for slot in range(size):
            threading.Thread(target=self._supervise, args=(slot,), daemon=True).start()
        atexit.register(self.close)

    @property
    def compiling(self) -> bool:
        return not all(map(is_compiled, PARTS))

    def submit(
        self, task: AnyTask, group: object = None, on_end: Callable[[Any], None] | None = None
    ) -> Job[AnyTask]:
        """Queue a task. Groups share the workers, so a long batch does not hold up a single run."""
        job = Job(task, group, on_end)
        with self._changed:
            self._waiting.append(job)
            self._changed.notify_all()
        return job

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for worker in self.workers:
                worker.kill()
            for job in self._waiting:
                job.stop()

    def _supervise(self, slot: int) -> None:
        while job := self._next_job(slot):
            self.workers[slot].run(job)
            with self._changed:
                self._running -= Counter([job.group])
            if job.error == WORKER_DIED:
                time.sleep(0.2)  # so that a worker that cannot start is not respawned in a spin

    def _next_job(self, slot: int) -> Job[Any] | None:
        with self._changed:
            while not self._closed:
                if not self.workers[slot].process.is_alive():
                    self.workers[slot] = _Worker()
                if job := self._take_waiting() or self._take_warm_up(slot):
                    job.started = True
                    self._running[job.group] += 1
                    return job
                self._changed.wait(0.5)
        return None

    def _take_waiting(self) -> Job[Any] | None:
        self._waiting = [job for job in self._waiting if job.active]
        job = min(self._waiting, key=lambda job: self._running[job.group], default=None)
        if job is not None:
            self._waiting.remove(job)
        return job

    def _take_warm_up(self, slot: int) -> Job[Call] | None:
        """Only the first worker compiles ahead of need; the others load what it has compiled."""
        cold = self.workers[slot].cold_parts
        if cold and (slot == 0 or is_compiled(cold[0])):
            return Job(Call(partial(get_ready, cold.pop(0))))
        return None
