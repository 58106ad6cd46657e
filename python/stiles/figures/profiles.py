"""Curves against radius or time."""
from typing import Sequence

import numpy as np
from matplotlib.figure import Figure

from ..durations import TimeUnit, readable_unit
from ..run import Run, require
from .style import (COLOURS, Array, Axes, line_style, log_scale, log_ticks, mark_edges, name_runs,
                    panels, radius_label, scalars_of, styled)

PROFILES = {"density": r"$\bar\rho$ (g cm$^{-3}$)", "temperature": r"$\bar T$ (K)",
            "gravity": "$g$ (cm s$^{-2}$)",
            "buoyancy": r"$g\delta/c_p$ (g K cm s$^{-2}$ erg$^{-1}$)",
            "ambient_entropy": r"$S_a - \bar S$ (erg g$^{-1}$ K$^{-1}$)", "n2": "$N^2$ (s$^{-2}$)"}
SERIES = [
    ("convective_luminosity", "luminosity at mid-depth (erg s$^{-1}$)", 1),
    ("convective_kinetic_energy", "convective energy (erg)", 1),
    ("zonal_kinetic_energy", "zonal energy (erg)", 1),
    ("rossby", "Rossby number", 1),
    ("rotation_contrast", "rotation contrast (%)", 0.01),
    ("dt", "step (s)", 1),
]
# In place of the two that need rotation.
WITHOUT_ROTATION = [("rms_vorticity", "vorticity at mid-depth (s$^{-1}$)", 1),
                    ("entropy_drop", "entropy drop (erg g$^{-1}$ K$^{-1}$)", 1)]
ENERGIES = {"magnetic_energy": "magnetic", "mean_toroidal_magnetic_energy": "mean toroidal",
            "mean_poloidal_magnetic_energy": "mean poloidal", "kinetic_energy": "kinetic"}


def show_both_signs(axes: Axes, values: Array) -> None:
    """A stable layer's values dwarf those of the convection, which have the other sign."""
    small, large = sorted([values.max(), -values.min()])
    if large > 30 * small > 0:
        axes.set_yscale("symlog", linthresh=10**np.ceil(np.log10(small)), linscale=2)
        axes.yaxis.get_major_locator().set_params(numticks=8)


@styled
def background(run: Run) -> Figure:
    """The star at rest as the run has it, beside the stellar model from which it was taken."""
    used = require(run.background)
    used = used.assign(n2=used.buoyancy * used.ambient_entropy_gradient + sum(
        used.get(f"{name}_buoyancy", 0) * used.get(f"ambient_{name}_gradient", 0)
        for name in run.scalars))
    shell = np.divide(run.shell, run.star_radius)
    figure, grid = panels(2, 3, 1.9, sharex=True)
    for axes, (name, label) in zip(grid.flat, PROFILES.items()):
        if name in run.model and run.model[name].size:
            model = run.model[name]
            axes.plot(model[model.dims[0]] / run.star_radius, model, color=COLOURS[4],
                      linewidth=2.5, label="stellar model")
        if name in used:
            axes.plot(used.radius / run.star_radius, used[name], color=COLOURS[0], label="this run")
        if axes.lines:
            values = np.concatenate([line.get_ydata() for line in axes.lines])
            if values.max() > 30 * values.min() > 0:
                log_scale([axes], 20)
            elif name in used:
                show_both_signs(axes, used[name].values)
        mark_edges(axes.axvline, run)
        for wall, end in zip(shell, axes.get_xlim()) if run.model else ():
            axes.axvspan(wall, end, color="0.94", linewidth=0, zorder=0)
        axes.set_ylabel(label)
    for axes in grid[-1]:
        axes.set_xlabel(radius_label(run))
    if run.model:
        grid[0, 0].legend()
    return figure


def series_unit(runs: Sequence[Run]) -> TimeUnit:
    """Turnovers, if the runs have one and the same."""
    turnover, *others = {run.turnover_time for run in runs}
    if others or not turnover:
        return readable_unit(max(run.end for run in runs))
    unit = readable_unit(turnover)
    return TimeUnit(f"turnovers of {turnover / unit.size:.3g} {unit.name}", turnover)


def draw_series(axes: Axes, run: Run, runs: Sequence[Run], values: Array, **style: object) -> None:
    """Without the start, at which most columns are zero."""
    unit = series_unit(runs)
    axes.plot(run.series.time.values[1:] / unit.size, values[1:], linewidth=0.8,
              **{**line_style(run, runs), **style})
    if axes.get_subplotspec().is_last_row():
        axes.set_xlabel(f"time ({unit.name})")


