"""The effective viscosity, diffusivity and resistivity of the m ≠ 0 flow, and their ratios."""
from typing import Sequence

import numpy as np
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure

from ..laws import coefficient, find_law
from ..run import Run
from .planes import draw_planes
from .spectral import analysed
from .style import (COLOURS, DEGREE, DIVERGING, Array, Axes, line_style, log_scale, log_ticks,
                    mark_edges, name_runs, panels, radius_label, scalars_of, styled, width_for)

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


def coefficient_labels(runs: Sequence[Run]) -> dict[str, str]:
    """Of those that some run's analysis has."""
    labels = LABELS | {f"{name}_kappa_eff": LABELS["kappa_eff"].replace(" (", f" of {name} (")
                       for name in scalars_of(runs)}
    return {name: label for name, label in labels.items() if analysed(runs, name)}


def law_of(name: str) -> str:
    return LAWS.get(name, name.removesuffix("kappa_eff") + "diffusivity")


def robust_values(run: Run, name: str) -> np.ma.MaskedArray:
    return np.ma.masked_array(run.analysis[name].values[1],
                              run.analysis[name + "_robust"].values[1] == 0)


def is_fitted(run: Run, name: str) -> bool:
    """A closure's rates are no coefficient, and its plain law is only a small part of it."""
    laws = [find_law(run.twin, law_of(each)) for each in ("nu_eff", DIVISORS.get(name, name))]
    return all(law and "closure" not in law for law in laws)


def fitted_values(run: Run, name: str, blended: bool) -> Array:
    if name in DIVISORS:
        return fitted_values(run, "nu_eff", blended) / fitted_values(run, DIVISORS[name], blended)
    return coefficient(run.twin, law_of(name), run.analysis.radius.values,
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
    bar = figure.colorbar(mesh, ax=axes, label=coefficient_labels([run])[name], pad=0.02,
                          extend="both")
    log_ticks(bar.ax.yaxis, high / low)
    axes.set_ylabel(radius_label(run))
    mark_edges(axes.axhline, run)


def draw_profiles(row: Array, run: Run, name: str, runs: Sequence[Run]) -> None:
    """Means of the robust values against radius and degree, without the walls."""
    values = robust_values(run, name)[1:-1]
    radius, degree = run.analysis.radius.values[1:-1] / run.star_radius, run.analysis.degree.values
    alone = len(runs) == 1
    small_scales = robust_values(run, name)[1:-1].copy()
    small_scales[:, :run.analysis.attrs["min_degree"]] = np.ma.masked
    style = line_style(run, runs)
    weights = np.outer(np.gradient(run.analysis.radius.values)[1:-1], np.ones(degree.size))

    def average(cells: Array, axis: int) -> Array:
        return np.ma.filled(np.ma.average(cells, axis, weights), np.nan)

    for axes, x, some, axis in ((row[0], radius, small_scales, 1), (row[1], degree, values, 0)):
        mean = average(some, axis)
        spread = np.sqrt(average((some - np.expand_dims(mean, axis))**2, axis))
        axes.plot(x, mean, label="measured", **style)
        if alone:
            axes.fill_between(x, mean - spread, mean + spread, color="0.85", linewidth=0)
        if alone and is_fitted(run, name):
            fit = np.ma.masked_where(some.mask, fitted_values(run, name, blended=False)[1:-1])
            axes.plot(x, average(fit, axis), color=COLOURS[1], label="fit")
    if alone and is_fitted(run, name):
        blended = row[1].plot(degree, fitted_values(run, name, blended=True).mean(0), ":",
                              color=COLOURS[1], label="twin, all radii")
        if name == "nu_eff":
            row[1].legend(handles=blended)
    mark_edges(row[0].axvline, run)


def finish_profiles(grid: Array, runs: Sequence[Run]) -> None:
    for row, name in zip(grid, coefficient_labels(runs)):
        for axes in row if name in DIVISORS else []:
            axes.axhline(1, color="k", linewidth=0.6, linestyle="--")
        log_scale(row, 3)
        row[1].tick_params(labelleft=False)
    grid[0, 0].set_title("mean over the small scales")
    grid[0, 1].set_title("mean over radius")
    grid[-1, 0].set_xlabel(radius_label(*runs))
    grid[-1, 1].set_xlabel(DEGREE)


@styled
def dissipation(run: Run) -> Figure:
    """Maps on (degree, radius) and their profiles, with the fits of `stiles fit`."""
    names = coefficient_labels([run])
    figure, grid = panels(len(names), 3, 1.8, sharex="col",
                          gridspec_kw={"width_ratios": [1.2, 1, 1]})
    for row, name in zip(grid, names):
        draw_map(figure, row[0], run, name)
        draw_profiles(row[1:], run, name, [run])
    finish_profiles(grid[:, 1:], [run])
    grid[-1, 0].set_xlabel(DEGREE)
    grid[0, 1].set_title(rf"mean over $L \geq {run.analysis.attrs['min_degree']}$")
    grid[0, 1].legend()
    return figure


@styled
def dissipation_maps(*runs: Run) -> Figure:
    """Where the m ≠ 0 part of each energy is dissipated, in radius and latitude."""
    losses = LOSSES | {f"{name}_dissipation_map": f"loss of {name}$^2/2$ (s$^{{-1}}$)"
                       for name in scalars_of(runs)}
    names = [name for name in losses if analysed(runs, name)]
    alone = len(runs) == 1
    shape = (1, len(names)) if alone else (len(names), len(runs))
    figure, grid = panels(shape[0], shape[1], 3, width_for(shape[1], 1.8) * (0.8 if alone else 1))
    for row, name in zip(grid.T if alone else grid, names):
        some = analysed(runs, name)
        draw_planes(row[:len(some)], some, [run.analysis[name].values[1] for run in some],
                    losses[name], percentile=99.5, on="analysis")
        for axes in row[len(some):]:
            axes.set_axis_off()
        if alone:
            row[0].set_title(name.removesuffix("_dissipation_map"))
    return figure


@styled
def dissipation_profiles(*runs: Run) -> Figure:
    """The profiles alone, for several runs."""
    names = coefficient_labels(runs)
    figure, grid = panels(len(names), 2, 1.8, sharex="col")
    for row, name in zip(grid, names):
        for run in analysed(runs, name):
            draw_profiles(row, run, name, runs)
        row[0].set_ylabel(names[name])
    finish_profiles(grid, runs)
    name_runs(grid[0, 0], runs)
    return figure
