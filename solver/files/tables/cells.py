"""Numbers, times and positions as people type them."""

import re
import unicodedata
from datetime import date
from typing import NamedTuple

from solver.files.tables.table import Cell
from solver.files.tables.vocabulary import means, unit_of
from solver.model.errors import LARGEST_NUMBER

# Besides a point or a comma, these may set thousands apart.
_SPACERS = " '\u2019"


def _number_pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group}{_SPACERS}]\d{{3}})+|\d+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_NUMBERS = {"point": _number_pattern(r"\.", ","), "comma": _number_pattern(",", ".")}
_PLAIN = {
    "point": str.maketrans("", "", "," + _SPACERS),
    "comma": str.maketrans(",", ".", "." + _SPACERS),
}
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\d\s.,]+)\.?")
_CLOCK = re.compile(
    r"(?:(?P<date>\d{4}[-/]\d\d?[-/]\d\d?)[ T])?"
    r"(?P<before>午前|午後|上午|下午)?\s*(?P<hour>\d{1,3})"
    r"(?:\s*(?P<mark>[:h時时点])\s*(?:(?P<minute>\d\d?)分?(?::(?P<second>\d\d(?:\.\d+)?))?)?)?"
    r"\s*(?P<after>[ap]\.?\s?m\.?|uhr|h|z)?",
    re.IGNORECASE | re.ASCII,
)
_RANGE = re.compile(r"\s*[-–—~〜]\s*|\s+(?:to|a|à|às|bis|até)\s+|[至到;]|から|,\s+|\s+/\s+")
_LONGEST = 80


class Clock(NamedTuple):
    """`day` is the date's ordinal, if the cell had a date."""

    minutes: float
    day: int | None = None


def tidy(cell: str) -> str:
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")


def is_blank(cell: Cell) -> bool:
    return cell == "" or (isinstance(cell, str) and not cell[-1].isdigit() and means("blank", cell))


def readings(cell: Cell) -> dict[str, float]:
    """The cell's value under each decimal mark that makes a number of it."""
    if not isinstance(cell, str):
        found = dict.fromkeys(_NUMBERS, cell)
    else:
        text = tidy(cell[: _LONGEST + 1])
        found = {
            mark: float(text.translate(_PLAIN[mark]))
            for mark, pattern in _NUMBERS.items()
            if len(text) <= _LONGEST and pattern.fullmatch(text)
        }
    return {mark: value for mark, value in found.items() if abs(value) <= LARGEST_NUMBER}


def without_unit(cell: Cell) -> tuple[Cell, str | None]:
    """'10 min' as ('10', 'minutes')."""
    match = _WITH_UNIT.fullmatch(tidy(cell[:_LONGEST])) if isinstance(cell, str) else None
    if match and (unit := "other" if match[2] == "°" else unit_of(f"({match[2]})")):
        return match[1], unit
    return cell, None


def clock(cell: Cell) -> Clock | None:
    match = _CLOCK.fullmatch(tidy(cell)) if isinstance(cell, str) and len(cell) < _LONGEST else None
    if not match or not (match["mark"] or match["after"] or match["before"]):
        return None
    hour, minute, second = (
        int(match["hour"]),
        int(match["minute"] or 0),
        float(match["second"] or 0),
    )
    half = (match["before"] or match["after"] or "")[:2].lower()
    if half[:1] in ("a", "p") or match["before"]:
        if hour > 12:
            return None
        hour = hour % 12 + 12 * (half[:1] == "p" or half in ("午後", "下午"))
    if minute > 59 or second >= 60:
        return None
    try:
        day = match["date"] and date(*map(int, re.split("[-/]", match["date"]))).toordinal()
    except ValueError:
        return None
    return Clock(60 * hour + minute + second / 60, day or None)


def split_range(cell: Cell) -> tuple[str, str] | None:
    """'09:30-11:00' as its two ends."""
    text = tidy(str(cell)[: 2 * _LONGEST]).strip("[]()")
    for found in [*_RANGE.finditer(text), *re.finditer("[, ]", text)]:
        start, end = text[: found.start()].strip(), text[found.end() :].strip()
        if (start or end) and all(
            not part or clock(part) or readings(part) for part in (start, end)
        ):
            return _share_half_of_day(start, end), end
    return None


def _share_half_of_day(start: str, end: str) -> str:
    """In '1:00-3:00 PM' and '9-11 Uhr', what follows the end holds for the start too."""
    suffix = re.search(r"\s*([ap]\.?m\.?|uhr|h|時)$", end, re.IGNORECASE)
    if suffix and start[-1:].isdigit():
        shared, last = clock(start + suffix[0]), clock(end)
        if shared and last and shared.minutes <= last.minutes:
            return start + suffix[0]
        if start.isdigit():
            return f"{start}:00"
    return start


def split_pair(cell: Cell) -> tuple[str, str] | None:
    """'35.01, 135.77' as its two numbers."""
    text = tidy(str(cell)[:_LONGEST]).strip("[]() ")
    for separator in (";", r",\s+", r"\s+", ","):
        parts = [part.strip() for part in re.split(separator, text)]
        if len(parts) == 2 and all(readings(without_unit(part)[0]) for part in parts):
            return parts[0], parts[1]
    return None


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds numbers or times, as a header would not."""
    if not isinstance(cell, str):
        return True
    if not any(character.isdigit() for character in cell[:6]):
        return False
    return bool(
        readings(cell)
        or clock(cell)
        or ("." in cell and split_pair(cell))
        or (":" in cell and split_range(cell))
    )
