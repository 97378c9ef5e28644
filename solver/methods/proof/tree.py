"""The search tree: always work on the node with the lowest bound."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from solver.kernels.network import Array, Network, as_indices, tour_cost
from solver.kernels.route_pool import Routes, joined, routes_from
from solver.methods.best.planning import Hints
from solver.methods.proof import tuning
from solver.methods.proof.branch import Branch
from solver.methods.proof.node import Node, Shared, StuckError
from solver.methods.proof.pricing import Pricer
from solver.methods.proof.workload import has_time, least_cost
from solver.model.plan import Plan
from solver.model.problem import Problem


@dataclass
class Tree:
    """The proof's thread writes `bound` and `plan`, and any thread may add to `offers`."""

    plan: Plan
    bound: float | None = None
    stuck: str | None = None
    offers: list[Plan] = field(default_factory=list)
    hints: Hints = field(default_factory=Hints)
    seconds_left: Callable[[], float] = lambda: math.inf
    has_spare_core: Callable[[], bool] = lambda: False

    @property
    def best_plan(self) -> Plan:
        return min([self.plan, *self.offers], key=lambda plan: plan.cost.total)

    def grow(
        self,
        problem: Problem,
        net: Network,
        seeds: Routes,
        halt: Array,
        between_steps: Callable[[], object] = lambda: None,
    ) -> None:
        """Until the bound meets the plan's cost, or it is stuck or halted."""
        shared = Shared(problem, self.plan, Pricer(net, halt), halt, self.hints, self.seconds_left)
        shared.pricer.has_spare_core = self.has_spare_core
        roots = _roots(shared, seeds) if shared.ceiling > 0 else []
        nodes: list[Node] = [*roots]
        obvious = min((node.bound for node in nodes), default=0.0)
        while True:
            self.plan = shared.plan
            self.plan = shared.plan = self.best_plan
            nodes = sorted((n for n in nodes if n.bound < shared.ceiling), key=lambda n: n.bound)
            if not nodes:
                self.bound = shared.plan.cost.total
                return
            self.hints.open_sizes = range(
                min(node.fleet.start for node in nodes), max(node.fleet.stop for node in nodes)
            )
            self.hints.likeliest_size = nodes[0].vehicles
            self.bound = nodes[0].bound if nodes[0].bound > obvious else None
            if len(nodes) > tuning.MOST_NODES:
                self.stuck = f"it reached its cap of {tuning.MOST_NODES:,} open branches"
            if self.stuck or halt[0]:
                return
            # The first root is the easiest, and the other starts from what it finds.
            if roots and (roots[0].columns.has_priced_exactly or roots[0] not in nodes):
                for other in roots[1:]:
                    other.start_from(roots[0])
                roots = []
            node = roots[0] if roots else nodes[0]
            nodes.remove(node)
            for waiting in nodes[2:]:
                waiting.lp.release()
            try:
                nodes[:0] = node.advance(nodes)
            except StuckError as reason:
                nodes.append(node)
                self.stuck = None if halt[0] else str(reason)
            between_steps()


def _roots(shared: Shared, seeds: Routes) -> list[Branch]:
    """The LP mixes fleet sizes to save on a fixed cost, so smaller fleets are bounded apart."""
    net, arcs, known = shared.pricer.net, shared.pricer.all_arcs, shared.plan.vehicles
    sizes = range(shared.problem.fewest_vehicles, shared.problem.fleet_limit + 1)
    fewest = next(size for size in sizes if size >= known or has_time(net, arcs, size))
    most = known
    while most + 1 in sizes and least_cost(net, arcs, most + 1) < shared.ceiling:
        most += 1
    own = {tour: tour_cost(net, as_indices(tour)) for tour in shared.plan.tours}
    seeds = joined(
        routes_from({tour: cost for tour, cost in own.items() if cost < math.inf}), seeds
    )
    fleets = [range(fewest, most + 1)]
    if shared.vehicles_are_dear:
        fleets = [range(known, most + 1), range(fewest, known)]
    return [Branch(shared, one, least_cost(net, arcs, one[0]), seeds) for one in fleets if one]
