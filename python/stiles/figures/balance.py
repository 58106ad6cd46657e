"""The balances of angular momentum, energy and zonal vorticity."""
import numpy as np
from matplotlib.figure import Figure

from .. import balances
from ..run import Run
from .planes import draw_planes
from .style import (COLOURS, PAGE_WIDTH, line_style, mark_edges, name_runs, panels, radius_label,
                    styled)

TORQUES = {"reynolds": "Reynolds stress", "circulation": "circulation", "maxwell": "Maxwell stress",
           "mean_field": "mean field", "viscous": "viscosity"}
LUMINOSITIES = {"convective": "convection", "pressure": "pressure", "kinetic": "kinetic energy",
                "poynting": "Poynting flux", "diffusive": "diffusion", "cooling": "cooling beneath"}
# Each term's label and line, for a run that a luminosity drives.
FLUXES = {"imposed": ("imposed", "0.8", "-"), "total": ("all fluxes", "k", "--"),
          "convective": (r"convective, $\bar\rho\bar T u_r S$", COLOURS[5], "-"),
          "enthalpy": ("enthalpy", COLOURS[0], "-"),
          "pressure": ("of that, pressure", COLOURS[0], ":"),
          "kinetic": ("kinetic", COLOURS[2], "-"), "viscous": ("viscous", COLOURS[2], ":"),
          "diffusive": ("diffusive", COLOURS[4], "-"), "poynting": ("Poynting", COLOURS[3], "-"),
          "stored": ("stored beneath", "0.45", "-."), "lost": ("lost beneath", COLOURS[1], "-"),
          "stored_heat": ("stored beneath", "0.45", "-."),
          "unresolved": ("carried by the scheme", COLOURS[1], "--")}
HEAT_FLUXES = ["imposed", "convective", "diffusive", "stored_heat", "unresolved"]
ENERGY_FLUXES = ["imposed", "total", "enthalpy", "pressure", "kinetic", "viscous", "diffusive",
                 "poynting", "stored", "lost"]


@styled
def angular_momentum(run: Run) -> Figure:
    """The torques on the plane, and what each term carries through spheres and cones."""
    balance = balances.angular_momentum(run)
    terms = list(balance.term.values)
    heights = [min(3, 12.5 / (len(terms) + 1)), 2.3]
    figure = Figure(figsize=(PAGE_WIDTH, sum(heights) + 0.5), layout="constrained")
    halves = figure.add_gridspec(2, 1, height_ratios=heights)
    row = np.array(halves[0].subgridspec(1, len(terms) + 1).subplots())
    draw_planes(row, [run] * row.size, [*balance.torque.values, balance.residual.values],
                "torque (erg cm$^{-3}$)", percentile=97)
    for axes, title in zip(row, [*map(TORQUES.get, terms), "residual"]):
        axes.set_title(title)
    left, right = np.array(halves[1].subgridspec(1, 2).subplots())
    for axes, x, carried, side in (
            (left, balance.radius / run.star_radius, "through_spheres", "below"),
            (right, balance.latitude, "through_cones", "south")):
        axes.axhline(0, color="0.7", linewidth=0.5)
        for term, colour in zip(TORQUES, COLOURS):
            if term in terms:
                axes.plot(x, balance[carried].sel(term=term), color=colour, label=TORQUES[term])
        axes.plot(x, balance[f"gain_{side}"], color="0.6", label="gain in time")
        axes.plot(x, balance[f"residual_{side}"], "--", color="0.25", label="residual")
    mark_edges(left.axvline, run)
    left.set(xlabel=radius_label(run), ylabel="outward through spheres (erg)")
    right.set(xlabel="latitude (°)", ylabel="northward through cones (erg)",
              xticks=range(-90, 91, 30))
    right.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def flux_balance(run: Run) -> Figure:
    """All energy, and beside it the heat alone, where that has a balance of its own."""
    terms = balances.luminosities(run)
    groups = {"all energy": ENERGY_FLUXES}
    if "unresolved" in terms:
        groups["heat alone"] = HEAT_FLUXES
    figure, (row,) = panels(1, len(groups), 3.2, PAGE_WIDTH * (0.4 + 0.3 * len(groups)),
                            sharey=True)
    for axes, (title, names) in zip(row, groups.items()):
        axes.axhline(0, color="0.7", linewidth=0.5)
        for name in (name for name in names if name in terms):
            label, colour, dashes = FLUXES[name]
            axes.plot(terms.radius / run.star_radius, terms[name], dashes, color=colour,
                      label=label, linewidth=3.5 if name == "imposed" else None)
        mark_edges(axes.axvline, run)
        axes.set(xlabel=radius_label(run), title=title)
        axes.legend(ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.17), columnspacing=1)
    boost = run.background.attrs.get("luminosity_boost", 1)
    row[0].set_ylabel("luminosity (erg s$^{-1}$)" + f", boosted {boost:g}-fold" * (boost != 1))
    return figure


@styled
def luminosity(*runs: Run) -> Figure:
    """All terms for one run; for several, those of convection and of kinetic energy."""
    alone = len(runs) == 1
    if alone and runs[0].is_driven:
        return flux_balance(runs[0])
    figure, (row,) = panels(1, 1 if alone else 2, 2.6, PAGE_WIDTH * (0.8 if alone else 1))
    for run in runs:
        terms = balances.luminosities(run)
        x = terms.radius / run.star_radius
        if alone:
            for (name, label), colour in zip(LUMINOSITIES.items(), COLOURS):
                if name in terms:
                    row[0].plot(x, terms[name], color=colour, label=label)
            row[0].plot(x, terms.total, "--", color="0.25", label="total")
            row[0].legend(loc="center left", bbox_to_anchor=(1, 0.5))
        for axes, name in zip(row, ("convective", "kinetic")):
            if not alone:
                axes.plot(x, terms[name], **line_style(run, runs))
                if name == "convective" and "imposed" in terms:
                    axes.plot(x, terms.imposed, color="0.8", linewidth=3.5, zorder=0)
                axes.set_title(LUMINOSITIES[name])
            axes.set(xlabel=radius_label(*runs), ylabel="luminosity (erg s$^{-1}$)")
            axes.axhline(0, color="0.7", linewidth=0.5, zorder=0)
            mark_edges(axes.axvline, run)
    name_runs(row[0], runs)
    return figure


@styled
def thermal_wind(run: Run) -> Figure:
    """The shear along the axis, the baroclinic term, and their difference."""
    balance = balances.thermal_wind(run)
    titles = {"rotation": r"$\varpi\,\partial\Omega^2\!/\partial z$",
              "baroclinic": r"$(g/c_p r)\,\partial S/\partial\theta$" if not run.scalars
              else "gradient of all buoyancy", "departure": "difference"}
    figure, (row,) = panels(1, 3, 3, 0.8 * PAGE_WIDTH)
    draw_planes(row, [run] * 3, [balance[name].values for name in titles],
                "rate of vorticity (s$^{-2}$)", percentile=97)
    for axes, title in zip(row, titles.values()):
        axes.set_title(title)
    return figure
