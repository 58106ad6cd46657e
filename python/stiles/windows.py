"""The times over which a run is averaged, by the rules of io/run/series/window.cpp."""
import math
from typing import TYPE_CHECKING, Any, Optional, Sequence, Union

from .durations import split_duration
from .errors import RunError, warn
from .gaps import Span

if TYPE_CHECKING:
    from .run import Run

Window = Union[str, tuple[float, float], None]


def check_units(ends: Sequence[Any], run: "Run") -> None:
    """A text without a unit is in seconds. That is refused in "300:750d", and gets a warning
    wherever else another unit may have been meant."""
    parts = [split_duration(end) if isinstance(end, str) else None for end in ends]
    for side, (part, other) in enumerate(zip(parts, parts[::-1])):
        if not part or part[1] or not part[0]:
            continue
        number, text = part[0], ends[side].strip()
        if other and other[1]:
            size = run.seconds("1" + other[1])
            latest = max(run.end, other[0] * size)
            if size != 1 and (number * size <= latest or (side == 1 and number < latest / size)):
                raise RunError(f"the window {':'.join(ends)}: give both times a unit: "
                               f"{text}{other[1]}, or {text}s")
        for unit in ["turnovers"] * bool(run.turnover_time) + [run.time_unit.name, "d"]:
            if unit != "s" and number * run.seconds("1" + unit) <= run.end:
                warn(f"{text} in the window is taken as seconds; if you mean another unit, "
                     f"write {text}{unit}")
                return


def parse_window(window: Window, run: "Run") -> Optional[Span]:
    """A missing end is infinite."""
    if not window:
        return None
    ends = window.split(":") if isinstance(window, str) else window
    if len(ends) != 2:
        raise RunError(f"a window is two times, such as '300d:750d', not {window!r}")
    begin, end = (default if not str(part).strip() or part == math.inf else run.seconds(part)
                  for part, default in zip(ends, (0.0, math.inf)))
    check_units(ends, run)
    if begin > end:
        raise RunError(f"the window {window!r} ends before it begins")
    return begin, end


def usual_window(run: "Run") -> Span:
    by_rotation = run.rotation_rate and not (run.is_driven
                                             or run.config.get("magnetic", {}).get("enabled"))
    length = 80 * math.pi / abs(run.rotation_rate) if by_rotation else math.inf
    begin = run.end - length if run.end > length else run.end / 2
    return max(begin, run.accelerated_until) if run.accelerated_until < run.end else begin, run.end


def choose_window(asked: Optional[Span], run: "Run") -> Span:
    begin, end = asked or usual_window(run)
    if begin * (1 - 1e-12) > run.end:
        raise RunError(f"the run ends before the window, at {run.time_unit.text(run.end)}")
    if begin < run.accelerated_until:
        state = ("is still in force" if run.accelerated_until == math.inf
                 else "was in force until " + run.time_unit.text(run.accelerated_until))
        warn("the window holds accelerated time, which is not the star's: forcing.accelerate "
             + state)
    return begin, min(end, run.end)
