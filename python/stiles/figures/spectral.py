"""Spectra, budgets and transfers against the degree."""
import itertools
from typing import Sequence

import numpy as np
from matplotlib.figure import Figure

from ..run import Run, require
from .style import (COLOURS, DEGREE, Array, Axes, colours_about_zero, line_style, log_scale,
                    log_ticks, name_runs, panels, plain, radius_text, scalars_of, styled,
                    symmetric_limit, width_for)

KINETIC_RATE = "erg cm$^{-3}$ s$^{-1}$"
ENTROPY_RATE = "erg$^2$ g$^{-2}$ K$^{-2}$ s$^{-1}$"
RATE_LABELS = [f"kinetic energy ({KINETIC_RATE})", f"entropy ({ENTROPY_RATE})",
               f"magnetic energy ({KINETIC_RATE})"]
SPECTRA = {"kinetic_spectrum": r"$\mathcal{E}^K_L$ (erg cm$^{-3}$)",
           "entropy_spectrum": r"$\mathcal{E}^S_L$ (erg$^2$ g$^{-2}$ K$^{-2}$)",
           "magnetic_spectrum": r"$\mathcal{E}^M_L$ (erg cm$^{-3}$)"}
BUDGETS = [
    {"buoyancy_work": "buoyancy", "pressure_work": "pressure", "coriolis_transfer": "Coriolis",
     "momentum_advection": "advection", "lorentz_work": "Lorentz", "kinetic_residual": "residual"},
    {"ambient_advection": "ambient", "cooling": "cooling", "entropy_advection": "advection",
     "entropy_residual": "residual"},
    {"induction": "induction", "magnetic_trend": "$dE/dt$", "magnetic_residual": "residual"},
]
DISCRETE_BUDGETS = [
    {f"{prefix}_dissipation": "MPDATA", f"{prefix}_truncation": "other terms",
     f"{energy}_residual": "residual"}
    for prefix, energy in (("momentum", "kinetic"), ("entropy", "entropy"))]


def at_mid_depth(run: Run, name: str, m_set: int = 1) -> Array:
    """At the node of the analysis's headlines. Its first files name none, and took the lower."""
    radius = run.analysis.radius.values
    middle = run.analysis.attrs.get("mid_depth_radius", (radius[0] + radius[-1]) / 2 * (1 - 1e-12))
    return run.analysis[name].values[m_set, np.argmin(np.abs(radius - middle))]


def analysed(runs: Sequence[Run], name: str) -> list[Run]:
    return [run for run in runs if name in require(run.analysis)]


@styled
def spectra(*runs: Run) -> Figure:
    """The spectra of the energies and the scalars at mid-depth."""
    labels = SPECTRA | {f"{name}_spectrum": rf"$\mathcal{{E}}_L$ of {name}"
                        for name in scalars_of(runs)}
    names = [name for name in labels if analysed(runs, name)]
    figure, grid = panels(len(names), 3, 2.1, sharex=True)
    columns = {"$m$ = 0": [0], "$m$ ≠ 0": [1], "all $m$": [0, 1]}
    for row, name in zip(grid, names):
        for axes, m_sets in zip(row, columns.values()):
            for run in analysed(runs, name):
                mean, error = (np.sum([at_mid_depth(run, variable, m)[1:] for m in m_sets], axis=0)
                               for variable in (name, name + "_error"))
                degree, style = run.analysis.degree.values[1:], line_style(run, runs)
                axes.plot(degree, mean, linewidth=0.9, **style)
                if len(runs) <= 2:  # More bands would hide the curves.
                    axes.fill_between(degree, mean - error, mean + error, color=style["color"],
                                      alpha=0.2, linewidth=0)
            axes.set_xscale("log")
            log_ticks(axes.xaxis, degree[-1])
            log_scale([axes], 7)
        row[0].set_ylabel(labels[name])
    for top, bottom, title in zip(grid[0], grid[-1], columns):
        top.set_title(title)
        bottom.set_xlabel(DEGREE)
    name_runs(grid[0, 1], runs)
    return figure


