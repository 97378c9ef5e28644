"""The proof as a whole: find a good plan, and then raise a bound while the search goes on."""

import ctypes
import sys
import time
from collections.abc import Callable
from functools import partial

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes
from solver.methods.best.planning import Hints
from solver.methods.best.search import Search
from solver.methods.best.tuning import DEFAULT_WALKS
from solver.methods.proof import tuning
from solver.methods.proof.fleet import tuning as fleet_tuning
from solver.methods.proof.fleet.from_plans import latest_routes
from solver.methods.proof.fleet.tree import FleetTree
from solver.methods.proof.primal_search import PrimalSearch
from solver.methods.proof.tree import Tree
from solver.methods.run import Run
from solver.model.plan import Plan
from solver.model.problem import Problem

MOST_CUSTOMERS = 1000
BOUND_IS_OPTIMUM = "The bound is the optimum itself: the method best can find such a plan."
DEFAULT_SECONDS = 60.0


def why_no_bound(problem: Problem) -> str | None:
    """A sentence, if no proof is tried for this problem."""
    if problem.beyond_the_paper and problem.customer_count > (most := fleet_tuning.MOST_CUSTOMERS):
        return f"Beyond the paper's problem, a proof is only tried for up to {most} customers."
    if problem.customer_count > MOST_CUSTOMERS:
        return f"A proof is only tried for up to {MOST_CUSTOMERS:,} customers."
    return None


def raise_bound(run: Run, *, adopt: bool) -> None:
    """Give the run a lower bound. With `adopt`, it also takes any cheaper plan met on the way."""
    if reason := why_no_bound(run.problem):
        run.proof_note = reason
    else:
        _prove(run, adopt)
        _give_memory_back()
    # What time a stuck proof leaves goes to the search, unless that has had its set iterations.
    searched = run.iteration_limit is not None and run.plan is not None
    if adopt and not searched and not run.proven_optimal and not run.over():
        run.starts = [run.plan.itineraries] if run.plan else run.starts
        Search(run, run.seconds_left).go()


def _give_memory_back() -> None:
    """Glibc keeps what each of a proof's threads has freed, so many proofs would add up."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _first_search(run: Run, scout: Run) -> Search:
    """A brief one, and a long one if that finds no plan."""
    seconds = run.seconds_left * tuning.FIRST_SEARCH_SHARE
    search = Search(scout, seconds, tuning.FIRST_WALKS * run.workers)
    search.go()
    if scout.plan is None and not search.repeatable:
        search = Search(scout, seconds, DEFAULT_WALKS)
        search.go()
    return search


def _planted(
    run: Run, plan: Plan, pool: Routes
) -> tuple[Tree | FleetTree, Hints, Callable[..., None]]:
    """The tree for this kind of problem, what it tells the search, and the way to grow it."""
    if run.problem.beyond_the_paper:
        fleet = FleetTree(run.problem, plan)
        return fleet, Hints(), partial(fleet.grow, latest_routes(pool, fleet.net))
    tree = Tree(plan, seconds_left=lambda: run.seconds_left)
    seeds = Routes(*(part.copy() for part in pool))
    return tree, tree.hints, partial(tree.grow, run.problem, run.net, seeds)


def _prove(run: Run, adopt: bool) -> None:
    began, scout = time.perf_counter(), run if adopt else run.side_run()
    first = _first_search(run, scout)
    if scout.plan is None:
        return
    tree, hints, grow = _planted(run, scout.plan, first.pool.filled())
    search, offered = PrimalSearch(run, tree, first, time.perf_counter() - began, hints), tree.plan
    tree.has_spare_core = search.leaves_a_core
    if len(run.problem.vehicles) > 1:
        search.rest_after(fleet_tuning.SEARCH_PATIENCE * run.time_limit, fleet_tuning.SEARCH_GAIN)

    def work(halt: Array) -> None:
        if isinstance(tree, FleetTree) and tree.small:  # enumeration finds the best plan itself
            return grow(halt)
        with search.beside_the_proof(halt) as between_steps:
            return grow(halt, between_steps)

    def pass_on() -> None:
        nonlocal offered
        # The bound is read first: the plan that belongs with it is then sure to be there.
        bound, plan = tree.bound, tree.best_plan
        if adopt and plan is not offered:
            run.offer(plan.itineraries, plan.cost.total)
            offered = plan
        run.raise_bound(bound)
        run.report_if_due()

    if not run.over():
        run.watch(work, pass_on)
    _note_the_ending(run, tree)


def _note_the_ending(run: Run, tree: Tree | FleetTree) -> None:
    if tree.bound == tree.plan.cost.total:
        run.proof_note = BOUND_IS_OPTIMUM
    else:
        ending = {"stopped": "it was stopped"}.get(run.ending, "time ran out")
        run.proof_note = f"The proof ended early because {tree.stuck or ending}."
