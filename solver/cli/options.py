"""The groups of flags that commands share."""

import inspect
import json
from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from solver.files.tables.options import flag
from solver.methods.registry import DEFAULT_METHOD, METHODS
from solver.model.errors import InputError
from solver.model.prices import Prices

InstanceArgument = Annotated[str, Argument(help="A file, or a sample's name such as R101.")]
AsJson = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Outputs = Annotated[
    list[Path] | None,
    Option("--output", "-o", help="Also save here, in the extension's format. Repeatable."),
]


def _flag(default: Any, help: str) -> Any:
    return field(default=default, metadata={"help": help})


@dataclass(frozen=True)
class PriceOptions:
    voc: float = _flag(Prices.voc, "Vehicle operating cost, a minute driven.")
    fixed_cost: float = _flag(Prices.fixed_cost, "The cost of each vehicle used.")
    early_multiplier: float = _flag(
        Prices.early_multiplier, "A minute of waiting costs this × VOC."
    )
    late_multiplier: float = _flag(Prices.late_multiplier, "A minute late costs this × VOC.")
    currency: str = _flag(Prices.currency, "The label for money.")
    hard_windows: bool = _flag(False, "Allow no lateness.")

    @property
    def prices(self) -> Prices:
        return Prices(**{one.name: getattr(self, one.name) for one in fields(Prices)})


@dataclass(frozen=True)
class SearchOptions:
    method: str = _flag(DEFAULT_METHOD, f"One of {', '.join(METHODS)}.")
    seed: int = _flag(0, "The same seed gives the same search.")
    time_limit: float | None = _flag(None, "Seconds of solving for one scenario, proof included.")
    iterations: int | None = _flag(None, "The work to do. With the seed, it decides the plan.")
    workers: int | None = _flag(None, "The cores to use; all if not given.")
    prove: bool = _flag(False, "Also find a lower bound.")
    setting: list[str] | None = field(
        default=None, metadata={"help": "NAME=VALUE: a setting of the method. Repeatable."}
    )

    @property
    def settings(self) -> dict[str, object]:
        return dict(map(_parse_setting, self.setting or []))


def _parse_setting(text: str) -> tuple[str, object]:
    name, _, value = text.partition("=")
    try:
        return name.strip().replace("-", "_"), json.loads(value.lower())
    except ValueError:
        raise InputError(
            f"--setting takes NAME=VALUE with a number, true or false, not {text!r}."
        ) from None


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Turn each dataclass parameter of a command into one flag for each of its fields."""
    declared = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {p.name: p.annotation for p in declared if is_dataclass(p.annotation)}
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in declared if p.name not in groups]
    for one in (one for group in groups.values() for one in fields(group)):
        choices = "|".join(one.metadata.get("choices", ())) or None
        option = Option(flag(one.name), help=one.metadata["help"], metavar=choices)
        parameters.append(
            inspect.Parameter(
                one.name,
                inspect.Parameter.KEYWORD_ONLY,
                default=one.default,
                annotation=Annotated[one.type, option],
            )
        )

    @wraps(command)
    def expanded(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{one.name: given.pop(one.name) for one in fields(group)})
        command(**given)

    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {p.name: p.annotation for p in parameters}
    return expanded
