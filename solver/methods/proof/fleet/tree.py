"""Branch-cut-and-price: work on whichever set of plans has the lowest bound."""

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import suppress

import numpy as np

from solver.kernels.fleet_network import build_fleet_network
from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.branching import (
    Node,
    split_at,
    split_by_customer,
    split_by_fleet_mix,
    weights_of_counts,
)
from solver.methods.proof.fleet.column_generation import Aim, ColumnGeneration, Priced
from solver.methods.proof.fleet.columns import Columns, Usage
from solver.methods.proof.fleet.connectivity_cuts import Cuts, violated_cuts
from solver.methods.proof.fleet.elementary_pricing import ElementaryPricer
from solver.methods.proof.fleet.enumeration import cheapest_within_gap
from solver.methods.proof.fleet.from_plans import first_columns, first_duals, rounded
from solver.methods.proof.fleet.labeller import Labeller
from solver.methods.proof.fleet.pricing import Pricer
from solver.methods.proof.fleet.relaxation import Limit
from solver.methods.proof.fleet.vehicle_type import TypeNetwork
from solver.methods.proof.node import StuckError
from solver.model.errors import InputError
from solver.model.plan import Plan, price_plan
from solver.model.problem import COST_TOLERANCE, TIME_TOLERANCE, Problem
from solver.model.route import Itinerary


