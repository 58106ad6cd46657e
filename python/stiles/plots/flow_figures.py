"""The flow on a sphere and on the meridional plane. Runs stand side by side, on one scale."""
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse
from matplotlib.ticker import MaxNLocator

from run_data import DAY, Run
from style import (DIVERGING, PAGE_WIDTH, RADIUS, Array, Axes, panels, plain, symmetric_limit,
                   width_for)

LATITUDES = [0, 20, 40, 60, 75]


def without_poles(run: Run, values: Array, axis: int = 0) -> Array:
    """For colour scales, which the many nodes and strong flows near the poles should not set."""
    return values.compress(np.abs(run.flow.latitude) < np.radians(76), axis)


def mollweide_image(latitude: Array, values: Array, height: int = 400) -> Array:
    """Interpolates linearly to the pixels of the projection, which is centred on 180°."""
    y, x = (np.linspace(-1, 1, 2 * count + 1)[1::2] for count in (height, 2 * height))
    angle = np.arcsin(y)
    row_latitude = np.arcsin((2 * angle + np.sin(2 * angle)) / np.pi)
    rows = np.array([np.interp(row_latitude, latitude, column) for column in values.T]).T
    nodes = np.linspace(-1, 1, values.shape[1], endpoint=False)
    return np.array([np.interp(x / width, nodes, row, period=2)
                     for row, width in zip(rows, np.cos(angle))])


def draw_mollweide(axes: Axes, latitude: Array, values: Array, limit: float) -> Any:
    image = axes.imshow(mollweide_image(latitude, values), extent=(-2, 2, -1, 1), origin="lower",
                        cmap=DIVERGING, vmin=-limit, vmax=limit)
    image.set_clip_path(axes.add_patch(Ellipse((0, 0), 4, 2, fill=False, linewidth=0.6)))
    axes.set(xlim=(-2.02, 2.02), ylim=(-1.02, 1.02))
    axes.set_axis_off()
    return image


def maps(runs: list[Run]) -> Figure:
    if len(runs) == 1:
        figure, grid = panels(1, 2, 2.6)
        grid, location = grid.T, "bottom"
    else:
        width = width_for(len(runs), 2.2)
        figure, grid = panels(2, len(runs), 0.43 * width / len(runs) + 0.3, width)
        location = "right"
    labels = {"u_r": "$u_r$ (cm s$^{-1}$)", "entropy": "$S$ (erg g$^{-1}$ K$^{-1}$)"}
    for row, (name, label) in zip(grid, labels.items()):
        fields = [run.flow.maps[name] for run in runs]
        if name == "entropy":
            fields = [field - np.average(field.mean(axis=1), weights=np.cos(run.flow.latitude))
                      for run, field in zip(runs, fields)]
        limit = symmetric_limit(map(without_poles, runs, fields), 99.8)
        for axes, run, field in zip(row, runs, fields):
            image = draw_mollweide(axes, run.flow.latitude, field, limit)
            axes.set_title(f"{plain(run.name)}, day {run.flow.time / DAY:.4g}")
        figure.colorbar(image, ax=list(row), label=label, location=location, shrink=0.7,
                        aspect=30 if len(runs) == 1 else 15, extend="both")
    return figure


def draw_meridional(axes: Axes, run: Run, values: Array, levels: Array) -> Any:
    radius = run.flow.radius / run.star_radius
    latitude = np.concatenate([[-np.pi / 2], run.flow.latitude, [np.pi / 2]])
    values = np.pad(values, ((0, 0), (1, 1)), mode="edge")
    x, z = np.outer(radius, np.cos(latitude)), np.outer(radius, np.sin(latitude))
    filled = axes.contourf(x, z, values, levels, cmap=DIVERGING, extend="both")
    for band in axes.collections:
        band.set_edgecolor("face")  # or a PDF shows seams
        band.set_linewidth(0.2)
    axes.fill(np.append(x[0], x[-1, ::-1]), np.append(z[0], z[-1, ::-1]), fill=False, linewidth=0.6)
    axes.set(aspect="equal", xlim=(-0.02, 1.02), ylim=(-1.02, 1.02), title=plain(run.name))
    axes.set_axis_off()
    return filled


def draw_planes(figure: Figure, row: Array, runs: list[Run], fields: list[Array], centre: float,
                label: str) -> None:
    limit = symmetric_limit(
        (without_poles(run, field - centre, 1) for run, field in zip(runs, fields)), 99.8)
    levels = centre + np.linspace(-limit, limit, 22)
    for axes, run, field in zip(row, runs, fields):
        filled = draw_meridional(axes, run, field, levels)
    ticks = MaxNLocator(8, steps=[1, 2, 5]).tick_values(levels[0], levels[-1])
    figure.colorbar(filled, ax=list(row), label=label, shrink=0.9,
                    ticks=ticks[np.abs(ticks - centre) <= limit])


def rotation(runs: list[Run]) -> Figure:
    if len(runs) == 1:
        figure, grid = panels(1, 2, 3, 0.8 * PAGE_WIDTH, gridspec_kw={"width_ratios": [1, 1.6]})
        grid = grid.T
    else:
        figure, grid = panels(2, len(runs), 2.5, width_for(len(runs), 1.8))
    label = r"$\Omega/\Omega_\star$"
    fields = [run.rotation() for run in runs]
    draw_planes(figure, grid[0], runs, fields, 1, label)
    colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(LATITUDES)))
    for axes, run, field in zip(grid[1], runs, fields):
        for degrees, colour in zip(LATITUDES, colours):
            profile = [np.interp(np.radians([-degrees, degrees]), run.flow.latitude, row).mean()
                       for row in field]
            axes.plot(run.flow.radius / run.star_radius, profile, color=colour, label=f"{degrees}°")
        axes.axhline(1, color="0.5", linewidth=0.5, linestyle="--")
        axes.set_xlabel(RADIUS)
    for axes in grid[1, 1:]:
        axes.sharey(grid[1, 0])
        axes.tick_params(labelleft=False)
    grid[1, 0].set_ylabel(label)
    grid[1, 0].autoscale()
    grid[1, -1].legend(title="latitude", loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def circulation(runs: list[Run]) -> Figure:
    figure, (row,) = panels(1, len(runs), 3, 1.2 + 1.6 * len(runs))
    draw_planes(figure, row, runs, [run.flow.streamfunction for run in runs], 0,
                "mass streamfunction (g s$^{-1}$)")
    return figure
