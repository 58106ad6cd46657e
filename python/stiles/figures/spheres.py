"""Fields on spheres, in Mollweide's projection, and on the equatorial plane."""
from typing import Any, Sequence

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.patches import Annulus, Circle, Ellipse

from ..run import Run, require
from ..time_means import FIELD, VELOCITY
from .style import (Array, Axes, colours_about_zero, label_of, mark_edges, panels, plain,
                    radius_text, scalars_of, styled, symmetric_limit, width_for, without_poles)


def pixel_centres(count: int) -> Array:
    return np.linspace(-1, 1, 2 * count + 1)[1::2]


class Picture:
    """An image whose pixels are interpolated linearly from an array on (rows, longitude)."""

    def __init__(self, axes: Axes, rows: Array, turns: Array, shape: tuple[int, ...],
                 outline: Any, half_width: float, limit: float):
        """Each pixel lies at the fractional index `rows`, and `turns` of a circle eastward."""
        below = np.minimum(rows.astype(int), shape[0] - 2)
        west, east_part = np.divmod(turns * shape[1], 1)
        self.corners = [((below + up) * shape[1] + (west.astype(int) + east) % shape[1],
                         np.abs(1 - up - (rows - below)) * np.abs(1 - east - east_part))
                        for up in (0, 1) for east in (0, 1)]
        self.image = axes.imshow(0 * turns, extent=(-half_width, half_width, -1, 1),
                                 origin="lower", **colours_about_zero(limit))
        outline.set(fill=False, linewidth=0.6)
        self.image.set_clip_path(axes.add_patch(outline))
        axes.set(xlim=(-half_width - 0.02, half_width + 0.02), ylim=(-1.02, 1.02))
        axes.set_axis_off()

    def show(self, values: Array) -> None:
        self.image.set_data(sum(weight * values.take(index) for index, weight in self.corners))


def mollweide(axes: Axes, data: xr.Dataset, limit: float, height: int = 400) -> Picture:
    """Centred on 180°."""
    angle = np.arcsin(pixel_centres(height))[:, None]
    latitude = np.degrees(np.arcsin((2 * angle + np.sin(2 * angle)) / np.pi))
    return Picture(axes, np.interp(latitude, data.latitude, np.arange(data.latitude.size)),
                   (pixel_centres(2 * height) / np.cos(angle) + 1) / 2,
                   (data.latitude.size, data.longitude.size), Ellipse((0, 0), 4, 2), 2, limit)


def equatorial_plane(axes: Axes, run: Run, limit: float, height: int) -> Picture:
    """Seen from the north, with the longitude 0 on the right."""
    top = float(run.slices.equator_radius[-1])
    radius = run.slices.equator_radius.values / top
    x, y = np.meshgrid(*[pixel_centres(height)] * 2)
    mark_edges(lambda base, **line: axes.add_patch(
        Circle((0, 0), base * run.star_radius / top, fill=False, **line)), run)
    return Picture(axes, np.interp(np.hypot(x, y), radius, np.arange(radius.size)),
                   np.arctan2(y, x) / (2 * np.pi), (radius.size, run.slices.longitude.size),
                   Annulus((0, 0), 1, 1 - radius[0]) if run.shell[0] else Circle((0, 0), 1),
                   1, limit)


def shown(name: str, values: Array, data: xr.Dataset) -> Array:
    """A scalar loses its mean at each radius, which would hide the rest."""
    if name.removeprefix("equator_") in VELOCITY + FIELD:
        return values
    mean = values.mean(axis=-1, keepdims=True)
    if name.startswith("equator_"):
        return values - mean
    return values - data.latitude_weight.values @ mean / 2


def radius_in_zone(run: Run, height: float) -> float:
    """`height` runs from 0 at the base of the convection zone to 1 at its top."""
    base, top = run.convection_zone
    return (base + height * (top - base)) * (1 - 1e-12)  # of two nodes, the lower