class FleetTree:
    """One thread calls `grow`. Others read `bound`, `plan` and `stuck`, and add `offers`."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan, self.net = problem, plan, build_fleet_network(problem)
        self.stuck: str | None = None
        self.offers: list[Plan] = []
        self.nodes, self.pool = [Node.root(self.net)], Columns.joined([])
        self.small = problem.customer_count <= tuning.MOST_ENUMERATED
        self.pricers: list[Pricer] = []
        self.has_spare_core: Callable[[], bool] = lambda: False
        self._helper = ThreadPoolExecutor(1, "pricing")  # its thread starts when first used

    @property
    def best_plan(self) -> Plan:
        return min([self.plan, *self.offers], key=lambda plan: plan.cost.total)

    @property
    def bound(self) -> float | None:
        # Nodes are read first: the plan that closed any of them is then sure to be there.
        lowest = min((node.bound for node in self.nodes), default=math.inf)
        if lowest >= self.ceiling:
            return self.plan.cost.total
        return lowest if lowest > 0 else None

    @property
    def ceiling(self) -> float:
        """What a plan must cost less than, to count as cheaper.

        Labels may use up the model's tolerance on each limit, which its departures never do.
        """
        leeway = 2 * TIME_TOLERANCE * self.problem.minute_price * (self.problem.customer_count + 2)
        return self.plan.cost.total * (1 - COST_TOLERANCE) - leeway

    def grow(
        self,
        seeds: Iterable[tuple[Itinerary, float]],
        halt: Array,
        between_steps: Callable[[], object] = lambda: None,
    ) -> None:
        """`seeds` are routes that keep the rules, with their costs."""
        self._prepare(seeds, halt)
        steps = 0
        try:
            while self.nodes and self.ceiling > 0 and not halt[0]:
                if len(self.nodes) > tuning.MOST_NODES:
                    raise StuckError("its branches reached their memory cap")
                steps += 1
                for pricer in self.pricers if steps % tuning.STEPS_TO_DOUBLE == 0 else ():
                    pricer.double_budget()
                nodes = self._advance(self.nodes[0]) + self.nodes[1:]
                self.plan = self.best_plan
                still_open = (node for node in nodes if node.bound < self.ceiling)
                self.nodes = sorted(still_open, key=lambda node: node.bound)
                if self.nodes:
                    between_steps()
        except StuckError as reason:
            self.stuck = None if halt[0] else str(reason)
        finally:
            self._helper.shutdown()
        if self.ceiling <= 0:  # no cost is negative
            self.nodes = []

    def _prepare(self, seeds: Iterable[tuple[Itinerary, float]], halt: Array) -> None:
        labeller, root = Labeller(halt, 1e-13 * self.plan.cost.total), self.nodes[0]
        types = [TypeNetwork(self.net, kind) for kind in range(root.rows.types)]
        self.pricers = [
            (ElementaryPricer if self.small else Pricer)(one, labeller) for one in types
        ]
        own = ((route.itinerary, route.cost.total) for route in self.plan.routes)
        self.pool = first_columns(types, [*own, *seeds])
        root.duals[: root.rows.sites] = first_duals(types, self.plan)
        if self.small and self.problem.fleet_limit > 1:
            self.nodes = split_at(root, -1, 1.5)

    def _spare(self) -> Executor | None:
        return self._helper if self.has_spare_core() else None

    def _advance(self, node: Node) -> list[Node]:
        """The nodes that take its place: none, itself with more to do, or two halves."""
        if self.small and node.most[-1] <= 1 and self._closes_as_one_route(node):
            return []
        generation = ColumnGeneration(
            self.net, node, self.pool, self.pricers, self.ceiling, self._spare
        )
        usage = generation.run(self._aim(node))
        self.pool = generation.pool
        if usage is None or node.bound >= self.ceiling:
            return [node]
        routes, cost = rounded(usage, self.net.orders["skip_cost"])
        if cost < self.ceiling:
            self._offer(routes)
        gained = node.bound - node.settled if node.bound > -math.inf else math.inf
        node.settled = node.bound
        node.stalls = node.stalls + 1 if gained < tuning.STALL * (self.ceiling - node.bound) else 0
        node.care = min(max(node.care * (2 if node.stalls else 0.7), 1), tuning.MOST_CARE)
        if self._closes_by_enumeration(node, generation.proven, tuning.TRIAL_LABELS):
            return []
        tightened = self._tighten(node, usage)
        if gained < tuning.SLOW * (self.ceiling - node.bound) and self._refine(node, usage):
            return [node]
        if halves := self._split_by_fleet_mix(node, usage, tuning.NEARLY_WHOLE):
            return halves
        if tightened and node.stalls < tuning.MOST_STALLS:
            return [node]
        if self._closes_by_enumeration(node, generation.proven, None):
            return []
        return self._tighten_or_split(node, usage, tightened or self.ceiling < generation.ceiling)

    def _aim(self, node: Node) -> Aim:
        """A node that has passed the next one by far enough can wait."""
        rival, enough = self.nodes[1].bound if len(self.nodes) > 1 else 0.0, self.ceiling
        if not self.small and 0 < rival < (1 - tuning.NEARLY_CLOSED) * self.ceiling:
            enough = rival + tuning.LEAD * (self.ceiling - rival)

        def is_better_split(usage: Usage) -> bool:
            """Dear pricing is wasted on a node that it cannot close, if its mix is fractional."""
            dear = any(one.is_dear for one in self.pricers)
            return dear and bool(self._split_by_fleet_mix(node, usage, tuning.NEARLY_WHOLE))

        if node.thorough:
            return Aim(enough, 0.0, 0.0, is_better_split)
        leeway = tuning.LEFT_TO_ENUMERATION * self.ceiling * self.small
        return Aim(enough, tuning.TAIL / node.care, leeway, is_better_split)

    def _split_by_fleet_mix(
        self, node: Node, usage: Usage, whole: float, *, slight: bool = False
    ) -> list[Node]:
        """Enumeration cannot count trips. Trips and starts that weigh little count if `slight`."""
        types, timed = node.rows.types, [one.knows_shifts for one in self.pricers]
        counts = usage.counts(types)
        weights = weights_of_counts(usage, self.net.vehicles, timed, self.ceiling)
        weights[types : 2 * types] *= not self.small
        weights[types:-1] *= weights[types:-1] > tuning.SLIGHT_WEIGHT * self.ceiling * (not slight)
        return split_by_fleet_mix(node, counts, weights, whole)

    def _tighten(self, node: Node, usage: Usage) -> bool:
        """By the cheap remedies, which then hold for the node's halves too."""
        used = [(one, usage.of_type(one.own.kind)) for one in self.pricers if one.is_affordable]
        counted = [one.count_load(own) for one, own in used]
        states = sum(one.relaxation.state_count for one, _ in used if one.relaxation.levels > 1)
        least = (
            tuning.WORTH_OF_STATES * self.ceiling / (states + node.rows.sites * len(self.pricers))
        )
        forbade = [one.forbid_dearest_cycles(own, node.duals, least) for one, own in used]
        return self._add_cuts(node, usage) or any(counted + forbade)

    def _refine(self, node: Node, usage: Usage) -> bool:
        """Finer buckets slow every node, so they wait until vehicles and trips leave no doubt."""
        weights = weights_of_counts(
            usage, self.net.vehicles, [False] * node.rows.types, self.ceiling
        )
        counts = usage.counts(node.rows.types)
        slight = np.abs(counts - counts.round()) * weights < tuning.SLIGHT_WEIGHT * self.ceiling
        return bool(slight.all()) and any([one.refine() for one in self.pricers])  # noqa: C419

    def _tighten_or_split(self, node: Node, usage: Usage, changed: bool) -> list[Node]:
        """Once the cheap remedies no longer raise the bound. A node that has `changed` can wait."""
        rows = node.rows
        used = [(one, usage.of_type(one.own.kind).columns) for one in self.pricers]
        tracked = [one.track_more(own) for one, own in used if one.is_affordable]
        if any(tracked):
            return [node]
        flows = usage.flows(rows.types, rows.sites, reloads=False)
        weights = np.abs(node.duals[: rows.sites]) + tuning.LEAST_WEIGHT * self.ceiling
        halves = split_by_customer(node, flows, weights)
        halves = self._split_by_fleet_mix(node, usage, 0) or halves
        if halves := halves or self._split_by_fleet_mix(node, usage, 0, slight=True):
            return halves
        if not node.thorough:
            node.thorough = True
            return [node]
        tightened = [
            one.forbid_cycles(own, must=True) or one.track_more(own, must=True) for one, own in used
        ]
        if changed or any(tightened):
            return [node]
        raise StuckError("it could neither branch nor tighten its relaxation")

    def _add_cuts(self, node: Node, usage: Usage) -> bool:
        if self.small:  # enumeration would not know their prices
            return False
        cuts = Cuts.none(node.rows.sites)
        for kind, flows in enumerate(usage.flows(node.rows.types, node.rows.sites, reloads=True)):
            loads = self.pricers[kind].own.loads
            cuts = cuts.joined(violated_cuts(kind, flows, loads[loads.any(axis=1)]))
        node.add_cuts(cuts)
        return bool(len(cuts.kinds))

    def _offer(self, routes: list[Itinerary]) -> None:
        with suppress(InputError):
            plan = price_plan(self.problem, routes)
            if plan.cost.total < self.plan.cost.total:
                self.plan = plan

    def _closes_as_one_route(self, node: Node) -> bool:
        """With no second vehicle, a customer's prize is simply what it costs to leave them out."""
        prizes = np.minimum(node.skip_costs(self.net), 2 * self.ceiling)
        priced = Priced(prizes, np.zeros(len(self.pricers)), math.fsum(prizes[1:]))
        return self._closes_by_enumeration(node, priced, None)

    def _closes_by_enumeration(self, node: Node, proven: Priced, room: int | None) -> bool:
        if not self.small or proven.bound == -math.inf:
            return False
        thresholds = proven.cheapest + self.ceiling - proven.bound
        found = cheapest_within_gap(self.pricers, node, proven.duals, thresholds, room)
        if found is None:
            return False
        if found[0] < self.ceiling:
            self._offer(found[1])
        if found[0] >= self.ceiling:
            return True
        node.bound = max(node.bound, found[0])
        relaxed = (self.pricers[route.vehicle] for route in found[1])
        if any([one.track(Limit) for one in relaxed]):  # noqa: C419
            return self._closes_by_enumeration(node, proven, room)
        raise StuckError("its cheapest plan lies at the very edge of a rule")
