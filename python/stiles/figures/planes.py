"""Means on the meridional plane. Runs stand side by side, on one scale."""
from typing import Any, Sequence

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .. import meanfield
from ..calculus import Plane
from ..errors import RunError
from ..run import Run, require
from .style import (DIVERGING, PAGE_WIDTH, Array, Axes, label_of, mark_edges, panels, plain,
                    radius_label, styled, symmetric_limit, width_for, without_poles)

LATITUDES = [0, 20, 40, 60, 75]


def plane_nodes(run: Run, grid: Any = None) -> tuple[Array, Array]:
    """x/R and z/R, with a further node at each pole. `grid` is by default the mean state."""
    grid = run.mean_state if grid is None else grid
    radius = grid.radius.values / run.star_radius
    latitude = np.radians(np.concatenate([[-90], grid.latitude, [90]]))
    return np.outer(radius, np.cos(latitude)), np.outer(radius, np.sin(latitude))


def draw_meridional(axes: Axes, run: Run, values: Array, levels: Array, grid: Any = None) -> Any:
    x, z = plane_nodes(run, grid)
    values = np.pad(values, ((0, 0), (1, 1)), mode="edge")
    filled = axes.contourf(x, z, values, levels, cmap=DIVERGING, extend="both")
    for band in axes.collections:
        band.set_edgecolor("face")  # or a PDF shows seams
        band.set_linewidth(0.2)
    axes.fill(np.append(x[0], x[-1, ::-1]), np.append(z[0], z[-1, ::-1]), fill=False, linewidth=0.6)
    top = z[-1, -1]
    mark_edges(lambda base, **line: axes.plot(x[-1] * base / top, z[-1] * base / top, **line), run)
    axes.set(aspect="equal", xlim=(-0.02 * top, 1.02 * top), ylim=(-1.02 * top, 1.02 * top),
             title=plain(run.name))
    axes.set_axis_off()
    return filled


def draw_planes(row: Array, runs: Sequence[Run], fields: Sequence[Array], label: str,
                centre: float = 0, percentile: float = 99.8, on: str = "mean_state") -> None:
    """`on` names each run's Dataset with the grid. The walls, where fields and torques may pile up,
    do not set the colour scale."""
    limit = symmetric_limit((without_poles(getattr(run, on).latitude.values, field[1:-1] - centre)
                             for run, field in zip(runs, fields)), percentile)
    limit = max(limit, 1e-12 * centre)
    levels = centre + np.linspace(-limit, limit, 22)
    for axes, run, field in zip(row, runs, fields):
        filled = draw_meridional(axes, run, field, levels, getattr(run, on))
    ticks = np.array(MaxNLocator(8, steps=[1, 2, 5]).tick_values(levels[0], levels[-1]))
    bar = axes.figure.colorbar(filled, ax=list(row), label=label, shrink=0.9,
                               ticks=ticks[np.abs(ticks - centre) <= limit])
    bar.ax.yaxis.set_offset_position("left")


def relative_rotation(run: Run) -> Array:
    if run.rotation_rate == 0:
        raise RunError(f"{run.name} does not rotate")
    state = require(run.mean_state)
    return 1 + state.u_phi.values / Plane(state).arm / run.rotation_rate


