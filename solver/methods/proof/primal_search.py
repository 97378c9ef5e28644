"""The search that goes on while a proof runs, since a proof can only close on the best plan.

It has the cores that the proof leaves. With only one, the two take turns.
"""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Protocol

from solver.kernels.network import Array
from solver.methods.best.planning import Hints
from solver.methods.best.search import Search
from solver.methods.proof import tuning
from solver.methods.run import Run
from solver.model.plan import Plan
from solver.model.result import Update

_SEED_STRIDE = 1_000_003


class Proof(Protocol):
    plan: Plan
    offers: list[Plan]

    @property
    def bound(self) -> float | None: ...

    @property
    def best_plan(self) -> Plan: ...


class PrimalSearch:
    """Carries on from a `first` search that took `seconds`, and offers its plans to the tree."""

    def __init__(
        self, run: Run, tree: Proof, first: Search, seconds: float, hints: Hints | None = None
    ) -> None:
        self._hints = hints or Hints()
        self._run, self._tree, self._last = run, tree, first
        self._began, self._searched, self._turns = time.perf_counter() - seconds, seconds, 0
        self._ended, self._gained_at, self._cost = False, time.perf_counter(), tree.plan.cost.total
        self._patience, self._least_gain = math.inf, 0.0

    def rest_after(self, seconds: float, least_gain: float) -> None:
        """Give way on two cores, once it has not gained this share of the cost for so long."""
        if self._run.workers == 2:
            self._patience, self._least_gain = seconds, least_gain

    def leaves_a_core(self) -> bool:
        """Whether the proof may use a second one."""
        idle = self._last.repeatable or self._gives_way()
        return self._run.workers > (1 if idle else 2)

    @contextmanager
    def beside_the_proof(self, halt: Array) -> Iterator[Callable[[], None]]:
        """Yields what the proof is to call between its steps."""
        if self._last.repeatable:
            yield lambda: None
        elif self._run.workers == 1:
            yield lambda: self._take_turn_if_due(halt)
        else:
            with ThreadPoolExecutor(1) as thread:
                searching = thread.submit(self._keep_searching, halt)
                try:
                    yield lambda: None
                finally:
                    self._ended = True
            searching.result()

    def _take_turn_if_due(self, halt: Array) -> None:
        bound, cost = self._tree.bound, self._tree.plan.cost.total
        far = bound is not None and bound < (1 - tuning.WIDE_GAP) * cost
        share = tuning.SEARCH_SHARE_IF_WIDE if far else tuning.SEARCH_SHARE
        began = time.perf_counter()
        if self._searched < share * (began - self._began) and self._may_take_turn():
            self._search(halt, 1, tuning.WALKS_A_TURN + self._turns)
            self._searched += time.perf_counter() - began

    def _may_take_turn(self) -> bool:
        """Turns shrink with the time left, and the last few would be too short to be of use."""
        return self._run.seconds_left > tuning.LAST_TURN * (time.perf_counter() - self._began)

    def _keep_searching(self, halt: Array) -> None:
        while not (self._is_over(halt) or self._run.seconds_left <= 0):
            workers = max(1, self._run.workers - 2)  # the proof can use two
            self._search(halt, workers, workers * tuning.WALKS_A_TURN * (1 + self._turns))

    def _gives_way(self) -> bool:
        """Beside the proof it shares the interpreter, so it ends once little can be gained."""
        least = (1 - tuning.NARROW_GAP) * self._tree.plan.cost.total
        stalled = time.perf_counter() - self._gained_at > self._patience
        return stalled or (self._run.workers > 1 and (self._tree.bound or -1.0) > least)

    def _is_over(self, halt: Array) -> bool:
        return bool(halt[0]) or self._ended or self._gives_way()

    def _search(self, halt: Array, workers: int, walks: int) -> None:
        self._turns += 1
        run = Run(
            self._run.problem,
            (self._run.seed + _SEED_STRIDE * self._turns) % 2**64,
            workers=workers,
            starts=[self._tree.best_plan.itineraries],
            progress=self._offer,
            stop=lambda: self._is_over(halt),
        )
        share = tuning.FIRST_SEARCH_SHARE if self._run.workers == 1 else 1.0
        search = Search(run, share * self._run.seconds_left, walks)
        search.pool, search.planner = self._last.pool, self._last.planner
        search.planner.heed(self._hints)
        search.go()
        self._last = search

    def _offer(self, update: Update) -> None:
        if update.plan is not None and update.plan.cost.total < self._tree.best_plan.cost.total:
            self._tree.offers.append(update.plan)
            if update.plan.cost.total < (1 - self._least_gain) * self._cost:
                self._gained_at, self._cost = time.perf_counter(), update.plan.cost.total
