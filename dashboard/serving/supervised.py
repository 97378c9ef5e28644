"""A worker process as the server sees it: given a job, followed, and killed if need be."""

import logging
import math
import multiprocessing
import os
import signal
import threading
import time
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from dashboard.serving.jobs import Job
from dashboard.serving.worker import STOP, Answer, Compiling, serve
from solver.methods.processes import how_it_ended, start_process
from solver.methods.warm_up import PARTS

_POLL_SECONDS = 0.03
# A worker that has not answered Stop by then is replaced, and its last reported plan is kept.
_STOP_GRACE_SECONDS = 0.6
_CAP_GRACE_SECONDS = 5.0
_EXIT_SECONDS = 5.0
# Of two threads that ask after a dead process, one collects its exit code, and the other may be
# told that it lives. Starting a process asks after all the others.
_asking = threading.Lock()


class Supervised:
    def __init__(self, most_cores: int | None) -> None:
        self._connection, theirs = multiprocessing.Pipe()
        with _asking:
            self.process = start_process(serve, theirs, most_cores)
        theirs.close()
        self.cold_parts = list(PARTS)
        self._killed = False

    @property
    def alive(self) -> bool:
        with _asking:
            return bool(self.process.is_alive())

    def run(self, job: Job[Any], most_seconds: float) -> None:
        try:
            self._connection.send(job.task)
            self._follow(job, most_seconds)
        except (EOFError, OSError):
            job.abandon("The server was shut down." if self._killed else self._explain_death())
        except Exception:
            logging.getLogger(__name__).exception("A task or its answer could not be passed on")
            self.kill()
            job.abandon("The work could not be handed over. The server's log has the details.")

    def _follow(self, job: Job[Any], most_seconds: float) -> None:
        told, now = False, time.monotonic()
        deadline = now + most_seconds
        while True:
            message = self._connection.recv() if self._connection.poll(_POLL_SECONDS) else None
            before, now = now, time.monotonic()
            if job.compiling:
                deadline += now - before  # the first visitor with a fleet gets their full time too
            if isinstance(message, Answer):
                return job.end(message)
            if isinstance(message, Compiling):
                job.compiling = message.now
            elif message is not None:
                job.hear(message)
            asked = job.stop_asked_at or math.inf
            if not told and now > min(asked, deadline):
                self._connection.send(STOP)
                told = True
            if now > deadline + _CAP_GRACE_SECONDS:
                too_long = f"It took longer than this shared server's limit of {most_seconds:g} s."
                job.abandon(None if job.plan else too_long)
                return self.kill()
            if job.active and now > asked + _STOP_GRACE_SECONDS:
                job.abandon()
                # One that has reported nothing may be compiling, which is worth finishing.
                if job.history:
                    return self.kill()

    def _explain_death(self) -> str:
        exited = wait([self.process.sentinel], _EXIT_SECONDS)
        with _asking:
            self.process.join(None if exited else 0)
            ending = f"The worker process {how_it_ended(self.process.exitcode)}."
        logging.getLogger(__name__).warning(ending)
        self.kill()
        return f"{ending} A new one has taken its place, so you can run again."

    def kill(self) -> None:
        self._killed = True
        with _asking:
            if self.process.is_alive():
                with suppress(OSError):
                    os.kill(self.process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
            self.process.join()
