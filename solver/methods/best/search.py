"""The search's main loop: hand out walks and recombinations, and keep what they find."""

import math
import queue
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from solver.kernels.fleet_network import build_fleet_network
from solver.kernels.rng import new_rng
from solver.kernels.route_pool import Routes, remember_all
from solver.kernels.search.neighbours import find_neighbours
from solver.kernels.search.timing import fleet_of
from solver.methods.best import tuning
from solver.methods.best.errand import Errand
from solver.methods.best.guidance import blend
from solver.methods.best.leniency import run_leniently
from solver.methods.best.master import Master, Step
from solver.methods.best.planning import Planner, walk_length
from solver.methods.best.recombination import Recombined, empty_lp, recombine, sound_routes
from solver.methods.best.scales import Scales, scales_of
from solver.methods.best.starts import within_fleet
from solver.methods.best.walk import Found, Walk, Walked, as_found, complete_solution, pool_for
from solver.methods.run import POLL_SECONDS, Run
from solver.methods.settings import Settings

# On an iteration budget, this many jobs are out at once however many threads there are, and they
# are heard in the order given out. So the plan depends on neither the machine nor its load.
_REPEATABLE_LANES = 2


@dataclass(frozen=True, kw_only=True)
class BestSettings(Settings):
    """It tunes itself: give it more or less time, or iterations."""


def best(run: Run, settings: BestSettings) -> None:
    search = Search(run, run.seconds_left)
    search.go()
    if search.unplanned > 0 and not search.repeatable:
        run.out_of_time()


def usual_iterations(customers: int, walks: int | None = None) -> int:
    """The budget of a search that is given no limit."""
    wanted = (walks or tuning.DEFAULT_WALKS) * walk_length(customers)
    return min(wanted, tuning.DEFAULT_MOST_ITERATIONS)


