"""A result as JSON and as a table of stops."""

import csv
import io
from dataclasses import asdict
from pathlib import Path
from typing import Any

from solver.model.errors import InputError
from solver.model.plan import Plan, Route, Stop
from solver.model.prices import Cost
from solver.model.result import Result

PLAN_FORMAT, PLAN_VERSION = "vrpstw-plan", 1


def write_file(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _tidy(value: float) -> float:
    """Without the binary noise in the last digits."""
    return float(f"{value:.14g}")


def cost_json(cost: Cost) -> dict[str, float]:
    return {name: _tidy(value) for name, value in {**cost.parts, "total": cost.total}.items()}


def _stop_json(stop: Stop) -> dict[str, Any]:
    figures = {
        "opens": stop.customer.opens,
        "closes": stop.customer.closes,
        "arrival": stop.arrival,
        "wait": stop.wait,
        "start": stop.start,
        "lateness": stop.lateness,
        "load": stop.load,
        "penalty": stop.penalty,
    }
    return {"customer": stop.customer.id} | {name: round(figures[name], 9) for name in figures}


def _route_json(route: Route) -> dict[str, Any]:
    return {
        "customers": [stop.customer.id for stop in route.stops],
        "departure": _tidy(route.departure),
        "return": _tidy(route.return_time),
        "distance": _tidy(route.distance),
        "load": _tidy(route.load),
        "cost": cost_json(route.cost),
        "stops": [_stop_json(stop) for stop in route.stops],
    }


def result_json(result: Result) -> dict[str, Any]:
    problem, instance = result.problem, result.problem.instance
    return {
        "format": PLAN_FORMAT,
        "version": PLAN_VERSION,
        "instance": {
            "name": instance.name,
            "customers": len(instance.customers),
            "capacity": instance.capacity,
            "vehicles": instance.vehicles,
        },
        "prices": asdict(problem.prices),
        "hard_windows": problem.hard_windows,
        "method": result.method,
        "seed": result.seed,
        "seconds": result.seconds,
        "ending": result.ending,
        "cost": cost_json(result.plan.cost),
        "lower_bound": result.lower_bound,
        "proven_optimal": result.proven_optimal,
        "proof_note": result.proof_note,
        "routes": [_route_json(route) for route in result.plan.routes],
        "history": [asdict(line) for line in result.history],
    }


def stop_rows(plan: Plan) -> list[dict[str, Any]]:
    return [
        {"route": number, "stop": place, **_stop_json(stop)}
        for number, route in enumerate(plan.routes, start=1)
        for place, stop in enumerate(route.stops, start=1)
    ]


def csv_text(rows: list[dict[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_inert(name) for name in rows[0])
    writer.writerows([_inert(cell) for cell in row.values()] for row in rows)
    return text.getvalue()


def _inert(cell: object) -> object:
    """Spreadsheets run text that starts like a formula, unless an apostrophe comes first."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
