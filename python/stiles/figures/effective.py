"""The effective viscosity, diffusivity and resistivity of the m ≠ 0 flow, and their ratios."""
from typing import Sequence

import numpy as np
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure

from ..laws import coefficient
from ..run import Run
from .planes import draw_planes
from .spectral import analysed
from .style import (COLOURS, DEGREE, DIVERGING, RADIUS, Array, Axes, line_style, log_scale,
                    log_ticks, mark_base, name_runs, panels, styled, width_for)

LABELS = {"nu_eff": r"$\nu_{\rm eff}$ (cm$^2$ s$^{-1}$)",
          "kappa_eff": r"$\kappa_{\rm eff}$ (cm$^2$ s$^{-1}$)",
          "prandtl_eff": r"${\rm Pr}_{\rm eff}$",
          "eta_eff": r"$\eta_{\rm eff}$ (cm$^2$ s$^{-1}$)",
          "magnetic_prandtl_eff": r"${\rm Pm}_{\rm eff}$"}
LAWS = {"nu_eff": "viscosity", "kappa_eff": "diffusivity", "eta_eff": "resistivity"}
LOSSES = {"kinetic_dissipation_map": "loss of kinetic energy (erg cm$^{-3}$ s$^{-1}$)",
          "entropy_dissipation_map": "loss of $S^2/2$ (erg$^2$ g$^{-2}$ K$^{-2}$ s$^{-1}$)",
          "magnetic_dissipation_map": "loss of magnetic energy (erg cm$^{-3}$ s$^{-1}$)"}
DIVISORS = {"prandtl_eff": "kappa_eff", "magnetic_prandtl_eff": "eta_eff"}


def robust_values(run: Run, name: str) -> np.ma.MaskedArray:
    return np.ma.masked_array(run.analysis[name].values[1],
                              run.analysis[name + "_robust"].values[1] == 0)


def is_fitted(run: Run, name: str) -> bool:
    return {"viscosity", LAWS[DIVISORS.get(name, name)]} <= set(run.twin.get("dissipation", {}))


def fitted_values(run: Run, name: str, blended: bool) -> Array:
    if name in DIVISORS:
        return fitted_values(run, "nu_eff", blended) / fitted_values(run, DIVISORS[name], blended)
    return coefficient(run.twin, LAWS[name], run.analysis.radius.values,
                       run.analysis.degree.values, blended)


def draw_map(figure: Figure, axes: Axes, run: Run, name: str) -> None:
    values = robust_values(run, name)
    low, high = np.percentile(values.compressed(), [1, 99]) if values.count() else (1, 1)
    if name in DIVISORS:
        high = max(high, 1 / low, 4)
        low = 1 / high
    norm = LogNorm(low, max(high, 3 * low))
    cells = run.analysis.degree.values, run.analysis.radius.values / run.star_radius
    options = {"shading": "nearest", "rasterized": True}
    axes.pcolormesh(*cells, np.zeros(values.shape), cmap=ListedColormap(["0.7"]), **options)
    mesh = axes.pcolormesh(*cells, values, norm=norm,
                           cmap=DIVERGING if name in DIVISORS else "viridis", **options)
    bar = figure.colorbar(mesh, ax=axes, label=LABELS[name], pad=0.02, extend="both")
    log_ticks(bar.ax.yaxis, high / low)
    axes.set_ylabel(RADIUS)
    mark_base(axes.axhline, run)


def draw_profiles(row: Array, run: Run, name: str, runs: Sequence[Run]) -> None:
    """Means of the robust values against radius and degree, without the walls."""
    values = robust_values(run, name)[1:-1]
    radius, degree = run.analysis.radius.values[1:-1] / run.star_radius, run.analysis.degree.values
    alone = len(runs) == 1
    small_scales = robust_values(run, name)[1:-1].copy()
    small_scales[:, :run.analysis.attrs["min_degree"]] = np.ma.masked
    style = line_style(run, runs)
    for axes, x, some, axis in ((row[0], radius, small_scales, 1), (row[1], degree, values, 0)):
        mean, spread = some.mean(axis).filled(np.nan), some.std(axis).filled(np.nan)
        axes.plot(x, mean, label="measured", **style)
        if alone:
            axes.fill_between(x, mean - spread, mean + spread, color="0.85", linewidth=0)
        if alone and is_fitted(run, name):
            fit = np.ma.masked_where(some.mask, fitted_values(run, name, blended=False)[1:-1])
            axes.plot(x, fit.mean(axis).filled(np.nan), color=COLOURS[1], label="fit")
    if alone and is_fitted(run, name):
        blended = row[1].plot(degree, fitted_values(run, name, blended=True).mean(0), ":",
                              color=COLOURS[1], label="twin, all radii")
        if name == "nu_eff":
            row[1].legend(handles=blended)
    mark_base(row[0].axvline, run)


def finish_profiles(grid: Array) -> None:
    for row, name in zip(grid, LABELS):
        for axes in row if name in DIVISORS else []:
            axes.axhline(1, color="k", linewidth=0.6, linestyle="--")
        log_scale(row, 3)
        row[1].tick_params(labelleft=False)
    grid[0, 0].set_title("mean over the small scales")
    grid[0, 1].set_title("mean over radius")
    grid[-1, 0].set_xlabel(RADIUS)
    grid[-1, 1].set_xlabel(DEGREE)


@styled
def dissipation(run: Run) -> Figure:
    """Maps on (degree, radius) and their profiles, with the fits of `stiles fit`."""
    names = [name for name in LABELS if analysed([run], name)]
    figure, grid = panels(len(names), 3, 1.8, sharex="col",
                          gridspec_kw={"width_ratios": [1.2, 1, 1]})
    for row, name in zip(grid, names):
        draw_map(figure, row[0], run, name)
        draw_profiles(row[1:], run, name, [run])
    finish_profiles(grid[:, 1:])
    grid[-1, 0].set_xlabel(DEGREE)
    grid[0, 1].set_title(rf"mean over $L \geq {run.analysis.attrs['min_degree']}$")
    grid[0, 1].legend()
    return figure


@styled
def dissipation_maps(*runs: Run) -> Figure:
    """Where the m ≠ 0 part of each energy is dissipated, in radius and latitude."""
    names = [name for name in LOSSES if analysed(runs, name)]
    alone = len(runs) == 1
    shape = (1, len(names)) if alone else (len(names), len(runs))
    figure, grid = panels(shape[0], shape[1], 3, width_for(shape[1], 1.8) * (0.8 if alone else 1))
    for row, name in zip(grid.T if alone else grid, names):
        some = analysed(runs, name)
        draw_planes(row[:len(some)], some, [run.analysis[name].values[1] for run in some],
                    LOSSES[name], percentile=99.5, on="analysis")
        for axes in row[len(some):]:
            axes.set_axis_off()
        if alone:
            row[0].set_title(name.split("_")[0])
    return figure


@styled
def dissipation_profiles(*runs: Run) -> Figure:
    """The profiles alone, for several runs."""
    names = [name for name in LABELS if analysed(runs, name)]
    figure, grid = panels(len(names), 2, 1.8, sharex="col")
    for row, name in zip(grid, names):
        for run in analysed(runs, name):
            draw_profiles(row, run, name, runs)
        row[0].set_ylabel(LABELS[name])
    finish_profiles(grid)
    name_runs(grid[0, 0], runs)
    return figure
