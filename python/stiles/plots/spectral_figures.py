"""Spectra, budgets and transfers against the degree."""
import numpy as np
from matplotlib.figure import Figure

from run_data import Run
from style import (COLOURS, DEGREE, DIVERGING, Array, Axes, line_style, log_scale, log_ticks,
                   name_runs, panels, plain, symmetric_limit, width_for)

KINETIC_RATE = "erg cm$^{-3}$ s$^{-1}$"
ENTROPY_RATE = "erg$^2$ g$^{-2}$ K$^{-2}$ s$^{-1}$"
RATE_LABELS = [rf"kinetic energy ({KINETIC_RATE})", rf"entropy ({ENTROPY_RATE})"]
BUDGETS = [
    {"buoyancy_work": "buoyancy", "pressure_work": "pressure", "coriolis_transfer": "Coriolis",
     "momentum_advection": "advection", "kinetic_residual": "residual"},
    {"ambient_advection": "ambient", "cooling": "cooling", "entropy_advection": "advection",
     "entropy_residual": "residual"},
]
DISCRETE_BUDGETS = [
    {f"{prefix}_dissipation": "MPDATA", f"{prefix}_truncation": "other terms",
     f"{energy}_residual": "residual"}
    for prefix, energy in (("momentum", "kinetic"), ("entropy", "entropy"))]


def spectra(runs: list[Run]) -> Figure:
    figure, grid = panels(2, 3, 2.1, sharex=True)
    labels = {"kinetic_spectrum": r"$\mathcal{E}^K_L$ (erg cm$^{-3}$)",
              "entropy_spectrum": r"$\mathcal{E}^S_L$ (erg$^2$ g$^{-2}$ K$^{-2}$)"}
    columns = {"$m$ = 0": [0], "$m$ ≠ 0": [1], "all $m$": [0, 1]}
    for row, (name, label) in zip(grid, labels.items()):
        for axes, m_sets in zip(row, columns.values()):
            for run in runs:
                mean, error = (np.sum([run.at_mid_depth(variable, m)[1:] for m in m_sets], axis=0)
                               for variable in (name, name + "_error"))
                degree, style = run.analysis["degree"][1:], line_style(run.index)
                axes.plot(degree, mean, linewidth=0.9, **style)
                axes.fill_between(degree, mean - error, mean + error, color=style["color"],
                                  alpha=0.2, linewidth=0)
            axes.set_xscale("log")
            log_ticks(axes.xaxis, degree[-1])
            log_scale([axes], 7)
        row[0].set_ylabel(label)
    for top, bottom, title in zip(grid[0], grid[1], columns):
        top.set_title(title)
        bottom.set_xlabel(DEGREE)
    name_runs(grid[0, 1], [run.name for run in runs], (run.index for run in runs))
    return figure


def draw_terms(axes: Axes, run: Run, terms: dict[str, str]) -> None:
    degree = run.analysis["degree"][1:-1]
    axes.axhline(0, color="0.7", linewidth=0.5)
    for (name, label), colour, marker in zip(terms.items(), COLOURS, "s^oDv"):
        if label == "residual":
            colour, marker = "0.25", "*"
        mean, error = (run.at_mid_depth(variable)[1:-1] for variable in (name, name + "_error"))
        axes.plot(degree, mean, marker=marker, color=colour, linewidth=0.6, label=label)
        axes.fill_between(degree, mean - error, mean + error, color=colour, alpha=0.2, linewidth=0)


def term_panels(runs: list[Run], equations: list[dict[str, str]]) -> Figure:
    grid: Array
    if len(runs) == 1:
        figure, grid = panels(1, 2, 2.7)
        grid = grid.T
    else:
        figure, grid = panels(2, len(runs), 2.3, width_for(len(runs), 2.4), sharey="row",
                              sharex=True)
    for row, terms, label in zip(grid, equations, RATE_LABELS):
        for axes, run in zip(row, runs):
            draw_terms(axes, run, terms)
            place = axes.get_subplotspec()
            axes.set(title=plain(run.name) if place.is_first_row() else "",
                     xlabel=DEGREE if place.is_last_row() else "")
        row[0].set_ylabel(label)
        low, high = row[0].get_ylim()
        row[0].set_ylim(low, high + 0.15 * (high - low))
        row[0].legend(loc="upper center", ncols=3, columnspacing=1, handlelength=1.5)
    return figure


def budgets(runs: list[Run]) -> Figure:
    return term_panels(runs, BUDGETS)


def discrete_budgets(runs: list[Run]) -> Figure:
    return term_panels(runs, DISCRETE_BUDGETS)


def transfers(runs: list[Run]) -> Figure:
    figure, grid = panels(len(runs), 2, 3)
    kinds = {"momentum_transfer": rf"$\mathcal{{R}}$ ({KINETIC_RATE})",
             "entropy_transfer": rf"$\mathcal{{A}}$ ({ENTROPY_RATE})"}
    for row, run in zip(grid, runs):
        first = run.analysis["advected"].astype(int)
        edges = np.append(first, run.analysis["degree"][-1] + 1) - 0.5
        for axes, (name, label) in zip(row, kinds.items()):
            gain = np.add.reduceat(run.analysis[name][1].sum(axis=1), first, axis=0)
            limit = symmetric_limit([gain])
            mesh = axes.pcolormesh(edges, edges, gain, cmap=DIVERGING, vmin=-limit, vmax=limit,
                                   rasterized=True)
            figure.colorbar(mesh, ax=axes, label=label, shrink=0.85)
            radius = run.transfer_radius / run.star_radius
            axes.set(aspect="equal", xlabel="advected degree $L_2$", ylabel="receiving degree $L$",
                     title=f"{plain(run.name)}, $r/R$ = {radius:.3g}")
    return figure
