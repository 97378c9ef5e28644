"""OR-Tools and PyVRP, in a process of their own: OR-Tools carries a HiGHS that clashes with ours.

Reads a problem as JSON, in whole tenths of a minute, and prints [seconds, routes] for each better
plan. Both solvers use one core.
"""

import json
import sys
import time
from typing import Any

Problem = dict[str, Any]
Trail = list[tuple[float, list[list[int]]]]
# Costs must be whole numbers, so they are in thousandths.
_COST_UNIT = 1000


def or_tools(problem: Problem, price_waiting: bool) -> Trail:
    """Guided local search with soft upper bounds, on matrices held inside the solver."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    times, fleet = problem["time"], problem["vehicles"]
    manager = pywrapcp.RoutingIndexManager(len(times), fleet, 0)
    model = pywrapcp.RoutingModel(manager)
    voc, early, late = (round(_COST_UNIT * problem[name] / 10) for name in ("voc", "early", "late"))
    costs = [[voc * leg for leg in row] for row in times]
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(costs))
    model.SetFixedCostOfAllVehicles(round(_COST_UNIT * problem["fixed_cost"]))
    demand = model.RegisterUnaryTransitVector(problem["demand"])
    model.AddDimension(demand, 0, problem["capacity"], True, "load")
    legs = [
        [leg + stay for leg in row] for row, stay in zip(times, problem["service"], strict=True)
    ]
    day = problem["latest"][0]
    model.AddDimension(model.RegisterTransitMatrix(legs), day, day, False, "time")
    clock = model.GetDimensionOrDie("time")
    for site in range(1, len(times)):
        index = manager.NodeToIndex(site)
        clock.CumulVar(index).SetRange(problem["opens"][site], problem["latest"][site])
        clock.SetCumulVarSoftUpperBound(index, problem["closes"][site], late)
    if price_waiting:
        clock.SetSlackCostCoefficientForAllVehicles(early)

    trail: Trail = []
    began, cheapest = time.perf_counter(), float("inf")

    def on_solution() -> None:
        nonlocal cheapest
        if model.CostVar().Min() < cheapest:
            cheapest = model.CostVar().Min()
            routes: list[list[int]] = [[] for _ in range(fleet)]
            for vehicle, route in enumerate(routes):
                index = model.Start(vehicle)
                while not model.IsEnd(index := model.NextVar(index).Value()):
                    route.append(manager.IndexToNode(index))
            trail.append((time.perf_counter() - began, routes))

    model.AddAtSolutionCallback(on_solution)
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = (
        routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    )
    search.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    search.time_limit.FromMilliseconds(round(1000 * problem["seconds"]))
    model.SolveWithParameters(search)
    return trail


def pyvrp_hard(problem: Problem) -> Trail:
    """Its default search. It has no soft windows and does not price waiting."""
    import numpy as np
    import pyvrp

    times, sites = np.array(problem["time"]), range(len(problem["time"]))
    windows = [
        {
            "tw_early": problem["opens"][i],
            "tw_late": min(problem["closes"][i], problem["latest"][i]),
        }
        for i in sites
    ]
    clients = [
        pyvrp.Client(
            i, [problem["demand"][i]], service_duration=problem["service"][i], **windows[i]
        )
        for i in sites[1:]
    ]
    fixed_cost = round(10 * problem["fixed_cost"] / problem["voc"])
    fleet = pyvrp.VehicleType(
        problem["vehicles"], [problem["capacity"]], fixed_cost=fixed_cost, **windows[0]
    )
    places = [pyvrp.Location(0, 0) for _ in sites]
    data = pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], [fleet], [times], [times])
    trail: Trail = []
    began = time.perf_counter()

    def on_best(solution: Any) -> None:
        routes = [
            [stop.idx + 1 for stop in route if stop.is_client()] for route in solution.routes()
        ]
        trail.append((time.perf_counter() - began, routes))

    callbacks = pyvrp.IteratedLocalSearchCallbacks()
    callbacks.on_best = on_best
    settings = pyvrp.SolveParams(ils=pyvrp.IteratedLocalSearchParams(callbacks=callbacks))
    stop = pyvrp.stop.MaxRuntime(problem["seconds"])
    on_best(pyvrp.solve(data, stop, problem["seed"], False, params=settings).best)
    return trail


if __name__ == "__main__":
    given, peer = json.load(sys.stdin), sys.argv[1]
    json.dump(
        pyvrp_hard(given) if peer == "pyvrp" else or_tools(given, peer == "priced"), sys.stdout
    )
