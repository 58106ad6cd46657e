"""The simulation beside the star that it stands for."""
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Wedge

from .. import convection
from ..run import Run, require
from .profiles import PROFILES
from .style import (COLOURS, PAGE_WIDTH, Axes, line_style, log_scale, mark_edges, name_runs, panels,
                    radius_label, styled)

CONVECTIVE = {"facecolor": "#F9DFA8", "linewidth": 0}
SIMULATED = {"fill": False, "edgecolor": COLOURS[0], "hatch": "////", "linewidth": 0.8}
SPEEDS = {"rms": ("convection", COLOURS[0]), "radial": ("its radial part", COLOURS[5]),
          "zonal": ("differential rotation", COLOURS[2])}


def draw_section(axes: Axes, run: Run) -> None:
    """A quarter of the star. The hatching keeps to half of it, so that the zones show."""
    def ring(radii: np.ndarray, angle: float, **style: object) -> Wedge:
        inner, outer = radii / run.star_radius
        return axes.add_patch(Wedge((0, 0), outer, 0, angle, width=outer - inner, **style))

    whole = np.array([0, run.star_radius])
    handles = {"radiative": ring(whole, 90, facecolor="0.93", linewidth=0)}
    for zone in run.outline.attrs["zones"]:
        handles["convective"] = ring(zone, 90, **CONVECTIVE)
    ring(whole, 90, fill=False, linewidth=0.6)
    handles["simulated"] = ring(np.array(run.shell), 45, **SIMULATED)
    axes.set(aspect="equal", xlim=(-0.01, 1.01), ylim=(-0.01, 1.01))
    axes.set_axis_off()
    axes.legend(handles.values(), handles, ncols=3, loc="upper center", bbox_to_anchor=(0.5, 0),
                columnspacing=0.8, handlelength=1.2, handletextpad=0.4)


@styled
def structure(run: Run) -> Figure:
    """The whole stellar model, with its convection zones and the part that is simulated."""
    model, used = require(run.outline), require(run.background)
    figure, grid = panels(2, 2, 2.2, 0.9 * PAGE_WIDTH)
    draw_section(grid[0, 0], run)
    x, shell = model.radius / run.star_radius, used.radius / run.star_radius
    for axes, name in zip(grid[1], ("density", "temperature")):
        axes.plot(x, model[name], color="0.25", label="stellar model")
        axes.plot(shell, used[name], color=COLOURS[0], linewidth=2.5, label="simulated")
        log_scale([axes], np.log10(model[name].values.max() / used[name].values.min()) + 2)
        axes.set_ylabel(PROFILES[name])
    grid[1, 0].legend(loc="lower left")
    power = grid[0, 1]
    boost = used.attrs.get("luminosity_boost", 1)
    for name, label, dashes in (("luminosity", "the model's", "-"),
                                ("convective_luminosity", "its convective part", "--")):
        if name in model:
            power.plot(x, model[name], dashes, color="0.25", label=label)
    power.plot(shell, used.luminosity / boost, color=COLOURS[0], linewidth=2,
               label="imposed" + f", before its boost of {boost:g}" * (boost != 1))
    power.set_ylabel("luminosity (erg s$^{-1}$)")
    power.legend()
    for axes in grid.flat[1:]:
        for zone in model.attrs["zones"]:
            axes.axvspan(*zone / run.star_radius, zorder=0, **CONVECTIVE)
        for wall in np.divide(run.shell, run.star_radius):
            axes.axvline(wall, color=COLOURS[0], linewidth=0.6)
        axes.set(xlim=(0, 1), xlabel=radius_label(run))
    return figure


@styled
def speeds(*runs: Run) -> Figure:
    """The flow's speed beside the mixing-length one; for one run also its parts and overshoot."""
    alone = len(runs) == 1
    figure, ((axes,),) = panels(1, 1, 2.5, 0.8 * PAGE_WIDTH)
    for run in runs:
        found = convection.speeds(run)
        x = found.radius / run.star_radius
        if "mixing_length" in found:
            axes.plot(x, found.mixing_length, color="0.8", linewidth=3.5, zorder=1,
                      label="mixing length")
        if alone:
            for name, (label, colour) in SPEEDS.items():
                axes.plot(x, found[name], color=colour, label=label)
            for n, end in enumerate(convection.overshoot(run).radius.values):
                axes.axvline(end / run.star_radius, color=COLOURS[1], linewidth=0.7, linestyle="--",
                             label=None if n else "end of the overshoot")
            axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
        else:
            axes.plot(x, found.rms, **line_style(run, runs))
        mark_edges(axes.axvline, run)
    axes.set(xlabel=radius_label(*runs), ylabel="rms speed (cm s$^{-1}$)", ylim=(0, None))
    name_runs(axes, runs)
    return figure
