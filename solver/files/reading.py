"""From a path, a sample's name or uploaded bytes to an Instance."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from solver.files.solomon import parse_solomon
from solver.files.text import decode
from solver.model.errors import InputError
from solver.model.instance import Instance

MOST_BYTES = 50 * 2**20
_PACKAGE = Path(__file__).resolve().parent.parent


def sample_paths() -> dict[str, Path]:
    """The samples by name. They are inside the package in a wheel, and beside it in a checkout."""
    folder = _PACKAGE / "sample_instances"
    folder = folder if folder.is_dir() else _PACKAGE.parent / "sample_instances"
    return {path.stem: path for path in sorted(folder.glob("*.txt"))}


def read_instance(
    source: str | PathLike[str],
    *,
    customers: int | None = None,
    capacity: float | None = None,
    vehicles: int | None = None,
) -> Instance:
    """Read a file, or a sample by name ("R101").

    `customers` keeps only the first so many. `capacity` and `vehicles` overrule the file's.
    """
    path, samples = Path(source), sample_paths()
    try:
        if not path.is_file():
            path = samples.get(str(source).upper(), path)
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            f"There is no file or sample called {source}. The samples are {', '.join(samples)}."
        ) from None
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror}.") from None
    instance = parse_instance(data, path.stem, capacity=capacity)
    if customers is not None:
        instance = instance.first(customers)
    return instance if vehicles is None else replace(instance, vehicles=vehicles)


def parse_instance(data: bytes, name: str, *, capacity: float | None = None) -> Instance:
    if len(data) > MOST_BYTES:
        raise InputError(f"The file is larger than the limit of {MOST_BYTES // 2**20} MB.")
    if not data.strip():
        raise InputError("The file is empty.")
    text, notes = decode(data)
    instance = parse_solomon(text, name, capacity)
    return replace(instance, notes=(*notes, *instance.notes))
