"""Taking a toy through each kernel of the fleets' proof, so that none compiles on the clock."""

import numpy as np

from solver.kernels.fleet_network import build_fleet_network
from solver.methods.proof.fleet.branching import Node
from solver.methods.proof.fleet.connectivity_cuts import violated_cuts
from solver.methods.proof.fleet.elementary_pricing import ElementaryPricer
from solver.methods.proof.fleet.enumeration import cheapest_within_gap
from solver.methods.proof.fleet.labeller import Labeller
from solver.methods.proof.fleet.pricing import Pricer, Rigour
from solver.methods.proof.fleet.vehicle_type import TypeNetwork
from solver.model.problem import Problem
from solver.programs.fleet_master import FleetMaster, Metric


def compile_fleet_proof(toy: Problem) -> None:
    """Price a small problem's routes, list them and choose among them, which takes every kernel."""
    net = build_fleet_network(toy)
    own, root, labeller = TypeNetwork(net, 0), Node.root(net), Labeller(np.zeros(1, np.bool_), 0.0)
    follows = root.follows(own.serves[None])[0]
    pricer, rewards = Pricer(own, labeller), root.rows.rewards(root.duals, 0)
    pricer.price(rewards, follows, Rigour.EXACT)
    pricer.q_routes.price(own.subproblem(pricer.relaxation, rewards, follows), pricer.relaxation)
    violated_cuts(0, follows.astype(float), own.loads)
    ones = np.ones(1)
    FleetMaster(ones, ones, ones, 0.0).solve(ones, Metric(ones, ones[None]), labeller.halt)
    lister = ElementaryPricer(own, labeller)
    cheapest_within_gap([lister], root, root.duals, np.full(1, np.inf), None)
