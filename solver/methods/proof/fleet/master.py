"""One node's restricted master problem: the LP, and the known routes that may enter it."""

import numpy as np

from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.branching import Node
from solver.methods.proof.fleet.columns import BY_BUCKETS, Columns, Usage
from solver.methods.proof.fleet.relaxation import STARTS
from solver.methods.proof.node import StuckError
from solver.programs.fleet_master import FleetMaster, MasterSolution, Metric

_NEGLIGIBLE = 1e-11  # of the plan's cost
_USED = 1e-7


def ranks_by_type(pool: Columns, node: Node, duals: Array) -> Array:
    """Each column's place among those of its type, from the least reduced cost up."""
    ranks = np.zeros(len(pool.kinds), np.int64)
    for kind in range(node.rows.types):
        own = pool.of_type(kind)
        reduced = own.costs - node.rows.rewards(duals, kind).earned(own.paths, own.excess)
        ranks[pool.kinds == kind] = reduced.argsort(kind="stable").argsort()
    return ranks


class RestrictedMaster:
    """It starts from those of these columns that are best under the node's duals.

    `averaged` says, by type and limit, whether the LP is to keep that limit.
    """

    def __init__(
        self, node: Node, pool: Columns, averaged: Array, skip_costs: Array, total: float
    ) -> None:
        rows = self.rows = node.rows
        lower, upper = np.ones(rows.size), np.ones(rows.size)
        lower[rows.first_limit :], upper[rows.first_limit :] = -np.inf, 0
        lower[rows.counts], upper[rows.counts] = node.fewest, node.most
        skips = np.full(rows.size, np.inf)
        skips[1 : rows.sites] = skip_costs[1:]
        kept = self.constrained = np.ones(rows.size, np.bool_)
        kept[rows.tallies] = ~node.unsplit
        kept[rows.first_limit : rows.first_cut] &= averaged.ravel()
        self.negligible = _NEGLIGIBLE * total
        self._lp = FleetMaster(lower[kept], upper[kept], skips[kept], self.negligible)
        # Only buckets know when a route starts.
        timed = np.array([kept[rows.limits(kind)][STARTS].any() for kind in range(rows.types)])
        pool = pool.only(~timed[pool.kinds] | (pool.origins == BY_BUCKETS))
        self._parts: list[Columns] = []
        self._kinds, self._route_duals = np.zeros(0, np.int64), node.duals[rows.routes]
        self.add(pool.only(ranks_by_type(pool, node, node.duals) < tuning.KNOWN_COLUMNS), None)

    def solve(self, centre: Array, metric: Metric, halt: Array) -> MasterSolution:
        """No bound depends on the duals that count routes, so their centre is their last value."""
        kept, centre = self.constrained, centre.copy()
        centre[self.rows.routes] = self._route_duals
        solution = self._lp.solve(centre[kept], Metric(*(one[kept] for one in metric)), halt)
        if solution is None:
            raise StuckError("it was stopped")
        duals = np.zeros(self.rows.size)
        duals[kept] = solution.duals
        self._route_duals = duals[self.rows.routes]
        return solution._replace(duals=duals)

    def add(self, columns: Columns, duals: Array | None) -> Columns:
        """Take those that would improve the LP with these duals, or all, and return them."""
        entries, useful = self.rows.entries(columns), np.ones(len(columns.costs), np.bool_)
        if duals is not None:
            # An inaccurate LP could ask for a known column for ever, so a new one must beat them.
            known = self._lp.reduced_costs(duals[self.constrained]).min(initial=0.0)
            useful = columns.costs - entries @ duals < known - self.negligible
        columns = columns.only(useful)
        self._lp.add(columns.costs, entries[useful][:, self.constrained])
        self._parts.append(columns)
        self._kinds = np.append(self._kinds, columns.kinds)
        return columns

    @property
    def is_full(self) -> bool:
        return len(self._kinds) > tuning.KNOWN_COLUMNS * self.rows.types + tuning.MOST_NEW_COLUMNS

    def usage(self, solution: MasterSolution) -> Usage:
        used = np.flatnonzero(solution.shares > _USED)
        self._parts = [Columns.joined(self._parts)]
        return Usage(self._parts[0].only(used), solution.shares[used])

    def least_reduced_cost(self, kind: int, duals: Array) -> float:
        """Of the type's columns, before the duals that count routes; with none, those duals."""
        own = self._lp.reduced_costs(duals[self.constrained])[self._kinds == kind]
        return float(duals[0] + duals[self.rows.counts[kind]] + (own.min() if len(own) else 0.0))
