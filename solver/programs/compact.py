"""The paper's compact formulation (Eq. 4–13), with the model's exact costs.

It differs from the printed one in two ways. Vehicles are identical, so arcs carry no vehicle index.
And arrivals are tied to departures from both sides: Eq. 12 alone lets a vehicle idle for free.
"""

import io
from typing import Any

from pyomo import core as pyo
from pyomo.repn.plugins.lp_writer import LPWriter

from solver.model.errors import InputError
from solver.model.problem import TIME_TOLERANCE, Problem

MOST_CUSTOMERS = 25


def check_size(problem: Problem) -> None:
    if problem.customer_count > MOST_CUSTOMERS:
        raise InputError(
            f"The compact model (mip) is for at most {MOST_CUSTOMERS} customers, and there are "
            f"{problem.customer_count}. Use the method best, with a proof (--prove) if you need one."
        )


def compact_model(problem: Problem, scale: float = 1.0) -> Any:
    """Sites are numbered by index, with the depot 0. Costs are divided by `scale`."""
    check_size(problem)
    model = pyo.ConcreteModel("vrpstw")
    model.customers = pyo.RangeSet(problem.customer_count)
    model.arcs = pyo.Set(initialize=_possible_arcs(problem), dimen=2)
    model.drive = pyo.Var(model.arcs, domain=pyo.Binary)
    _add_routing(model, problem)
    _add_loads(model, problem)
    _add_schedule(model, problem)

    prices = problem.prices
    operating = sum(problem.arc_cost.item(arc) * model.drive[arc] for arc in model.arcs)
    late = sum(problem.late_rates.item(i) * model.lateness[i] for i in model.customers)
    early = prices.early_rate * sum(model.wait[i] for i in model.customers)
    fixed = prices.fixed_cost * model.vehicles
    model.total_cost = pyo.Objective(expr=(operating + late + early + fixed) / scale)  # Eq. 4
    return model


def lp_file(problem: Problem) -> str:
    """The model in the LP format that most solvers read."""
    text = io.StringIO()
    LPWriter().write(compact_model(problem), text, symbolic_solver_labels=True)
    return text.getvalue()


def _possible_arcs(problem: Problem) -> list[tuple[int, int]]:
    sites, time = problem.instance.sites, problem.instance.travel_time
    return [
        (i, j)
        for i, here in enumerate(sites)
        for j, there in enumerate(sites)
        if i != j
        and (
            0 in (i, j)
            or (
                here.demand + there.demand <= problem.load_limit
                and here.opens + here.service + time[i, j] <= problem.latest[j] + TIME_TOLERANCE
            )
        )
    ]


def _add_routing(model: Any, problem: Problem) -> None:
    """Eq. 5 and 7–9: one arc into and out of each customer, on routes that pass the depot."""
    drive, count = model.drive, problem.customer_count
    model.enter_once = pyo.Constraint(
        model.customers, rule=lambda _, k: sum(drive[i, j] for i, j in model.arcs if j == k) == 1
    )
    model.leave_once = pyo.Constraint(
        model.customers, rule=lambda _, k: sum(drive[i, j] for i, j in model.arcs if i == k) == 1
    )
    model.vehicles = pyo.Var(
        domain=pyo.Integers, bounds=(problem.fewest_vehicles, problem.fleet_limit)
    )
    model.count_vehicles = pyo.Constraint(
        expr=model.vehicles == sum(drive[0, j] for j in model.customers)
    )
    # Time and load rule out loops that miss the depot, except where a loop needs neither.
    model.inner_arcs = pyo.Set(initialize=[arc for arc in model.arcs if 0 not in arc], dimen=2)
    place = model.place = pyo.Var(model.customers, bounds=(1, count))
    model.no_loops = pyo.Constraint(
        model.inner_arcs, rule=lambda _, i, j: place[j] >= place[i] + 1 - count * (1 - drive[i, j])
    )


def _add_loads(model: Any, problem: Problem) -> None:
    """Eq. 6, with the load delivered so far as a share of the capacity."""
    share = [min(1.0, site.demand / problem.instance.capacity) for site in problem.instance.sites]
    load = model.load_share = pyo.Var(model.customers, bounds=lambda _, i: (share[i], 1))
    model.carry = pyo.Constraint(
        model.inner_arcs, rule=lambda _, i, j: load[j] >= load[i] + share[j] - (1 - model.drive[i, j])
    )


def _add_schedule(model: Any, problem: Problem) -> None:
    """Eq. 3 and 10–12. Each big M is the widest that its two sides can differ."""
    sites, depot, drive = problem.instance.sites, problem.instance.depot, model.drive
    time, latest = problem.instance.travel_time.tolist(), problem.latest.tolist()
    earliest = [min(max(one, depot.opens), latest[i]) for i, one in enumerate(problem.earliest.tolist())]
    last_start = [max(site.opens, latest[i]) for i, site in enumerate(sites)]

    arrival = model.arrival = pyo.Var(model.customers, bounds=lambda _, i: (earliest[i], latest[i]))
    start = model.start = pyo.Var(
        model.customers, bounds=lambda _, i: (sites[i].opens, last_start[i])
    )
    wait = model.wait = pyo.Var(model.customers, domain=pyo.NonNegativeReals)
    lateness = model.lateness = pyo.Var(model.customers, domain=pyo.NonNegativeReals)
    is_early = model.is_early = pyo.Var(model.customers, domain=pyo.Binary)

    def for_each_customer(name: str, rule: Any) -> None:
        model.add_component(name, pyo.Constraint(model.customers, rule=lambda _, i: rule(i)))

    for_each_customer("start_after_wait", lambda i: start[i] == arrival[i] + wait[i])
    for_each_customer("count_lateness", lambda i: lateness[i] >= arrival[i] - sites[i].closes)
    for_each_customer(
        "wait_only_if_early",
        lambda i: wait[i] <= max(0, sites[i].opens - earliest[i]) * is_early[i],
    )
    for_each_customer(
        "wait_only_until_open",
        lambda i: start[i] <= sites[i].opens + (last_start[i] - sites[i].opens) * (1 - is_early[i]),
    )
    for_each_customer(
        "back_before_closing", lambda i: start[i] <= latest[i] + (last_start[i] - latest[i]) * (1 - drive[i, 0])
    )

    def reached(i: int, j: int, start_at_i: Any) -> Any:
        if i == 0:
            return max(sites[j].opens, depot.opens + time[0][j])
        return start_at_i + sites[i].service + time[i][j]

    def not_before(_: Any, i: int, j: int) -> Any:
        big_m = max(0, reached(i, j, last_start[i]) - earliest[j])
        return arrival[j] >= reached(i, j, i and start[i]) - big_m * (1 - drive[i, j])

    def not_after(_: Any, i: int, j: int) -> Any:
        big_m = max(0, latest[j] - reached(i, j, sites[i].opens))
        return arrival[j] <= reached(i, j, i and start[i]) + big_m * (1 - drive[i, j])

    to_customers = [(i, j) for i, j in model.arcs if j]
    model.arrive_not_before = pyo.Constraint(to_customers, rule=not_before)
    model.arrive_not_after = pyo.Constraint(to_customers, rule=not_after)
