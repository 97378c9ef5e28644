"""One node's restricted master problem: the LP, and the known routes that may enter it."""

import numpy as np

from solver.kernels.network import Array
from solver.methods.proof.fleet import tuning
from solver.methods.proof.fleet.branching import Node
from solver.methods.proof.fleet.columns import BY_BUCKETS, Columns, Usage
from solver.methods.proof.fleet.relaxation import STARTS
from solver.methods.proof.node import StuckError
from solver.programs.fleet_master import FleetMaster, MasterSolution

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

    def __init__(self, node: Node, pool: Columns, averaged: Array, total: float) -> None:
        rows = self.rows = node.rows
        lower, upper = np.ones(rows.size), np.ones(rows.size)
        lower[rows.first_limit :], upper[rows.first_limit :] = -np.inf, 0
        lower[rows.counts], upper[rows.counts] = node.fewest, node.most
        self.constrained = np.ones(rows.size, np.bool_)
        self.constrained[rows.tallies] = ~node.unsplit
        self.constrained[rows.first_limit : rows.first_cut] &= averaged.ravel()
        self._lp = FleetMaster(
            lower[self.constrained], upper[self.constrained], total, np.array(tuning.BOX_PIECES)
        )
        self.negligible = _NEGLIGIBLE * total
        # Only buckets know when a route starts.
        timed = np.array(
            [self.constrained[rows.limits(k)][STARTS].any() for k in range(rows.types)]
        )
        pool = pool.only(~timed[pool.kinds] | (pool.origins == BY_BUCKETS))
        ranks = ranks_by_type(pool, node, node.duals)
        self._parts = [pool.only(ranks < tuning.KNOWN_COLUMNS)]
        self._costs, self._entries = self._parts[0].costs, rows.entries(self._parts[0])
        self._known = len(self._costs)
        self._loaded = np.zeros(0, np.int64)
        self._load(np.flatnonzero(ranks[ranks < tuning.KNOWN_COLUMNS] < tuning.FIRST_COLUMNS))

    def solve(self, box: tuple[Array, Array], halt: Array) -> MasterSolution:
        """Over all the columns that it knows."""
        may_drop, kept = True, self.constrained
        while solution := self._lp.solve((box[0][:, kept], box[1][:, kept]), halt):
            duals, unmet = np.zeros((2, self.rows.size))
            duals[kept], unmet[kept] = solution.duals, solution.unmet
            solution = solution._replace(duals=duals, unmet=unmet)
            reduced = self._reduced_costs(solution.duals)
            if may_drop and len(self._loaded) > tuning.MOST_LOADED + kept.sum():
                may_drop, own = False, reduced[self._loaded]
                dear = own > max(np.median(own), 1e3 * self.negligible)
                self._lp.drop(np.flatnonzero(dear))
                self._loaded = self._loaded[~dear]
                solution = solution._replace(shares=solution.shares[~dear])
            reduced[self._loaded] = 0
            wanted = np.flatnonzero(reduced < -self.negligible)
            if not len(wanted):
                return solution
            self._load(wanted[np.argsort(reduced[wanted])[: tuning.COLUMNS_FROM_POOL]])
        raise StuckError("it was stopped")

    def add(self, columns: Columns, duals: Array | None) -> Columns:
        """Take those that would improve the LP with these duals, or all, and return them."""
        entries, useful = self.rows.entries(columns), np.ones(len(columns.costs), np.bool_)
        if duals is not None:
            # An inaccurate LP could ask for a known column for ever, so a new one must beat them.
            known = self._reduced_costs(duals).min(initial=0.0)
            useful = columns.costs - entries @ duals < known - self.negligible
        columns, first = columns.only(useful), self._known
        self._known += len(columns.costs)
        if self._known > len(self._costs):
            self._costs = np.resize(self._costs, 2 * self._known)
            self._entries = np.resize(self._entries, (2 * self._known, self.rows.size))
        self._costs[first : self._known] = columns.costs
        self._entries[first : self._known] = entries[useful]
        self._parts.append(columns)
        self._load(np.arange(first, self._known))
        return columns

    @property
    def is_full(self) -> bool:
        return self._known > tuning.KNOWN_COLUMNS * self.rows.types + tuning.MOST_NEW_COLUMNS

    def usage(self, solution: MasterSolution) -> Usage:
        used = np.flatnonzero(solution.shares > _USED)
        self._parts = [Columns.joined(self._parts)]
        return Usage(self._parts[0].only(self._loaded[used]), solution.shares[used])

    def least_reduced_cost(self, kind: int, duals: Array) -> float:
        """Of the type's columns, before the duals that count routes; with none, those duals."""
        row = self.rows.counts[kind]
        own = self._reduced_costs(duals)[self._entries[: self._known, row] > 0]
        return float(duals[0] + duals[row] + (own.min() if len(own) else 0.0))

    def _reduced_costs(self, duals: Array) -> Array:
        return self._costs[: self._known] - self._entries[: self._known] @ duals

    def _load(self, wanted: Array) -> None:
        if len(wanted):
            self._loaded = np.append(self._loaded, wanted)
            self._lp.add(self._costs[wanted], self._entries[wanted][:, self.constrained])