class Search:
    """Fills `seconds` or, if `repeatable`, makes a set number of iterations; `walks` caps both."""

    def __init__(
        self, run: Run, seconds: float, walks: int | None = None, repeatable: bool = False
    ) -> None:
        self.run, count = run, run.problem.customer_count
        self.net = build_fleet_network(run.problem) if run.problem.beyond_the_paper else run.net
        self.seconds, self.deadline = seconds, time.perf_counter() + seconds
        self.repeatable = repeatable or run.iteration_limit is not None or seconds == math.inf
        self.lanes = _REPEATABLE_LANES if self.repeatable else run.workers
        self.walk_length = walk_length(count)
        if self.repeatable:
            self.budget = run.iteration_limit or usual_iterations(count, walks)
        else:
            self.budget = (walks or tuning.MOST_WALKS) * self.walk_length
        self.unplanned = self.budget
        self.speed = 30_000.0  # iterations a second in one thread, until measured
        self.style = tuning.style_for(run.problem)
        self.near = find_neighbours(self.net, self.style.all_places, self.style.likely_places)
        self.planner = Planner(run.problem, self.net, run.seed, self.lanes)
        self.recombines = count <= tuning.MOST_CUSTOMERS_RECOMBINED
        self.pool = pool_for(self.net, tuning.POOL_ROUTES if self.recombines else 1, 14)
        self.recombined_routes = tuning.RECOMBINED_ROUTES
        self.halt = np.zeros(1, np.bool_)
        self.news: queue.SimpleQueue[Found] = queue.SimpleQueue()
        self.jobs_given, self.walks_since_recombining = 0, 0.0

    def go(self) -> None:
        run = self.run
        self._first_plans()
        out: list[Future[Callable[[], None]]] = []
        with ThreadPoolExecutor(run.workers) as threads:
            try:
                while not run.over():
                    while len(out) < self.lanes and (job := self._next_job()):
                        out.append(threads.submit(job))
                    if not out:
                        break
                    watched = out[:1] if self.repeatable else out
                    for ended in wait(watched, POLL_SECONDS, FIRST_COMPLETED).done:
                        out.remove(ended)
                        ended.result()()
                    self._report()
            finally:
                self.halt[0] = True
        for ended in out:
            ended.result()()
        self._report()

    def _report(self) -> None:
        run = self.run
        while not self.news.empty():
            found = self.news.get()
            run.offer(found.routes, found.cost)
        run.report_if_due(run.round / self.budget)

    def _first_plans(self) -> None:
        """Any starting plans, completed if need be, and one by insertion that breaks no rule."""
        net, limit, run = self.net, self.net.fleet_limit, self.run
        strict = Scales(*(1e6 * (run.cost_scale + scale) for scale in scales_of(run, net, [])))
        strict = strict._replace(leg=strict.leg * 1e6)
        if all(one.skip_cost is not None for one in run.problem.instance.customers):
            run.offer([])
        for start in [*run.starts, []]:
            routes = within_fleet(run.problem, start)
            rng = new_rng(run.seed)
            solution = complete_solution(net, self.near, routes, fleet_of(net), limit, strict, rng)
            self._keep(as_found(net, solution))
        run.report(0)

    def _keep(self, found: Found) -> None:
        self.planner.note(found)
        if found.feasible:
            self.run.offer(found.routes, found.cost)
            self.run.alternatives.append(tuple(found.routes))
        if self.recombines:
            remember_all(self.pool, sound_routes(self.net, found.routes))

    def _next_job(self) -> Callable[[], Callable[[], None]] | None:
        """A job returns what the main thread is to do with its outcome."""
        left = min(self.unplanned, max(self.unplanned / self.lanes, self.walk_length / 2))
        if not self.repeatable:
            seconds = self.deadline - time.perf_counter()
            left = min(self.unplanned, self.speed * seconds) if seconds > 0.005 else 0
        ending = left < self.walk_length / 2
        if self.walks_since_recombining >= (
            tuning.BRED_WALK_COUNTS if ending else tuning.RECOMBINE_EVERY
        ):
            self.walks_since_recombining = 0
            if self.recombines and self.planner.leader.feasible and self.planner.leader.cost:
                return self._recombination()
        if left <= 0:
            return None
        self.jobs_given += 1
        scales = scales_of(self.run, self.net, self.planner.leader.routes)
        errand = self._next_errand(left, scales.leg)
        if errand.master:
            return self._master_step(errand.master, int(errand.length))
        walk = self._walk_for(errand, left, scales)
        self.unplanned -= walk.iterations
        return partial(self._take, walk, errand, self.planner.leader)

    def _next_errand(self, left: float, leg: float) -> Errand:
        if self.jobs_given <= self.lanes:
            return self.planner.opening(left)
        return self.planner.next(left, leg)

    def _walk_for(self, errand: Errand, left: float, scales: Scales) -> Walk:
        length = max(1, int(min(errand.length, self.unplanned)))
        # The last walk is ended by the clock, in case it runs faster than those before.
        if errand.length == left and not self.repeatable:
            length = min(tuning.LAST_WALK_RESERVE * length, self.unplanned)
        large = self.run.problem.customer_count >= tuning.LARGE_FROM
        return Walk(
            start=errand.start,
            fleet=errand.fleet,
            slots=errand.slots,
            free=errand.trials is None,
            schedule=self.style.large if large else errand.schedule,
            iterations=length,
            deadline=math.inf if self.repeatable else self.deadline,
            scales=scales,
            subsidy=self.planner.subsidy(scales.leg, errand, large=large),
            price_step=self.style.price_step,
            pool_below=self.planner.leader.cost * (1 + tuning.POOL_MARGIN) * self.recombines,
            rng=new_rng(self.run.seed, self.jobs_given),
            guide=errand.guide,
        )

    def _take(self, walk: Walk, errand: Errand, leader: Found) -> Callable[[], None]:
        began = time.perf_counter()
        if errand.parents:
            lp = empty_lp(self.net, leader, range(walk.slots, walk.slots + 1))
            walk = replace(walk, guide=blend(lp, errand.parents, self.halt))
        run = partial(run_leniently, walk, errand.marked_down) if errand.marked_down else walk.run
        walked = run(self.net, self.near, self.halt, self.news.put)
        return partial(self._walked, errand, walked, time.perf_counter() - began)

    def _walked(self, errand: Errand, walked: Walked, seconds: float) -> None:
        self.run.round += walked.iterations
        if walked.iterations >= tuning.SHORTEST_WALK:
            self.speed = walked.iterations / seconds
        if walked.iterations >= self.walk_length // 2:
            self.walks_since_recombining += tuning.BRED_WALK_COUNTS if errand.bred else 1
            if errand.trials:
                errand.trials.walks += 1
            if self.planner.breeder:
                self.planner.breeder.enrol(errand, walked)
        for found in walked.found:
            self._keep(found)
        remember_all(self.pool, walked.routes)

    def _pooled_routes(self) -> Routes:
        return Routes(*(array.copy() for array in self.pool.filled()))

    def _master_step(self, master: Master, iterations: int) -> Callable[[], Callable[[], None]]:
        routes, ceiling = self._pooled_routes(), self.planner.leader.cost
        self.unplanned -= iterations

        def keep(step: Step) -> None:
            self.run.round += iterations
            master.latest, master.busy = step, False
            if step.found:
                self._keep(step.found)

        return lambda: partial(keep, master.advance(routes, ceiling, self.halt))

    def _recombination(self) -> Callable[[], Callable[[], None]]:
        routes = self._pooled_routes()
        leader, most_routes = self.planner.leader, self.recombined_routes
        longest = time.perf_counter() + tuning.LONGEST_RECOMBINATION * self.seconds
        deadline = math.inf if self.repeatable else min(self.deadline, longest)

        sizes = self.planner.sizes_to_recombine(scales_of(self.run, self.net, leader.routes).leg)

        def job() -> Callable[[], None]:
            made = recombine(self.net, routes, leader, sizes, most_routes, self.halt, deadline)
            return partial(keep, made)

        def keep(made: Recombined) -> None:
            self.recombined_routes = made.most_routes
            if made.found:
                self._keep(made.found)

        return job
