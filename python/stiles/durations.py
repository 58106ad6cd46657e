"""Times as configurations and figures write them."""
import math
import re
from typing import NamedTuple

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


def parse_duration(value: object, rotation_rate: float) -> float:
    """The seconds in a value such as "300 d" or "2 rotations"; infinity for "none"."""
    if value == "none":
        return math.inf
    units = {**SECONDS, "": 1.0}
    if rotation_rate != 0:
        units["rotations"] = 2 * math.pi / abs(rotation_rate)
    match = re.fullmatch(r"\s*((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([a-z]*)\s*", str(value))
    if not match or match[2] not in units:
        raise RunError(f"{value!r} is not a time: write a number, and one of "
                       + ", ".join(filter(None, units)))
    return float(match[1]) * units[match[2]]
