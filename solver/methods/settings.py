"""The base of every method's settings: each field states its range and meaning once."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, Self, TypeVar, cast

from solver.model.errors import InputError, number_faults, refuse

Value = TypeVar("Value", int, float, bool)


class Setting(NamedTuple):
    name: str
    default: int | float | bool
    label: str
    help: str
    least: float
    most: float


def setting(default: Value, label: str, help: str, least: float = 0, most: float = 1) -> Value:
    about = {"label": label, "help": help, "least": least, "most": most}
    return field(default=default, metadata=about)


@dataclass(frozen=True, kw_only=True)
class Settings:
    @classmethod
    def describe(cls) -> list[Setting]:
        return [Setting(one.name, cast(Any, one.default), **one.metadata) for one in fields(cls)]

    @classmethod
    def from_mapping(cls, values: Mapping[str, object]) -> Self:
        known = [one.name for one in fields(cls)]
        if unknown := [name for name in values if name not in known]:
            raise InputError(
                f"This method has no setting {unknown[0]!r}. "
                f"Its settings are: {', '.join(known) or 'none'}."
            )
        return cls(**values)

    def __post_init__(self) -> None:
        faults = []
        for one in self.describe():
            value, what = getattr(self, one.name), f"The setting {one.name}"
            if not isinstance(one.default, bool):
                whole = isinstance(one.default, int)
                faults += number_faults(what, value, one.least, one.most, whole=whole)
            elif not isinstance(value, bool):
                faults.append(f"{what} must be true or false, not {value!r}.")
        refuse(faults)