def sphere_panels(runs: Sequence[Run], kinds: list[tuple[str, float]]) -> Figure:
    """Each kind is a field and its height in the convection zone. They come in pairs."""
    if len(runs) == 1:
        figure, grid = panels(len(kinds) // 2, 2, 2.6)
        grid, location = grid.reshape(-1, 1), "bottom"
    else:
        width = width_for(len(runs), 2.2)
        figure, grid = panels(len(kinds), len(runs), 0.43 * width / max(len(runs), 1) + 0.3, width)
        location = "right"
    for row, (name, height) in zip(grid, kinds):
        spheres = [require(run.full_fields, name)
                   .isel(time=-1).sel(radius=radius_in_zone(run, height), method="nearest")
                   for run in runs]
        fields = [shown(name, sphere[name].values, sphere) for sphere in spheres]
        limit = symmetric_limit((without_poles(sphere.latitude.values, field, 0)
                                 for sphere, field in zip(spheres, fields)), 99.8)
        for axes, run, sphere, field in zip(row, runs, spheres, fields):
            picture = mollweide(axes, sphere, limit)
            picture.show(field)
            axes.set_title(f"{plain(run.name)}, {run.time_unit.text(float(sphere.time))}, "
                           + radius_text(run, sphere.radius.item()))
        figure.colorbar(picture.image, ax=list(row), label=label_of(name, sphere[name].units),
                        location=location, shrink=0.7, aspect=30 if len(runs) == 1 else 15,
                        extend="both")
    return figure


@styled
def maps(*runs: Run) -> Figure:
    """The radial velocity and the entropy at mid-depth, in the window's last snapshot."""
    return sphere_panels(runs, [("u_r", 0.5), ("entropy", 0.5)])


@styled
def magnetic_maps(*runs: Run) -> Figure:
    """B_r near the top and at mid-depth, in the window's last snapshot."""
    return sphere_panels(runs, [("b_r", 0.85), ("b_r", 0.5)])


@styled
def scalar_maps(*runs: Run) -> Figure:
    """Each scalar at mid-depth and near the base, in the window's last snapshot."""
    shared = [name for name in scalars_of(runs) if all(name in run.scalars for run in runs)]
    return sphere_panels(runs, [(name, height) for name in shared for height in (0.5, 0.15)])


class SliceFrames:
    """A figure of a run's slices, with a row for each field, that can show any of their times."""

    def __init__(self, run: Run, names: Sequence[str], scaled_to: Sequence[int], height: int):
        """The colour scales suit the records `scaled_to`; an image has `height` pixels."""
        self.run, data = run, require(run.slices)
        names = names or ["u_r", "b_r" if "b_r" in data or "equator_b_r" in data else "entropy",
                          *run.scalars]
        prefixes = [""] * data.sizes.get("radius", 0) + ["equator_"] * ("equator_radius" in data)
        widths = [2.2 if prefix else 3.6 for prefix in prefixes]
        self.figure, grid = panels(len(names), len(widths), 2.4, max(sum(widths), 3) + 0.4,
                                   gridspec_kw={"width_ratios": widths})
        self.title = self.figure.suptitle(plain(run.name))
        self.pictures: list[tuple[str, tuple[int, ...], Picture]] = []
        for row, field in zip(grid, names):
            for k, (axes, prefix) in enumerate(zip(row, prefixes)):
                name, place = prefix + field, () if prefix else (k,)
                units = require(data, name)[name].units
                samples = (self.values(name, record, place) for record in scaled_to)
                limit = symmetric_limit([np.array([
                    values if prefix else without_poles(data.latitude.values, values, 0)
                    for values in samples])], 99.5)
                picture = (equatorial_plane(axes, run, limit, height) if prefix
                           else mollweide(axes, data, limit, height))
                axes.set_title("equator" if prefix else radius_text(run, data.radius.values[k]))
                self.figure.colorbar(picture.image, ax=axes, label=label_of(field, units),
                                     location="bottom", shrink=0.7, aspect=30, extend="both")
                self.pictures.append((name, place, picture))

    def values(self, name: str, record: int, place: tuple[int, ...]) -> Array:
        data = self.run.slices
        return shown(name, data.variables[name][(record, *place)].values, data)

    def show(self, record: int) -> Figure:
        time = self.run.time_unit.text(float(self.run.slices.time[record]))
        self.title.set_text(f"{plain(self.run.name)}, {time}")
        for name, place, picture in self.pictures:
            picture.show(self.values(name, record, place))
        return self.figure


@styled
def slices(run: Run, *names: str, record: int = -1) -> Figure:
    """The slices of one time. By default the fields are u_r, b_r or else the entropy, and each
    scalar."""
    return SliceFrames(run, names, [record], 400).show(record)
