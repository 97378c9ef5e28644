"""The tables that the workbook and the report share."""

from importlib.metadata import version
from typing import Any, NamedTuple

from solver.files.exports.palette import PARTS
from solver.files.exports.plain import stop_heading, stop_rows
from solver.model.problem import Problem
from solver.model.result import Result


class Sheet(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[Any]]


def problem_facts(problem: Problem) -> list[list[Any]]:
    instance, prices, money = problem.instance, problem.prices, problem.prices.currency
    return [
        ["Instance", instance.name],
        ["Customers", problem.customer_count],
        ["Capacity", instance.capacity],
        ["Fleet limit", instance.vehicles or "none"],
        ["Depot hours", instance.units.window(instance.depot)],
        ["Travel", str(instance.travel)],
        ["Time windows", "hard" if problem.hard_windows else "soft"],
        [f"VOC ({money} a minute)", prices.voc],
        [f"Fixed cost ({money} a vehicle)", prices.fixed_cost],
        ["Early multiplier", prices.early_multiplier],
        ["Late multiplier", prices.late_multiplier],
        *(["Note", note] for note in instance.notes),
        ["vrpstw version", version("vrpstw")],
    ]


def summary_sheet(result: Result) -> Sheet:
    plan, problem, money = result.plan, result.problem, result.problem.prices.currency
    rows: list[list[Any]] = [[f"Total cost ({money})", plan.cost.total]]
    rows += [[f"{PARTS[name].label} ({money})", part] for name, part in plan.cost.parts.items()]
    rows += [
        ["Quality", result.verdict or "no proof was made"],
        ["Vehicles", plan.vehicles],
        [problem.instance.units.distance_heading, plan.distance],
        ["On time (%)", 100 * plan.on_time_share],
        ["Lateness (min)", plan.minutes_late],
        ["Waiting (min)", plan.minutes_waiting],
        ["Method", result.method],
        ["Seed", result.seed],
        ["Solving time (s)", result.seconds],
    ]
    return Sheet("Summary", ["Figure", "Value"], rows + problem_facts(problem))


def routes_sheet(result: Result) -> Sheet:
    units, money = result.problem.instance.units, result.problem.prices.currency
    leaves, back = (name if units.clock else f"{name} (min)" for name in ("Leaves", "Back"))
    rows = [
        [number, len(route.stops), route.load]
        + [
            units.time(time) if units.clock else time
            for time in (route.departure, route.return_time)
        ]
        + [route.distance, route.cost.total]
        for number, route in enumerate(result.plan.routes, start=1)
    ]
    headings = ["Route", "Stops", "Load", leaves, back, units.distance_heading, f"Cost ({money})"]
    return Sheet("Routes", headings, rows)


def stops_sheet(result: Result) -> Sheet:
    rows = stop_rows(result.plan, result.problem.instance.units)
    headings = [stop_heading(name, result.problem) for name in rows[0]]
    return Sheet("Stops", headings, [list(row.values()) for row in rows])


def driver_sheets(result: Result) -> list[Sheet]:
    """A day's round for each driver, from leaving the depot to coming back."""
    instance = result.problem.instance
    depot, time, unit = (
        instance.depot,
        instance.units.time,
        "" if instance.units.clock else " (min)",
    )
    place = ["Latitude", "Longitude"] if instance.units.degrees else ["x", "y"]
    headings = [
        "Stop",
        "Customer",
        "Name",
        "Window",
        f"Arrive{unit}",
        f"Start{unit}",
        f"Leave{unit}",
    ]
    order = -1 if instance.units.degrees else 1
    sheets = []
    for number, route in enumerate(result.plan.routes, start=1):
        at_depot, home = ["Depot", depot.id, depot.name, ""], (depot.x, depot.y)[::order]
        rows: list[list[Any]] = [[*at_depot, "", "", time(route.departure), "", "", *home]]
        for place_in_route, stop in enumerate(route.stops, start=1):
            site = stop.customer
            who = place_in_route, site.id, site.name, instance.units.window(site)
            when = map(time, (stop.arrival, stop.start, stop.departure))
            rows.append([*who, *when, site.demand, stop.lateness or "", *(site.x, site.y)[::order]])
        rows.append([*at_depot, time(route.return_time), "", "", "", "", *home])
        sheets.append(
            Sheet(f"Route {number}", [*headings, "Deliver", "Lateness (min)", *place], rows)
        )
    return sheets
