"""Instances as versioned JSON, which keeps everything exactly."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields
from typing import Any

from solver.files.tables.table import check_size
from solver.model.errors import InputError
from solver.model.instance import MOST_CUSTOMERS, Instance, Site, Units
from solver.model.travel import Geographic, Matrices, Planar, Travel

INSTANCE_FORMAT, INSTANCE_VERSION = "vrpstw-instance", 1
_TRAVEL: dict[str, type[Travel]] = {
    "planar": Planar,
    "geographic": Geographic,
    "matrices": Matrices,
}


@contextmanager
def reading_stored(document: Any, kind: str, newest: int) -> Iterator[None]:
    """Check a document's kind and version, and report what then goes wrong as damage."""
    if not isinstance(document, dict) or document.get("format") != kind:
        raise InputError(f"This is not a {kind} file.")
    version = document.get("version")
    if isinstance(version, int) and version > newest:
        raise InputError(
            f"This {kind} file has version {version}, and this program reads up to {newest}. "
            "Update vrpstw to open it."
        )
    try:
        if not isinstance(version, int) or version < 1:
            raise KeyError("version")
        yield
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        cause = f"{error} is missing or wrong" if isinstance(error, KeyError) else str(error)[:300]
        raise InputError(f"This {kind} file is damaged: {cause}") from None


def _site_json(site: Site) -> dict[str, Any]:
    return {
        one.name: getattr(site, one.name)
        for one in fields(site)
        if getattr(site, one.name) != one.default
    }


def _site_from(stored: dict[str, Any]) -> Site:
    site = Site(**stored)
    if not isinstance(site.id, int | str) or not isinstance(site.name + site.carrier, str):
        raise TypeError("a site's id, name or carrier is not text")
    return site


def instance_json(instance: Instance) -> dict[str, Any]:
    travel = instance.travel
    if isinstance(travel, Matrices):
        details: dict[str, Any] = {
            "time": travel.time.tolist(),
            "distance": travel.distance.tolist(),
        }
    else:
        details = asdict(travel)
    return {
        "format": INSTANCE_FORMAT,
        "version": INSTANCE_VERSION,
        "name": instance.name,
        "capacity": instance.capacity,
        "vehicles": instance.vehicles,
        "units": asdict(instance.units),
        "notes": list(instance.notes),
        "depot": _site_json(instance.depot),
        "carrier_depots": [_site_json(site) for site in instance.carrier_depots],
        "customers": [_site_json(site) for site in instance.customers],
        "travel": {"kind": type(travel).__name__.lower(), **details},
    }


def instance_from_json(document: Any) -> Instance:
    with reading_stored(document, INSTANCE_FORMAT, INSTANCE_VERSION):
        check_size(len(document["customers"]), MOST_CUSTOMERS)
        travel = dict(document["travel"])
        return Instance(
            str(document["name"]),
            _site_from(document["depot"]),
            tuple(map(_site_from, document["customers"])),
            document["capacity"],
            vehicles=document["vehicles"],
            travel=_TRAVEL[travel.pop("kind")](**travel),
            units=Units(**document["units"]),
            carrier_depots=tuple(map(_site_from, document["carrier_depots"])),
            notes=tuple(map(str, document["notes"])),
        )
