"""Times as configurations and figures write them."""
import math
import re
from typing import NamedTuple, Optional

from .errors import RunError

SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0, "yr": 365.25 * 86400}


class TimeUnit(NamedTuple):
    name: str
    size: float

    def text(self, seconds: float) -> str:
        return f"{seconds / self.size:.5g} {self.name}"


def readable_unit(seconds: float) -> TimeUnit:
    """The largest unit of which the time is several."""
    name = max((name for name, size in SECONDS.items() if seconds >= 5 * size),
               key=SECONDS.__getitem__, default="s")
    return TimeUnit(name, SECONDS[name])


def split_duration(value: object) -> Optional[tuple[float, str]]:
    """The number and the unit, which may be empty."""
    match = re.fullmatch(r"\s*\+?((?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?)\s*([a-z]*)\s*",
                         str(value).lower())
    return (float(match[1].replace("d", "e")), match[2]) if match else None


def parse_duration(value: object, rotation_rate: float,
                   turnover_time: Optional[float] = None) -> float:
    """The seconds in a value such as "300 d" or "2 rotations"; infinity for "none"."""
    if value == "none":
        return math.inf
    units = {**SECONDS, "": 1.0}
    if rotation_rate != 0:
        units["rotations"] = 2 * math.pi / abs(rotation_rate)
    if turnover_time:
        units["turnovers"] = turnover_time
    number, unit = split_duration(value) or (0.0, "?")
    unit += "s" * (unit in ("rotation", "turnover"))
    if unit not in units:
        raise RunError(f"{value!r} is not a time: write a number, and one of "
                       + ", ".join(filter(None, units)))
    return number * units[unit]
