"""Curves against radius or time."""
import numpy as np
from matplotlib.figure import Figure

from run_data import DAY, SOLAR_LUMINOSITY, Run
from style import COLOURS, RADIUS, line_style, log_ticks, name_runs, panels


def background(runs: list[Run]) -> Figure:
    run = runs[0]
    profile = run.background
    x = profile["radius"] / run.star_radius
    figure, ((left, right),) = panels(1, 2, 2.4)
    for axes, name, label, colour in (
            (left, "density", r"$\bar\rho$ (g cm$^{-3}$)", COLOURS[0]),
            (left.twinx(), "temperature", r"$\bar T$ (K)", COLOURS[1])):
        axes.plot(x, profile[name], color=colour)
        axes.set_ylabel(label, color=colour)
        axes.set_ylim(bottom=0)
    right.plot(x, profile["ambient_entropy"], color=COLOURS[0], label="ambient")
    right.plot(x, 0 * x, "--", color="0.3", label="background")
    right.set_ylabel(r"$S - \bar S$ (erg g$^{-1}$ K$^{-1}$)")
    right.tick_params(right=False)
    heat = run.heat_capacity
    right.secondary_yaxis("right", functions=(lambda s: s / heat, lambda t: t * heat)).set_ylabel(
        r"$\ln(\Theta/\bar\Theta)$")
    right.legend(loc="center left")
    left.set_xlabel(RADIUS)
    right.set_xlabel(RADIUS)
    return figure


SERIES = [
    ("convective_luminosity", r"luminosity at mid-depth ($L_\odot$)", SOLAR_LUMINOSITY),
    ("convective_kinetic_energy", "convective energy (erg)", 1),
    ("zonal_kinetic_energy", "zonal energy (erg)", 1),
    ("rossby", "Rossby number", 1),
    ("rotation_contrast", "rotation contrast (%)", 0.01),
    ("dt", "step (s)", 1),
]


def series(runs: list[Run]) -> Figure:
    figure, grid = panels(2, 3, 1.9, sharex=True)
    for axes, (name, label, unit) in zip(grid.flat, SERIES):
        peak = settled = 0.0
        for run in runs:
            days, values = run.series["time"][1:] / DAY, run.series[name][1:] / unit
            style = line_style(run.index)
            axes.plot(days, values, linewidth=0.8, **style)
            axes.axvspan(*run.window, color=style["color"], alpha=0.08, linewidth=0)
            peak = max(peak, values.max())
            settled = max(settled, values[days >= run.window[0]].max(initial=0))
        if peak > 4 * settled > 0:  # The overshoot of a start would flatten all the rest.
            axes.set_yscale("log")
            axes.set_ylim(settled / 10, 1.3 * peak)
            log_ticks(axes.yaxis, 13 * peak / settled)
        axes.set_ylabel(label)
    for axes in grid[-1]:
        axes.set_xlabel("time (d)")
    name_runs(grid[0, 0], [run.name for run in runs], (run.index for run in runs))
    return figure


def luminosity(runs: list[Run]) -> Figure:
    figure, ((left, right),) = panels(1, 2, 2.4)
    for run in runs:
        flow = run.flow
        for axes, values in ((left, flow.convective_luminosity), (right, flow.kinetic_luminosity)):
            axes.plot(flow.radius / run.star_radius, np.divide(values, SOLAR_LUMINOSITY),
                      **line_style(run.index))
    left.set(xlabel=RADIUS, ylabel=r"$\int\,\bar\rho\,\bar T\,u_r S\,dA$  ($L_\odot$)",
             title="Convective luminosity")
    right.set(xlabel=RADIUS, ylabel=r"$\int\,\bar\rho\,u_r u^2/2\,dA$  ($L_\odot$)",
              title="Luminosity of kinetic energy")
    name_runs(left, [run.name for run in runs], (run.index for run in runs))
    return figure
