"""The numbers with which the report of a run with a luminosity opens."""
import pathlib

import numpy as np
import xarray as xr

from . import balances, convection
from .durations import readable_unit
from .run import Run

SOLAR_LUMINOSITY = 3.846e33


def radius_note(run: Run) -> str:
    which = "the radius of the stellar model" if run.has_table else "star.radius, the shell's top"
    return f"{run.name}: in the figures, the R of r/R is {which}, {run.star_radius:.5g} cm."


def at_mid_depth(run: Run, profile: xr.DataArray) -> float:
    return float(np.interp(np.mean(run.convection_zone), profile.radius, profile))


def setting_rows(run: Run) -> list[list[str]]:
    star = run.background
    rows = [["The star and its simulation", ""]]
    if run.has_table:
        rows.append(["Stellar model", pathlib.PurePath(run.config["star"]["table"]["path"]).name])
    for label, (inner, outer) in (("Simulated", run.shell), ("Convecting", run.convection_zone)):
        heights = np.ptp(np.interp([inner, outer], star.radius, np.log(star.density)))
        rows.append([label, f"r/R = {inner / run.star_radius:.4g} to {outer / run.star_radius:.4g},"
                            f" with {heights:.2g} density scale heights"])
    imposed, boost = at_mid_depth(run, star.luminosity), star.attrs.get("luminosity_boost", 1)
    rows.append(["Imposed luminosity at mid-depth",
                 f"{imposed:.3g} erg/s ({imposed / SOLAR_LUMINOSITY:.3g} Lsun), "
                 + ("not boosted" if boost == 1 else f"with a luminosity_boost of {boost:g}")])
    if turnover := run.turnover_time:
        unit = readable_unit(turnover)
        begin, end = np.divide(run.window, turnover)
        rows.append(["Turnover time", f"{turnover / unit.size:.3g} {unit.name}; the window is "
                                      f"{begin:.3g} to {end:.3g} turnovers"])
    return rows


def flow_rows(run: Run) -> list[list[str]]:
    terms, speeds = balances.luminosities(run), convection.speeds(run)
    carried = at_mid_depth(run, terms.convective + terms.get("diffusive", 0))
    speed, expected = (at_mid_depth(run, speeds[name]) for name in ("rms", "mixing_length"))
    spin = 2 * abs(run.rotation_rate) * np.ptp(run.convection_zone)
    rows = [["Heat carried through mid-depth",
             f"{carried / at_mid_depth(run, terms.imposed):.0%} of the imposed luminosity"],
            ["Speed at mid-depth", f"{speed:.3g} cm/s, which is {speed / expected:.2f} times the "
                                   f"mixing-length speed of {expected:.3g} cm/s"],
            ["Rossby number u/2Ωd", f"{speed / spin:.3g}, with d the depth of the convecting part"
             if spin else "none: the star does not rotate"]]
    found = convection.overshoot(run)
    for side in found.side.values:
        one = found.sel(side=side)
        caveat = (", and ends at the wall" if one.reaches_wall
                  else ", which is too few to resolve it" if one.cells < 3 else "")
        rows.append([f"Overshoot depth {side}",
                     f"{float(one.depth) / run.star_radius:.2g} R, or "
                     f"{float(one.scale_heights):.2g} scale heights of ρT; "
                     f"it spans {float(one.cells):.1f} cells{caveat}"])
    return rows


def fact_rows(run: Run, settled: bool) -> list[list[str]]:
    return [*setting_rows(run), *(flow_rows(run) if run.mean_state else []),
            ["Settled", "yes" if settled else "no; the notes below say why"]]
