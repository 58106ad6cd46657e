"""The folder of one run."""
import functools
import math
import os
import pathlib
import re
from typing import Any, Optional, Union

import numpy as np
import xarray as xr
import yaml

from .durations import TimeUnit, parse_duration, readable_unit
from .errors import RunError, warn
from .files import open_file
from .series import read_series
from .stack import open_single, open_stack
from .time_means import mean_state

Window = Union[str, tuple[float, float], None]


def absent(advice: str) -> xr.Dataset:
    return xr.Dataset(attrs={"absent": advice})


class Run:
    """Each part is looked for when it is first used; open the run again to see what has come since.

    A part that the run lacks is an empty Dataset, which counts as false.
    """

    def __init__(self, path: Union[str, "os.PathLike[str]"], window: Window = None):
        self.path = pathlib.Path(path).expanduser().absolute()
        if not self.path.exists():
            raise FileNotFoundError(f"{path}: there is no such run")
        if not ((self.path / "status.txt").is_file() or self._full_states()):
            raise RunError(f"{path} is not the folder of a run")
        self.config = self._read_config()
        self.name = str(self.config["name"])
        self.rotation_rate = float(self.config["star"]["rotation_rate"])
        #: Which colour and dashes its curves get; by default they follow the order of the runs.
        self.line: Optional[int] = None
        #: The length of a magnetic cycle in seconds, for the figures that follow one.
        self.cycle_period: Optional[float] = None
        self._asked_window = self._parse_window(window)

    def __repr__(self) -> str:
        return f"<stiles.Run {self.name!r} in {self.path}>"

    def _files(self, folder: str) -> list[pathlib.Path]:
        return sorted(path for path in (self.path / folder).glob("step_*.nc")
                      if re.fullmatch(r"step_\d{10,}\.nc", path.name))

    def _full_states(self) -> list[pathlib.Path]:
        """The checkpoints and the snapshots, with the newest first."""
        return sorted(self._files("checkpoints") + self._files("snapshots"),
                      key=lambda path: path.name, reverse=True)

    def _read_config(self) -> dict[str, Any]:
        """That which made the data, since config.yaml may have been edited."""
        for path in self._full_states():
            try:
                with open_file(path) as file:
                    return dict(yaml.safe_load(file.attrs()["configuration"]))
            except RunError:
                continue
        try:
            return dict(yaml.safe_load((self.path / "config.yaml").read_bytes()))
        except (OSError, TypeError, ValueError, yaml.YAMLError) as error:
            raise RunError(f"{self.path} holds no configuration: {error}") from error

    @functools.cached_property
    def series(self) -> xr.Dataset:
        """The columns of series.csv, on (time)."""
        path, status = self.path / "series.csv", self.path / "status.txt"
        if not path.exists():
            return absent("series.csv is missing")
        return read_series(path, status.exists() and b"status: finished" in status.read_bytes())

    @functools.cached_property
    def snapshots(self) -> xr.Dataset:
        """On (time, radius, latitude, longitude)."""
        return open_stack(self._files("snapshots")) or absent("the run has no snapshot")

    @functools.cached_property
    def means(self) -> xr.Dataset:
        """The longitude means, on (time, radius, latitude)."""
        return open_stack(self._files("means")) or absent("means need output.means_every")

    @functools.cached_property
    def slices(self) -> xr.Dataset:
        """NAME on (time, radius, latitude, longitude), and equator_NAME on (time, equator_radius,
        longitude)."""
        return open_stack(self._files("slices")) or absent("slices need output.slices.every")

    @functools.cached_property
    def analysis(self) -> xr.Dataset:
        """What `stiles analyze` wrote, on (set, radius, degree)."""
        path = self.path / "analysis.nc"
        return open_single(path) if path.exists() else absent("`stiles analyze` has not been run")

    @functools.cached_property
    def twin(self) -> dict[str, Any]:
        """The configuration that `stiles fit` wrote, unless it fits an earlier analysis."""
        path = self.path / "twin.yaml"
        if not path.exists() or not self.analysis:
            return {}
        text = path.read_text(encoding="utf-8-sig")
        mark = re.search(r"# The analysis: .* nu_eff (\S+)\.", text)
        if mark and mark[1] != f"{self.analysis.headline_nu_eff.attrs['value']:.6g}":
            warn(f"{path} fits an earlier analysis, and is left out")
            return {}
        return dict(yaml.safe_load(text))

    @functools.cached_property
    def last_state(self) -> xr.Dataset:
        """The newest snapshot or checkpoint that can be read."""
        for path in self._full_states():
            if state := open_stack([path]):
                return state
        return absent("the run has no snapshot and no checkpoint")

    @functools.cached_property
    def background(self) -> xr.Dataset:
        """The star at rest, on (radius)."""
        state = self.last_state or self.means
        if not state:
            return state
        profiles = state[[name for name in state if state[name].dims == ("radius",)]]
        if "buoyancy" not in profiles:  # The first files lack it, and all were of polytropes.
            profiles["buoyancy"] = (profiles.gravity / float(self.config["star"]["heat_capacity"])
                                    ).assign_attrs(units="g K cm s-2 erg-1")
        return profiles

    @functools.cached_property
    def model(self) -> xr.Dataset:
        """The points of star.table that the run has kept, on (radius); N² is on (n2_radius)."""
        taken = self._taken
        if not taken.get("radius"):
            return absent("the star is a polytrope")
        units = {"density": "g cm-3", "temperature": "K", "gravity": "cm s-2", "n2": "s-2"}
        return xr.Dataset(
            {name: ("n2_radius" if name == "n2" else "radius", np.array(taken[name], float),
                    {"units": unit}) for name, unit in units.items()},
            {name: np.array(taken[name], float) * self.star_radius
             for name in ("radius", "n2_radius")})

    @property
    def _taken(self) -> dict[str, Any]:
        return dict(self.config["star"].get("table", {}).get("taken", {}))

    @property
    def star_radius(self) -> float:
        """The R of r/R: that of the stellar model, or else of the shell."""
        return float(self._taken.get("model_radius") or self.config["star"]["radius"])

    @property
    def convection_zone(self) -> tuple[float, float]:
        """The radii of its base and its top. The base is the inner wall, or the top of the stable
        layer."""
        radius = require(self.background).radius.values
        return float(self.background.attrs.get("convection_base", radius[0])), float(radius[-1])

    @functools.cached_property
    def end(self) -> float:
        """The last time of any output."""
        return max(float(data.time.values.max(initial=0)) if data else 0.0
                   for data in (self.series, self.means, self.snapshots))

    @property
    def time_unit(self) -> TimeUnit:
        """One that suits the length of the run."""
        return readable_unit(self.end)

    def seconds(self, duration: object) -> float:
        """Of a time as configurations write it, such as "300 d" or "2 rotations"."""
        return parse_duration(duration, self.rotation_rate)

    def _parse_window(self, window: Window) -> Optional[tuple[float, float]]:
        if not window:
            return None
        parts = window.split(":") if isinstance(window, str) else window
        if len(parts) != 2:
            raise RunError(f"a window is two times, such as '300d:750d', not {window!r}")
        begin, end = (default if not str(part).strip() or part == math.inf else self.seconds(part)
                      for part, default in zip(parts, (0.0, math.inf)))
        if begin > end:
            raise RunError(f"the window {window!r} ends before it begins")
        return begin, end

    @property
    def window(self) -> tuple[float, float]:
        """The times over which figures and balances average."""
        if self._asked_window is None:
            settles = self.rotation_rate and not self.config.get("magnetic", {}).get("enabled")
            usual = 80 * math.pi / abs(self.rotation_rate) if settles else math.inf
            return self.end - usual if self.end > usual else self.end / 2, self.end
        begin, end = self._asked_window
        if begin * (1 - 1e-12) > self.end:
            raise RunError(f"the run ends before the window, at {self.time_unit.text(self.end)}")
        return begin, min(end, self.end)

    def in_window(self, data: xr.Dataset) -> xr.Dataset:
        """The times of `data` within the window, with both its ends."""
        if not data:
            return data
        begin, end = self.window
        some = data.sel(time=slice(begin * (1 - 1e-12), end * (1 + 1e-12)))
        return some if some.time.size else absent("the window holds none of the times")

    @functools.cached_property
    def full_fields(self) -> xr.Dataset:
        """The snapshots of the window, or else the last state."""
        if within := self.in_window(self.snapshots):
            return within
        if self.last_state:
            time = self.time_unit.text(float(self.last_state.time[0]))
            warn(f"{self.name}: the window holds no snapshot, so the state at {time} stands in")
        return self.last_state

    @functools.cached_property
    def mean_state(self) -> xr.Dataset:
        """Means over longitude and the window, on (radius, latitude). They come from the longitude
        means, or from the snapshots where the window holds more of those."""
        means, snapshots = self.in_window(self.means), self.in_window(self.snapshots)
        enough = means.sizes.get("time", 0) >= snapshots.sizes.get("time", 1)
        source = means if enough else self.full_fields
        state = mean_state(source) if source else source
        if not state:
            return absent("the run has neither longitude means nor snapshots that can be read")
        for name in self.background:
            state[name] = ("radius", self.background[name].values, self.background[name].attrs)
        return state


def require(data: xr.Dataset, *names: str) -> xr.Dataset:
    """`data` itself; raises RunError if it is absent, or lacks one of the names."""
    if not data:
        raise RunError(data.attrs.get("absent", "there are no data"))
    for name in names:
        if name not in data:
            raise RunError(f"the run has no {name}; it has " + ", ".join(map(str, data)))
    return data
