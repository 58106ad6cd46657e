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
from .gaps import missing_time, warn_of_gaps
from .laws import coefficient
from .series import decode, read_series
from .stack import open_single, open_stack
from .time_means import mean_state
from .windows import Window, choose_window, parse_window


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
        #: Whether a luminosity drives the flow.
        self.is_driven = self.config.get("forcing", {}).get("luminosity", "none") != "none"
        #: Which colour and dashes its curves get; by default they follow the order of the runs.
        self.line: Optional[int] = None
        #: The length of a magnetic cycle in seconds, for the figures that follow one.
        self.cycle_period: Optional[float] = None
        #: Those that `stiles info` lists, for the figure that shows each where it lives.
        self.cycles: list[dict[str, float]] = []
        self._asked_window = parse_window(window, self)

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
    def scalars(self) -> list[str]:
        """The names of those beside the entropy. YAML would read one such as NO as false."""
        named = self.config.get("scalars") or {}
        if named and self.last_state:
            return list(self.last_state.attrs["scalars"].split())
        return [str(name) for name in named]

    @functools.cached_property
    def series(self) -> xr.Dataset:
        """The columns of series.csv, on (time)."""
        path, status = self.path / "series.csv", self.path / "status.txt"
        if not path.exists():
            return absent("series.csv is missing")
        finished = status.exists() and b"status: finished" in status.read_bytes()
        return read_series(path, finished, self.scalars)

    @functools.cached_property
    def _sound_series(self) -> xr.Dataset:
        """For what can do without it."""
        try:
            return self.series
        except RunError as error:
            warn(f"{error}; the window is chosen without it")
            return absent(str(error))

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
        try:
            text = decode(path.read_bytes())
            config = dict(yaml.safe_load(text))
        except (OSError, TypeError, ValueError, yaml.YAMLError) as error:
            warn(f"{path} cannot be read, and is left out: {error}")
            return {}
        mark = re.search(r"# The analysis: .* nu_eff (\S+)\.", text)
        if mark and mark[1] != f"{self.analysis.headline_nu_eff.attrs['value']:.6g}":
            warn(f"{path} fits an earlier analysis, and is left out")
            return {}
        return config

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
        if "relaxation_rate" not in profiles:  # The means and the first files lack it.
            rate = 1 / parse_duration(self.config["forcing"]["cooling_time"], self.rotation_rate)
            profiles["relaxation_rate"] = ("radius", np.full(profiles.radius.size, rate),
                                           {"units": "s-1"})
        return profiles

    def coefficient(self, name: str, degrees: np.ndarray) -> np.ndarray:
        """The explicit "viscosity", "diffusivity", "resistivity" or "NAME_diffusivity" on (radius,
        degree). Only for files that do not hold it is it worked out from the configuration."""
        if name in self.last_state:
            return self.last_state[name].sel(degree=degrees, method="nearest").values
        return coefficient(self.config, name, require(self.background).radius.values, degrees)

    @property
    def turnover_time(self) -> Optional[float]:
        """The unit `turnovers` in seconds, if a luminosity drives the flow."""
        return self.background.attrs.get("turnover_time") if self.is_driven else None

    @functools.cached_property
    def accelerated_until(self) -> float:
        """When forcing.accelerate ended: 0 if it was never on, and infinity while it is."""
        if not self.is_driven or "acceleration" not in self._sound_series:
            return 0.0
        rows = np.flatnonzero(self.series.acceleration.values > 1)
        return float(np.append(self.series.time, math.inf)[rows[-1] + 1]) if rows.size else 0.0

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

    @functools.cached_property
    def outline(self) -> xr.Dataset:
        """The whole stellar model in few points, on (radius). The attribute `zones` has the base
        and the top of each of its convection zones."""
        taken = self._taken
        if not taken.get("outline_radius"):
            return absent("an outline needs star.table and forcing.luminosity")
        units = {"density": "g cm-3", "temperature": "K", "luminosity": "erg s-1",
                 "convective_luminosity": "erg s-1"}
        return xr.Dataset(
            {name: ("radius", np.array(taken["outline_" + name], float), {"units": unit})
             for name, unit in units.items() if taken.get("outline_" + name)},
            {"radius": np.array(taken["outline_radius"], float) * self.star_radius},
            {"zones": np.array(taken.get("zones", []), float).reshape(-1, 2) * self.star_radius})

    @property
    def has_table(self) -> bool:
        """Whether the star was taken from a stellar model."""
        return bool(self._taken.get("model_radius"))

    @property
    def _taken(self) -> dict[str, Any]:
        return dict(self.config["star"].get("table", {}).get("taken", {}))

    @property
    def star_radius(self) -> float:
        """The R of r/R: that of the stellar model, or else of the shell."""
        return float(self._taken.get("model_radius") or self.config["star"]["radius"])

    @property
    def shell(self) -> tuple[float, float]:
        """The radii of the walls. The first is 0 in a full sphere, which has no node there."""
        top = float(self.config["star"]["radius"])
        return float(self.config["star"]["aspect_ratio"]) * top, top

    @property
    def convection_zone(self) -> tuple[float, float]:
        """The radii of its base and its top. Each is a wall, or the edge of a stable layer."""
        radius, attrs = require(self.background).radius.values, self.background.attrs
        return (float(attrs.get("convection_base", radius[0])),
                float(attrs.get("convection_top", radius[-1])))

    @functools.cached_property
    def end(self) -> float:
        """The last time of any output."""
        return max(float(data.time.values.max(initial=0)) if data else 0.0
                   for data in (self._sound_series, self.means, self.snapshots))

    @property
    def time_unit(self) -> TimeUnit:
        """One that suits the length of the run."""
        return readable_unit(self.end)

    def seconds(self, duration: object) -> float:
        """Of a time as configurations write it, such as "300 d" or "2 turnovers"."""
        return parse_duration(duration, self.rotation_rate, self.turnover_time)

    @functools.cached_property
    def window(self) -> tuple[float, float]:
        """The times over which figures and balances average."""
        return choose_window(self._asked_window, self)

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
        means or the snapshots: from those that cover more of the window, or else are more."""
        def merit(data: xr.Dataset) -> tuple[float, int]:
            count = self.in_window(data).sizes.get("time", 0)
            return -missing_time(data.time.values, self.window) if count else -math.inf, count

        state = xr.Dataset()
        sources = {"longitude means": self.means, "snapshots": self.snapshots}
        for kind, data in sorted(sources.items(), key=lambda item: merit(item[1]), reverse=True):
            if (within := self.in_window(data)) and (state := mean_state(within, self.scalars)):
                warn_of_gaps("the " + kind, data.time.values, self.window)
                break
        if not state and not self.in_window(self.snapshots) and self.full_fields:
            state = mean_state(self.full_fields, self.scalars)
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
