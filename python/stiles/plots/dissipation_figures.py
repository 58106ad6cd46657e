"""The effective viscosity, diffusivity and Prandtl number of the m ≠ 0 flow."""
import numpy as np
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure

from run_data import Run
from style import (COLOURS, DEGREE, DIVERGING, RADIUS, Array, Axes, line_style, log_scale,
                   log_ticks, name_runs, panels)

LABELS = {"nu_eff": r"$\nu_{\rm eff}$ (cm$^2$ s$^{-1}$)",
          "kappa_eff": r"$\kappa_{\rm eff}$ (cm$^2$ s$^{-1}$)",
          "prandtl_eff": r"${\rm Pr}_{\rm eff}$"}


def robust_values(run: Run, name: str) -> np.ma.MaskedArray:
    return np.ma.masked_array(run.analysis[name][1], run.analysis[name + "_robust"][1] == 0)


def fitted_values(run: Run, name: str, kind: str = "") -> Array:
    if name == "prandtl_eff":
        return fitted_values(run, "nu_eff", kind) / fitted_values(run, "kappa_eff", kind)
    return run.fit[name + kind].reshape(run.analysis[name][1].shape)


def draw_map(figure: Figure, axes: Axes, run: Run, name: str) -> None:
    values = robust_values(run, name)
    low, high = np.percentile(values.compressed(), [1, 99]) if values.count() else (1, 1)
    if name == "prandtl_eff":
        high = max(high, 1 / low, 4)
        low = 1 / high
    norm = LogNorm(low, max(high, 3 * low))
    cells = run.analysis["degree"], run.analysis["radius"] / run.star_radius
    options = {"shading": "nearest", "rasterized": True}
    axes.pcolormesh(*cells, np.zeros(values.shape), cmap=ListedColormap(["0.7"]), **options)
    mesh = axes.pcolormesh(*cells, values, norm=norm,
                           cmap=DIVERGING if name == "prandtl_eff" else "viridis", **options)
    bar = figure.colorbar(mesh, ax=axes, label=LABELS[name], pad=0.02, extend="both")
    log_ticks(bar.ax.yaxis, high / low)
    axes.set_ylabel(RADIUS)


def draw_profiles(row: Array, run: Run, name: str, alone: bool) -> None:
    """Means of the robust values against radius and degree, without the walls."""
    values = robust_values(run, name)[1:-1]
    radius, degree = run.analysis["radius"][1:-1] / run.star_radius, run.analysis["degree"]
    small_scales = robust_values(run, name)[1:-1].copy()
    small_scales[:, :run.min_degree] = np.ma.masked
    style = line_style(run.index)
    for axes, x, some, axis in ((row[0], radius, small_scales, 1), (row[1], degree, values, 0)):
        mean, spread = some.mean(axis).filled(np.nan), some.std(axis).filled(np.nan)
        axes.plot(x, mean, label="measured", **style)
        if alone:
            axes.fill_between(x, mean - spread, mean + spread, color="0.85", linewidth=0)
        if alone and run.fit:
            fit = np.ma.masked_where(some.mask, fitted_values(run, name)[1:-1])
            axes.plot(x, fit.mean(axis).filled(np.nan), color=COLOURS[1], label="fit")
    if alone and run.fit:
        blended = row[1].plot(degree, fitted_values(run, name, "_blended").mean(0), ":",
                              color=COLOURS[1], label="twin, all radii")
        if name == "nu_eff":
            row[1].legend(handles=blended)


def finish_profiles(grid: Array) -> None:
    for row, name in zip(grid, LABELS):
        for axes in row if name == "prandtl_eff" else []:
            axes.axhline(1, color="k", linewidth=0.6, linestyle="--")
        log_scale(row, 3)
        row[1].tick_params(labelleft=False)
    grid[0, 0].set_title("mean over the small scales")
    grid[0, 1].set_title("mean over radius")
    grid[-1, 0].set_xlabel(RADIUS)
    grid[-1, 1].set_xlabel(DEGREE)


def dissipation(runs: list[Run]) -> Figure:
    figure, grid = panels(3, 3, 1.8, sharex="col", gridspec_kw={"width_ratios": [1.2, 1, 1]})
    for row, name in zip(grid, LABELS):
        draw_map(figure, row[0], runs[0], name)
        draw_profiles(row[1:], runs[0], name, alone=True)
    finish_profiles(grid[:, 1:])
    grid[-1, 0].set_xlabel(DEGREE)
    grid[0, 1].set_title(rf"mean over $L \geq {runs[0].min_degree}$")
    grid[0, 1].legend()
    return figure


def dissipation_profiles(runs: list[Run]) -> Figure:
    figure, grid = panels(3, 2, 1.8, sharex="col")
    for row, (name, label) in zip(grid, LABELS.items()):
        for run in runs:
            draw_profiles(row, run, name, alone=False)
        row[0].set_ylabel(label)
    finish_profiles(grid)
    name_runs(grid[0, 0], [run.name for run in runs], (run.index for run in runs))
    return figure
