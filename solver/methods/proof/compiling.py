"""Taking a toy through each of the proof's kernels, so that none compiles while a clock runs."""

import numpy as np

from solver.kernels.network import Network
from solver.kernels.route_pool import routes_from
from solver.methods.proof.ng_routes import without_loops
from solver.methods.proof.pricing import Pricer, Pricing, Subproblem
from solver.methods.proof.reduced_cost_fixing import CompletionBounds
from solver.methods.separation import Memory, violated_cuts
from solver.programs.cut_lp import CutLp
from solver.programs.duals import Duals


def compile_kernels(toy: Network) -> None:
    """The toy has three customers at least."""
    pricer = Pricer(toy, np.zeros(1, np.bool_))
    halves = routes_from({(1, 2): 0.5, (2, 3): 0.5, (1, 3): 0.5})
    cuts = violated_cuts(halves, len(toy.sites), 1, Memory.ARCS)
    duals = Duals(np.zeros(len(toy.sites)), dict.fromkeys(cuts, 1.0))
    subproblem = Subproblem(pricer.all_arcs, count_load=True, latest=toy.sites["latest"])
    duals.reduced_costs(without_loops(pricer.net, halves))
    pricer.ng.forbids(halves)
    lp = CutLp(len(toy.sites), range(1, 3), 1.0, 10.0)
    lp.add_routes(halves)
    lp.solve(pricer.halt)
    lp.value_without(halves.costs > 0, 1)
    pricer.price(duals, subproblem, Pricing.EXACT)
    if bounds := CompletionBounds.find(pricer, duals, subproblem, 0.0, np.inf):
        bounds.routes_below(0.0, 100)
