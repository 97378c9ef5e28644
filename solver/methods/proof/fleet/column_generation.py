"""Column generation at one node, with the dual smoothing of Wentges (International Transactions in
Operational Research 4(2), 1997): routes are priced between the LP's duals and the best so far."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from solver.kernels.fleet_network import FleetNetwork
from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.branching import Node
from solver.methods.proof.fleet.columns import Columns, Usage
from solver.methods.proof.fleet.lagrangian import lagrangian_bound
from solver.methods.proof.fleet.master import RestrictedMaster, ranks_by_type
from solver.methods.proof.fleet.pricing import Pricer, Rigour
from solver.methods.proof.fleet.proximal_bundle import Proximity, common_moves
from solver.methods.proof.fleet.spare_core import each_priced
from solver.programs.fleet_master import MasterSolution

_NO_STRAIN = 1e-7


class Priced(NamedTuple):
    """Duals, each type's least reduced cost under them, and the Lagrangian bound that follows."""

    duals: Array
    cheapest: Array
    bound: float


class Aim(NamedTuple):
    """Column generation pauses once the bound is `enough`.

    It ends when it could gain no more than `leeway`, plus the share `tail` of the gap that is left.
    If `tail` is 0, the LP must also meet its rows in full. `is_better_split` may end it before
    pricing exactly.
    """

    enough: float
    tail: float
    leeway: float
    is_better_split: Callable[[Usage], bool]


class ColumnGeneration:
    """Raises the node's bound. `proven` is the best exact pricing, and `pool` all known columns.

    `helper` gives a second thread to price on, while a core is spare.
    """

    def __init__(
        self,
        net: FleetNetwork,
        node: Node,
        pool: Columns,
        pricers: list[Pricer],
        ceiling: float,
        helper: Callable[[], Executor | None] = lambda: None,
    ) -> None:
        self.node, self.pricers, self.ceiling = node, pricers, ceiling
        self.rows, self.halt = node.rows, pricers[0].labeller.halt
        self.follows = node.follows(np.array([one.own.serves for one in pricers]))
        self.skip_costs, self._parts = node.skip_costs(net), [pool]
        self.kinds = np.flatnonzero(node.most[: self.rows.types]).tolist()
        moves = common_moves([one.own for one in pricers], node.duals)
        self.proximity = Proximity(self.rows, moves, ceiling)
        self.centre = self.proven = Priced(node.duals, np.zeros(0), -math.inf)
        self._rounds, self._helper = 0, helper
        self._restart()

    @property
    def pool(self) -> Columns:
        return Columns.joined(self._parts)

    def run(self, aim: Aim) -> Usage | None:
        """The LP's solution, or None if the bound became enough."""
        first = self._price(self.node.duals, Rigour.QUICK)
        self._take(first, None)
        while self.node.bound < aim.enough:
            solution = self._master.solve(self.centre.duals, self.proximity.metric, self.halt)
            before, added = self.centre, self._add_columns(solution, aim)
            if added and before.bound > -math.inf:
                self.proximity.follow(
                    self.centre.bound - before.bound, solution.value - before.bound
                )
            if self._master.is_full or self._relaxations != [p.relaxation for p in self.pricers]:
                self._restart()
            elif not added and self.node.bound < aim.enough:
                strain = np.abs(solution.unmet).sum()
                open_still = aim.tail and solution.value < self.ceiling
                allowed = tuning.STRAIN * aim.tail * self.rows.sites if open_still else _NO_STRAIN
                if strain <= allowed or not self.proximity.widen():
                    return self._master.usage(solution)
        return None

    def _restart(self) -> None:
        """A new LP, from the columns that the relaxations allow."""
        pool, node = self.pool, self.node
        for pricer in self.pricers:
            pool = pricer.purged(pool)
        if len(pool.kinds) > tuning.MOST_COLUMNS:
            order = ranks_by_type(pool, node, node.duals).argsort(kind="stable")
            pool = pool.only(order[: tuning.MOST_COLUMNS * 2 // 3])
        self._parts, self._relaxations = [pool], [one.relaxation for one in self.pricers]
        averaged = np.array([one.averaged for one in self.pricers])
        allowed = pool.only(pool.allowed(self.follows))
        self._master = RestrictedMaster(node, allowed, averaged, self.skip_costs, self.ceiling)
        node.duals = node.duals * self._master.constrained
        self.centre = self.centre._replace(duals=node.duals, bound=-math.inf)

    def _add_columns(self, solution: MasterSolution, aim: Aim) -> bool:
        """False once the bound is as near the LP's value as is worth while."""
        gap = min(self.ceiling - solution.value, tuning.WIDEST_GAP * solution.value)
        enough = solution.value - aim.tail * max(0.0, gap)
        enough = min(enough - self._master.negligible - aim.leeway, aim.enough)
        self._rounds += 1
        if self.node.bound <= 0 and self._rounds % tuning.ROUNDS_WITHOUT_BOUND == 0:
            self._take(self._price(self.centre.duals, Rigour.EXACT), solution.duals)
            return True
        has_heuristic = any(self.pricers[kind].uses_labels for kind in self.kinds)
        for rigour in Rigour if has_heuristic else [Rigour.EXACT]:
            may_split = has_heuristic and rigour == Rigour.EXACT and solution.value < self.ceiling
            if may_split and aim.is_better_split(self._master.usage(solution)):
                return False
            for weight in (tuning.SMOOTHING, tuning.SMOOTHING / 2, 0.0):
                if self.proven.bound >= enough:
                    return False
                # A heuristic's bound is only an estimate. Once it is high enough, it is tested.
                if promising := self.centre.bound >= enough:
                    if rigour == Rigour.QUICK:
                        break
                    self.centre = self.centre._replace(bound=-math.inf)
                share = 1.0 if promising else weight
                duals = share * self.centre.duals + (1 - share) * solution.duals
                if self._take(self._price(duals, rigour), solution.duals):
                    return True
                if not share or (rigour != Rigour.EXACT and self.centre.bound >= enough):
                    break
        return False

    def _price(self, duals: Array, rigour: Rigour) -> Columns:
        def price(kind: int) -> tuple[float, Columns]:
            pricer = self.pricers[kind]
            wanted = self._master.least_reduced_cost(kind, duals) if pricer.uses_labels else np.inf
            return pricer.price(self.rows.rewards(duals, kind), self.follows[kind], rigour, wanted)

        # All types' labels share one memory, so they take turns.
        labelled = [kind for kind in self.kinds if self.pricers[kind].uses_labels]
        found = each_priced(price, self.kinds, None if labelled else self._helper())
        exact = rigour == Rigour.EXACT or not any(self.pricers[k].uses_labels for k in labelled)
        cheapest = np.full(len(self.pricers), np.inf)
        cheapest[self.kinds] = [found[kind][0] for kind in self.kinds]
        bound = lagrangian_bound(self.node, duals, self.skip_costs, cheapest)
        priced = Priced(duals, cheapest, bound)
        if bound > self.centre.bound:
            self.centre, self.node.duals = priced, duals
        if exact and bound > self.proven.bound:
            self.proven, self.node.bound = priced, max(self.node.bound, bound)
        return Columns.joined([found[kind][1] for kind in self.kinds])

    def _take(self, columns: Columns, duals: Array | None) -> bool:
        taken = self._master.add(columns, duals)
        self._parts.append(taken)
        return bool(len(taken.kinds))
