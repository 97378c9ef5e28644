"""What a visitor has uploaded and run. It lives in the server, so it outlasts a reload."""

import os
import threading
from dataclasses import dataclass, field

import streamlit as st

from dashboard.intake import Intake
from dashboard.jobs import Job, Pool
from dashboard.tasks import Solve
from solver import Instance

COOKIE = "vrpstw_workspace"
_MOST_WORKERS = 8


@dataclass(eq=False)
class Workspace:
    intake: Intake | None = None
    instance: Instance | None = None
    run: Job[Solve] | None = None
    shown: Job[Solve] | None = None
    """The newest run that gave a plan. A run that fails leaves it in place."""
    comparison: list[Job[Solve]] = field(default_factory=list)


class Server:
    """The state that all sessions share."""

    def __init__(self) -> None:
        self.shared = False
        self.workspaces: dict[str, Workspace] = {}
        self._pool: Pool | None = None
        self._lock = threading.Lock()

    @property
    def pool(self) -> Pool:
        with self._lock:
            # Two at least, so that one can run a job while the other compiles.
            self._pool = self._pool or Pool(min(max(2, os.cpu_count() or 2), _MOST_WORKERS))
            return self._pool

    def close(self) -> None:
        with self._lock:
            if self._pool is not None:
                self._pool.close()
            self._pool = None


server = Server()


def current_workspace() -> Workspace:
    """The only one on localhost; on a shared server, the one under this browser's cookie."""
    key = st.context.cookies.get(COOKIE) if server.shared else "local"
    if key is None:
        without_cookies: Workspace = st.session_state.setdefault("workspace", Workspace())
        return without_cookies
    return server.workspaces.setdefault(key, Workspace())
