"""Which routes the ng-neighbourhoods forbid."""

from solver.kernels.jit import lean
from solver.kernels.network import Array
from solver.kernels.route_pool import Routes


@lean
def mark_forbidden(routes: Routes, bit_of: Array, found: Array) -> None:
    """Those that return to a customer whom every site in between remembers."""
    stops, starts, _ = routes
    for route in range(len(found)):
        for place in range(starts[route], starts[route + 1]):
            for later in range(place + 1, starts[route + 1]):
                found[route] |= stops[later] == stops[place]
                if not bit_of[stops[later], stops[place]]:
                    break