def draw_terms(axes: Axes, run: Run, terms: dict[str, str]) -> None:
    degree = run.analysis.degree.values[1:-1]
    axes.axhline(0, color="0.7", linewidth=0.5)
    for (name, label), colour, marker in zip(terms.items(), itertools.cycle(COLOURS),
                                             itertools.cycle("s^oDvPX")):
        if name not in run.analysis:
            continue
        if label == "residual":
            colour, marker = "0.25", "*"
        mean, error = (at_mid_depth(run, variable)[1:-1] for variable in (name, name + "_error"))
        axes.plot(degree, mean, marker=marker, color=colour, linewidth=0.6, label=label)
        axes.fill_between(degree, mean - error, mean + error, color=colour, alpha=0.2, linewidth=0)


def term_panels(runs: Sequence[Run], labelled: dict[str, dict[str, str]]) -> Figure:
    equations = {label: terms for label, terms in labelled.items()
                 if analysed(runs, next(iter(terms)))}
    grid: Array
    if len(runs) == 1:
        figure, grid = panels(-(-len(equations) // 3), min(len(equations), 3), 2.7)
        grid = grid.reshape(-1, 1)
        for (axes,) in grid[len(equations):]:
            axes.set_axis_off()
    else:
        figure, grid = panels(len(equations), len(runs), 2.3, width_for(len(runs), 2.4),
                              sharey="row", sharex=True)
    for row, (label, terms) in zip(grid, equations.items()):
        for axes, run in zip(row, runs):
            draw_terms(axes, run, terms)
            place = axes.get_subplotspec()
            axes.set(title=plain(run.name) if place.is_first_row() else "",
                     xlabel=DEGREE if place.is_last_row() or len(runs) == 1 else "")
        row[0].set_ylabel(label)
        low, high = row[0].get_ylim()
        row[0].set_ylim(low, high + 0.25 * (high - low))
        fullest = max(row, key=lambda axes: len(axes.lines))
        fullest.legend(loc="upper center", ncols=2 if len(equations) > 2 else 3, columnspacing=1,
                       handlelength=1.5)
    return figure


@styled
def budgets(*runs: Run) -> Figure:
    """The terms of each budget against the degree, at mid-depth and for m ≠ 0."""
    equations = {label: dict(terms) for label, terms in zip(RATE_LABELS, BUDGETS)}
    for name in scalars_of(runs):
        equations[RATE_LABELS[0]][name + "_buoyancy_work"] = name
        equations[f"{name} (s$^{{-1}}$)"] = {
            name + "_ambient_advection": "ambient", name + "_advection": "advection",
            name + "_trend": "$dE/dt$", name + "_residual": "residual"}
    return term_panels(runs, equations)


@styled
def discrete_budgets(*runs: Run) -> Figure:
    """The parts of the residuals, for runs with output.tendencies."""
    for run in runs:
        require(run.analysis, "momentum_dissipation")
    return term_panels(runs, dict(zip(RATE_LABELS, DISCRETE_BUDGETS)))


@styled
def transfers(*runs: Run) -> Figure:
    """What each degree gains from each other, after `stiles analyze --transfers`."""
    figure, grid = panels(len(runs), 2, 3)
    kinds = {"momentum_transfer": rf"$\mathcal{{R}}$ ({KINETIC_RATE})",
             "entropy_transfer": rf"$\mathcal{{A}}$ ({ENTROPY_RATE})"}
    for row, run in zip(grid, runs):
        first = require(run.analysis, *kinds).advected.values.astype(int)
        edges = np.append(first, run.analysis.degree.values[-1] + 1) - 0.5
        for axes, (name, label) in zip(row, kinds.items()):
            gain = np.add.reduceat(run.analysis[name].values[1].sum(axis=1), first, axis=0)
            mesh = axes.pcolormesh(edges, edges, gain, rasterized=True,
                                   **colours_about_zero(symmetric_limit([gain])))
            figure.colorbar(mesh, ax=axes, label=label, shrink=0.85)
            radius = radius_text(run, run.analysis.attrs["transfer_radius"])
            axes.set(aspect="equal", xlabel="advected degree $L_2$", ylabel="receiving degree $L$",
                     title=f"{plain(run.name)}, {radius}")
    return figure