def shade_windows(axes: Axes, runs: Sequence[Run]) -> None:
    unit = series_unit(runs)
    for run in runs:
        axes.axvspan(*np.divide(run.window, unit.size), color=line_style(run, runs)["color"],
                     alpha=0.08, linewidth=0)
        if run.accelerated_until:
            axes.axvspan(0, min(run.accelerated_until, run.end) / unit.size, fill=False,
                         hatch="///", edgecolor="0.85", linewidth=0, zorder=0)


def mark_imposed(axes: Axes, runs: Sequence[Run]) -> None:
    for run in (run for run in runs if "luminosity" in run.background):
        imposed = np.interp(np.mean(run.convection_zone), run.background.radius,
                            run.background.luminosity)
        axes.axhline(imposed, color="0.25", linewidth=0.7, linestyle="--")


@styled
def series(*runs: Run) -> Figure:
    """Six columns of series.csv."""
    figure, grid = panels(2, 3, 2, sharex=True)
    columns = list(SERIES)
    if all(run.is_driven and not run.rotation_rate for run in runs):
        columns[3:5] = WITHOUT_ROTATION
    for axes, (name, label, unit) in zip(grid.flat, columns):
        peak = settled = 0.0
        for run in (run for run in runs if name in require(run.series)):
            values = run.series[name].values / unit
            draw_series(axes, run, runs, values)
            peak = np.nanmax(values[1:], initial=peak)
            settled = np.nanmax(values[run.series.time >= run.window[0]], initial=settled)
        if peak > 4 * settled > 0:  # The overshoot of a start would flatten all the rest.
            axes.set_yscale("log")
            axes.set_ylim(settled / 10, 1.3 * peak)
            log_ticks(axes.yaxis, 13 * peak / settled)
        elif name == "dt" and peak:  # A fixed step would show its round-off.
            axes.set_ylim(0, 1.1 * peak)
        shade_windows(axes, runs)
        axes.set_ylabel(label)
    mark_imposed(grid[0, 0], runs)
    name_runs(grid[0, 0], runs)
    return figure


@styled
def scalars(*runs: Run) -> Figure:
    """Each scalar's rms and flux against time, and its whole mean against the radius."""
    names = scalars_of(runs)
    figure, grid = panels(len(names), 3, 2, sharex="col")
    for (size, flux, profile), name in zip(grid, names):
        for run in (run for run in runs if name in run.scalars):
            data = require(run.series, name + "_rms", name + "_flux")
            draw_series(size, run, runs, data[name + "_rms"].values)
            draw_series(flux, run, runs, data[name + "_flux"].values)
            if state := run.mean_state:
                whole = state[name] + state.get("ambient_" + name, 0)
                profile.plot(state.radius / run.star_radius,
                             whole.values @ state.latitude_weight.values / 2,
                             **line_style(run, runs))
                mark_edges(profile.axvline, run)
        size.set_ylabel(f"rms of {name}")
        flux.set_ylabel("flux at mid-depth (g s$^{-1}$)")
        profile.set_ylabel(f"mean {name}")
        for axes in (size, flux):
            shade_windows(axes, runs)
    grid[-1, 2].set_xlabel(radius_label(*runs))
    name_runs(grid[0, 0], runs)
    return figure


@styled
def magnetic_energies(*runs: Run) -> Figure:
    """The field's energies beside the flow's, and the axial dipole."""
    alone = len(runs) == 1
    figure, grid = panels(2 if alone else 4, 1, 2 if alone else 1.5, sharex=True)
    *energies, dipole = grid[:, 0]
    for run in runs:
        data = require(run.series, *ENERGIES, "axial_dipole")
        draw_series(dipole, run, runs, data.axial_dipole.values)
        for axes, (name, label), colour in zip(energies * 4 if alone else energies,
                                               ENERGIES.items(), [*COLOURS[:3], "0.25"]):
            draw_series(axes, run, runs, data[name].values,
                        **({"color": colour, "label": label} if alone else {}))
            axes.set_ylabel("energy (erg)" if alone else f"{label} (erg)")
    for axes in energies:
        log_scale([axes], 12)
    for axes in grid.flat:
        shade_windows(axes, runs)
    dipole.axhline(0, color="0.7", linewidth=0.5, zorder=0)
    dipole.set_ylabel("axial dipole (G)")
    if alone:
        energies[0].legend(ncols=4, loc="lower center", bbox_to_anchor=(0.5, 1))
    name_runs(energies[0], runs)
    return figure
