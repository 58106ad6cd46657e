"""Longitude means against time."""
from typing import Optional, Union

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ..durations import readable_unit
from ..errors import RunError
from ..gaps import find_gaps
from ..run import Run, require
from .spheres import radius_in_zone
from .style import (Array, Axes, colours_about_zero, label_of, mark_edges, panels, plain,
                    radius_label, radius_text, styled, symmetric_limit)

Mean = Union[str, xr.DataArray]
NEAR_TOP, NEAR_BASE = 0.85, 0.15


def find_mean(run: Run, mean: Mean) -> xr.DataArray:
    if isinstance(mean, xr.DataArray):
        return mean
    means = require(run.means)
    return require(means[[name for name in means if "time" in means[name].dims]], mean)[mean]


def cell_edges(nodes: Array, low: float, high: float) -> Array:
    return np.concatenate([[low], (nodes[1:] + nodes[:-1]) / 2, [high]])


def draw_diagram(axes: Axes, run: Run, values: xr.DataArray, edges: Array, title: str) -> None:
    """The window sets the colour scale, which a violent start would otherwise do."""
    time = values.time.values
    if time.size < 2:
        raise RunError("a diagram needs means at two times")
    image = values.transpose(..., "time").values
    within = (run.window[0] <= time) & (time <= run.window[1])
    limit = symmetric_limit([image[:, within] if within.sum() > 1 else image], 99.5)
    colours = colours_about_zero(limit)
    if not (image < 0).any() and (image > 0).any():
        colours.update(cmap="viridis", vmin=0)
    for gap in find_gaps(time, (time[0], time[-1])):  # It stays blank.
        at = np.searchsorted(time, gap[1])
        time, image = np.insert(time, at, gap), np.insert(image, [at, at], np.nan, axis=1)
    unit = readable_unit(time[-1])
    mesh = axes.pcolormesh(cell_edges(time, time[0], time[-1]) / unit.size, edges, image,
                           rasterized=True, **colours)
    bar = axes.figure.colorbar(
        mesh, ax=axes, pad=0.015, aspect=12, extend="both",
        label=label_of(str(values.name or ""), values.attrs.get("units", "")))
    bar.ax.yaxis.set_offset_position("left")
    axes.set(xlabel=f"time ({unit.name})", title=title)


def draw_time_latitude(axes: Axes, run: Run, mean: xr.DataArray, radius: float) -> None:
    values = mean.sel(radius=radius, method="nearest")
    draw_diagram(axes, run, values, cell_edges(values.latitude.values, -90, 90),
                 f"{plain(run.name)}, {radius_text(run, values.radius.item())}")
    axes.set(ylabel="latitude (°)", yticks=np.arange(-90, 91, 45))


def draw_time_radius(axes: Axes, run: Run, mean: xr.DataArray, latitude: float) -> None:
    values = mean.sel(latitude=latitude, method="nearest")
    radius = values.radius.values / run.star_radius
    draw_diagram(axes, run, values, cell_edges(radius, radius[0], radius[-1]),
                 f"{plain(run.name)}, latitude {float(values.latitude):.3g}°")
    axes.set_ylabel(radius_label(run))
    mark_edges(axes.axhline, run)


def strongest_latitude(mean: xr.DataArray) -> float:
    """The northern one at which the mean's square, times the circle's length, is largest."""
    some = mean.isel(time=slice(None, None, mean.time.size // 100 + 1)).sel(latitude=slice(0, 90))
    return float(((some**2).sum(["time", "radius"]) * np.cos(np.radians(some.latitude))).idxmax())


@styled
def time_latitude(run: Run, mean: Mean, radius: Optional[float] = None) -> Figure:
    """A mean, by its name or as an array, at the node nearest to `radius`, a fraction of
    run.star_radius; by default near the top."""
    values = find_mean(run, mean)
    at = radius_in_zone(run, NEAR_TOP) if radius is None else radius * run.star_radius
    low, high = values.radius.values[[0, -1]]
    if not low * (1 - 1e-9) <= at <= high * (1 + 1e-9):
        raise RunError(f"the radius must be from {low / run.star_radius:.4g} to "
                       f"{high / run.star_radius:.4g}, as a fraction of "
                       + ("the model's radius" if run.has_table else "star.radius"))
    figure, grid = panels(1, 1, 2.2)
    draw_time_latitude(grid[0, 0], run, values, at)
    return figure


@styled
def time_radius(run: Run, mean: Mean, latitude: Optional[float] = None) -> Figure:
    """A mean at the node nearest to a latitude in degrees; by default where it is strongest."""
    values = find_mean(run, mean)
    if latitude is not None and not abs(latitude) <= 90:
        raise RunError("the latitude must be from -90 to 90 degrees")
    figure, grid = panels(1, 1, 2.2)
    draw_time_radius(grid[0, 0], run, values,
                     strongest_latitude(values) if latitude is None else latitude)
    return figure


@styled
def history(run: Run, mean: Mean = "u_phi") -> Figure:
    """Both diagrams of a mean."""
    values = find_mean(run, mean)
    figure, ((upper,), (lower,)) = panels(2, 1, 1.8, sharex=True)
    draw_time_latitude(upper, run, values, radius_in_zone(run, NEAR_TOP))
    draw_time_radius(lower, run, values, strongest_latitude(values))
    upper.set_xlabel("")
    return figure


@styled
def butterfly(*runs: Run) -> Figure:
    """B_φ near the top and the base of the convection zone; for one run also B_r near the top."""
    kinds = [("b_phi", NEAR_TOP), ("b_phi", NEAR_BASE)] + [("b_r", NEAR_TOP)] * (len(runs) == 1)
    figure, grid = panels(len(kinds) * len(runs), 1, 1.7)
    for column, run in zip(grid.reshape(len(runs), -1), runs):
        for axes, (name, height) in zip(column, kinds):
            values = find_mean(run, name).isel(radius=slice(1, -1))  # A wall may hold it at zero.
            draw_time_latitude(axes, run, values, radius_in_zone(run, height))
        for axes in column[:-1]:
            axes.set_xlabel("")
    return figure


@styled
def cycles(run: Run) -> Figure:
    """Both diagrams of B_φ for each of run.cycles, where that cycle is strongest."""
    values = find_mean(run, "b_phi")
    figure, grid = panels(2 * len(run.cycles), 1, 1.7, sharex=True)
    for (upper, lower), cycle in zip(grid.reshape(-1, 2), run.cycles):
        draw_time_latitude(upper, run, values, cycle["radius"] * run.star_radius)
        draw_time_radius(lower, run, values, cycle["latitude"])
        period = readable_unit(cycle["period"])
        upper.set_title(f"{upper.get_title()}: period {cycle['period'] / period.size:.4g} "
                        f"{period.name}, parity {cycle['parity']:+.1f}")
    for axes in grid[:-1, 0]:
        axes.set_xlabel("")
    return figure