@styled
def rotation(*runs: Run) -> Figure:
    """Ω/Ω★ on the plane, and against the radius at five latitudes."""
    if len(runs) == 1:
        figure, grid = panels(1, 2, 3, 0.8 * PAGE_WIDTH, gridspec_kw={"width_ratios": [1, 1.6]})
        grid = grid.T
    else:
        figure, grid = panels(2, len(runs), 2.5, width_for(len(runs), 1.8))
    label = r"$\Omega/\Omega_\star$"
    fields = [relative_rotation(run) for run in runs]
    draw_planes(grid[0], runs, fields, label, centre=1)
    colours = matplotlib.colormaps["viridis"](np.linspace(0, 0.9, len(LATITUDES)))
    for axes, run, field in zip(grid[1], runs, fields):
        state = run.mean_state
        for degrees, colour in zip(LATITUDES, colours):
            profile = [np.interp([-degrees, degrees], state.latitude, row).mean() for row in field]
            axes.plot(state.radius / run.star_radius, profile, color=colour, label=f"{degrees}°")
        axes.axhline(1, color="0.5", linewidth=0.5, linestyle="--")
        mark_edges(axes.axvline, run)
        axes.set_xlabel(radius_label(run))
    for axes in grid[1, 1:]:
        axes.sharey(grid[1, 0])
        axes.tick_params(labelleft=False)
    grid[1, 0].set_ylabel(label)
    grid[1, 0].autoscale()
    grid[1, -1].legend(title="latitude", loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


@styled
def circulation(*runs: Run) -> Figure:
    """The mass that flows south beneath each node, per second."""
    figure, (row,) = panels(1, len(runs), 3, 1.2 + 1.6 * len(runs))
    fields = []
    for run in runs:
        state = require(run.mean_state)
        plane = Plane(state)
        fields.append(plane.from_bottom(2 * np.pi * plane.arm
                                        * (state.density * state.u_theta).values))
    draw_planes(row, runs, fields, "mass streamfunction (g s$^{-1}$)")
    return figure


def draw_field_lines(axes: Axes, run: Run, b_r: Array, b_theta: Array) -> None:
    """Contours of the flux through the polar cap. Solid lines run clockwise."""
    plane = Plane(run.mean_state)
    flux = (-plane.from_south(plane.r[0]**2 * b_r[0])
            - plane.from_bottom(2 * np.pi * plane.arm * b_theta))
    if limit := np.abs(flux).max():
        axes.contour(*plane_nodes(run), np.pad(flux, ((0, 0), (1, 1))),
                     np.linspace(-limit, limit, 12), colors="k", linewidths=0.45)


def moments_of(run: Run, count: int) -> tuple[Array, list[Array]]:
    """Times, and the mean field's three parts at each."""
    means = run.in_window(run.means)
    data = require(means or run.full_fields, "b_phi")
    times = data.time.values
    first = max(times[0], times[-1] - run.cycle_period) if run.cycle_period else times[0]
    wanted = np.linspace(times[-1], first, count, endpoint=not run.cycle_period)
    data = data.isel(time=np.unique(np.abs(times[:, None] - wanted).argmin(axis=0)))
    parts = [data[name].values for name in ("b_r", "b_theta", "b_phi")]
    return data.time.values, parts if means else [part.mean(axis=-1) for part in parts]


@styled
def mean_field(*runs: Run, count: int = 4) -> Figure:
    """The mean toroidal field with the poloidal field's lines, at `count` times, since a time mean
    would hide a cycle. They span the last cycle if run.cycle_period is set, or else the window."""
    moments = [moments_of(run, count) for run in runs]
    columns = max((times.size for times, _ in moments), default=0)
    figure, grid = panels(len(runs), columns, 3, 1.2 + 1.5 * columns)
    for row, run, (times, (b_r, b_theta, b_phi)) in zip(grid, runs, moments):
        draw_planes(row, [run] * times.size, list(b_phi), "mean " + label_of("b_phi", "gauss"))
        for n, time in enumerate(times):
            draw_field_lines(row[n], run, b_r[n], b_theta[n])
            row[n].set_title(f"{plain(run.name)}, " * (len(runs) > 1) + run.time_unit.text(time))
        for axes in row[times.size:]:
            axes.set_axis_off()
    return figure


@styled
def dynamo_coefficients(run: Run) -> Figure:
    """The diagonals of α and β, and γ, from meanfield.regress. A value within its error of zero
    is drawn as zero, and hatching marks where the fit is ill-conditioned."""
    fit = meanfield.regress(run)
    figure, grid = panels(3, 3, 2.3, 0.7 * PAGE_WIDTH)
    poor = np.pad(fit.condition.values > meanfield.POOR_CONDITION, ((0, 0), (1, 1)), mode="edge")
    for row, name in zip(grid, ("alpha", "gamma", "beta")):
        clear = fit[name].where(abs(fit[name]) > fit[name + "_error"], 0).values
        fields = [clear[n] if name == "gamma" else clear[n, n] for n in range(3)]
        draw_planes(row, [run] * 3, fields, label_of("", fit[name].units), percentile=98)
        for axes, part in zip(row, ("r", r"\theta ", r"\phi ")):
            axes.set_title(rf"$\{name}_{{{part * (1 if name == 'gamma' else 2)}}}$")
            if poor.any():
                axes.contourf(*plane_nodes(run), poor, [0.5, 2], colors="none", hatches=["////"])
    return figure
