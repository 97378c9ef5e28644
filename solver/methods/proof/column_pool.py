"""Routes that pricing has met and the LP does not hold.

One pricing meets many routes that are nearly wanted. Looking through them again under the next
duals is far quicker than pricing, and saves many of its rounds.
"""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from solver.kernels.network import Array
from solver.kernels.route_pool import Routes, joined, routes_from, select
from solver.methods.proof import tuning
from solver.programs.duals import Duals

_KEYS = np.random.default_rng(0).integers(2**48, size=1024)


class ColumnPool(NamedTuple):
    """It is replaced and never changed, so nodes can share one."""

    routes: Routes = routes_from({})

    def without(self, ruled_out: Callable[[Routes], Array]) -> Self:
        return type(self)(select(self.routes, np.flatnonzero(~ruled_out(self.routes))))

    def with_routes(self, new: Routes, duals: Duals) -> Self:
        """If it overflows, the half that these duals like least goes."""
        routes = joined(self.routes, select(new, _distinct(new, duals.reduced_costs(new))))
        if len(routes.costs) > tuning.POOLED_ROUTES:
            order = _distinct(routes, duals.reduced_costs(routes))
            routes = select(routes, order[: tuning.POOLED_ROUTES // 2])
        return type(self)(routes)

    def best_below(self, duals: Duals, below: float) -> tuple[Routes, float]:
        """Those of least reduced cost under `below`, and that cost."""
        reduced = duals.reduced_costs(self.routes)
        wanted = select(self.routes, np.flatnonzero(reduced < below))
        best = _distinct(wanted, reduced[reduced < below])[: tuning.ROUTES_A_ROUND]
        return select(wanted, best), float(reduced.min(initial=below))


def _distinct(routes: Routes, reduced_costs: Array) -> Array:
    """Indices by rising reduced cost, of only the best route through each set of customers."""
    order = np.argsort(reduced_costs, kind="stable")
    hashes = np.add.reduceat(_KEYS[routes.stops % len(_KEYS)], routes.starts[:-1])
    return order[np.sort(np.unique(hashes[order], return_index=True)[1])]
