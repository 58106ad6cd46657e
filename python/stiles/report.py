"""Which figures a report has, and the page that gathers them."""
import base64
import functools
import pathlib
import re
import sys
import warnings
from html import escape
from typing import Any, Callable, NamedTuple

import matplotlib
import numpy as np
import xarray as xr
import yaml
from matplotlib.figure import Figure

from . import figures, movie
from .errors import RunError, RunWarning, warn
from .figures.diagrams import find_mean
from .run import Run, absent, require


class Kind(NamedTuple):
    draw: Callable[..., Figure]
    suits: Callable[[Run], object]
    title: str
    caption: str
    variant: str = ""

    @property
    def name(self) -> str:
        """That of its files."""
        return self.draw.__name__ + self.variant


def history_of(mean: str) -> Kind:
    draw = functools.wraps(figures.history)(lambda run: figures.history(run, mean))
    return Kind(draw, lambda run: mean in run.means and run.means.time.size > 1,
                f"History of {mean}",
                "The longitude mean near the top of the convection zone, and at the northern "
                "latitude where it is strongest.", f"_{mean}")


def figure_kinds(alone: bool, means: list[str]) -> list[Kind]:
    def holds(variable: str) -> Callable[[Run], bool]:
        return lambda run: variable in run.analysis

    def has_series(run: Run) -> bool:
        return run.series.sizes.get("time", 0) > 1

    def has_balances(run: Run) -> bool:
        return alone and bool(run.means) and "u_phi_trend" in run.mean_state

    return [
        Kind(figures.series, has_series, "Time series",
             "The shading marks the window of the means."),
        Kind(figures.butterfly, lambda run: "b_phi" in run.means and run.means.time.size > 1,
             "Butterfly diagrams",
             "The longitude-mean field near the top and the base of the convection zone."),
        Kind(figures.magnetic_energies,
             lambda run: has_series(run) and "magnetic_energy" in run.series, "Magnetic energies",
             "The mean parts are those of m = 0. The dipole is its B_r at the top's north pole."),
        Kind(figures.mean_field, lambda run: "b_phi" in run.mean_state, "Mean field",
             "The longitude-mean toroidal field through the last cycle, or else the window, with "
             "the lines of the poloidal field. Solid lines run clockwise."),
        Kind(figures.magnetic_maps, lambda run: "b_r" in run.full_fields, "Radial field",
             "Near the top of the convection zone and at mid-depth, in Mollweide's projection."),
        Kind(figures.maps, lambda run: run.full_fields, "Convection at mid-depth",
             "Radial velocity, and the entropy perturbation less its mean on the sphere, in "
             "Mollweide's projection."),
        Kind(figures.slices, lambda run: alone and run.slices.sizes.get("time"), "Slices",
             "The last ones. The equatorial plane is seen from the north. The entropy is shown "
             "less its mean at each radius."),
        Kind(figures.rotation, lambda run: run.mean_state and run.rotation_rate != 0,
             "Differential rotation",
             "Means over time and longitude. The profiles are means of the two hemispheres."),
        Kind(figures.circulation, lambda run: run.mean_state, "Meridional circulation",
             "Mean over time and longitude. Red cells turn anticlockwise."),
        *map(history_of, means if alone else []),
        Kind(figures.angular_momentum, has_balances, "Angular momentum",
             "The residual is the torque that the terms leave unexplained: the scheme's own, and "
             "the error of sampling. Its curves, and those of the gain, are sums beneath each "
             "sphere and south of each cone."),
        Kind(figures.thermal_wind, lambda run: has_balances(run) and run.rotation_rate != 0,
             "Thermal wind",
             "Where the first two agree, the entropy's contrast in latitude is what turns the "
             "rotation away from cylinders."),
        Kind(figures.luminosity, lambda run: run.mean_state, "Luminosity",
             "The energy that the perturbations carry out through each sphere, over the window."),
        Kind(figures.spectra, holds("kinetic_spectrum"), "Spectra",
             "At mid-depth. Up to two runs are drawn with their 95% intervals."),
        Kind(figures.budgets, holds("kinetic_residual"), "Budgets",
             "Mid-depth, m ≠ 0, with 95% intervals. The residual is the sum of the terms less "
             "dE/dt: what dissipation removes."),
        Kind(figures.discrete_budgets, holds("momentum_dissipation"), "Discrete budgets",
             "The residual at mid-depth for m ≠ 0, split into the dissipation by MPDATA and the "
             "truncation error of the other terms."),
        Kind(figures.dissipation, lambda run: alone and "nu_eff" in run.analysis,
             "Effective dissipation",
             "For m ≠ 0. Grey cells are not robust. The curves are means of the robust cells "
             "between the walls, and the bands their standard deviation. A fit is averaged over "
             "the same cells."),
        Kind(figures.dissipation_profiles, lambda run: not alone and "nu_eff" in run.analysis,
             "Effective dissipation",
             "Means of the robust values for m ≠ 0: over the small scales, and over radius."),
        Kind(figures.dissipation_maps, holds("kinetic_dissipation_map"), "Where it dissipates",
             "The residuals of the budgets for m ≠ 0, as means over time and longitude."),
        Kind(figures.transfers, holds("momentum_transfer"), "Transfers",
             "What the m ≠ 0 part of degree L gains from the advection of degree L₂, summed over "
             "the advecting degrees."),
        Kind(figures.background, lambda run: alone, "Background",
             "The star at rest, and the ambient entropy that drives the convection. Grey lies "
             "outside the shell. In every figure, a dotted line marks the base of a convection "
             "zone above a stable layer."),
    ]


STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem;
       color: #1a1a1a; background: #fff; overflow-wrap: break-word }
h2 { margin: 2.2rem 0 .3rem; font-size: 1.2rem } figure { margin: 0 } img, video { max-width: 100% }
figcaption, .notes { color: #555; font-size: .9rem } .wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: 1rem 0 }
pre { overflow-x: auto }
th, td { padding: .2rem 1.4rem .2rem 0; text-align: left; white-space: nowrap;
         border-bottom: 1px solid #ddd } nav a { margin-right: .8rem; white-space: nowrap }
"""


def table_html(rows: list[list[str]]) -> str:
    lines = ["".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
             for row, tag in zip(rows, ["th"] + ["td"] * len(rows))]
    return "<div class=wide><table><tr>" + "</tr>\n<tr>".join(lines) + "</tr></table></div>"


def save_figure(kind: Kind, runs: list[Run], stem: pathlib.Path) -> str:
    """Writes the PNG and the PDF, and returns the section of the page."""
    figure = kind.draw(*runs)
    with matplotlib.rc_context(figures.STYLE):
        figure.savefig(stem.with_suffix(".png"))
        figure.set_layout_engine(None)  # The layout is the slow part, and is done.
        figure.savefig(stem.with_suffix(".pdf"), metadata={"CreationDate": None})
    image = base64.b64encode(stem.with_suffix(".png").read_bytes()).decode()
    return (f'<h2 id="{stem.name}">{kind.title}</h2><figure><img alt="{kind.title}" '
            f'width="{round(135 * figure.get_figwidth())}" src="data:image/png;base64,{image}">'
            f"<figcaption>{kind.caption}</figcaption></figure>")


def profiles_of(columns: dict[str, list[float]]) -> xr.Dataset:
    return xr.Dataset({name: ("radius", np.array(values, float))
                       for name, values in columns.items()})


def open_run(index: int, entry: dict[str, Any]) -> Run:
    """With what the program has already worked out, so that the figures agree with its tables."""
    run = Run(entry["path"], (entry["window_begin"], entry["window_end"]))
    run.name, run.line, run.cycle_period = entry["name"], index, entry["cycle_period"]
    run.config = yaml.safe_load(entry["configuration"])
    run.twin = yaml.safe_load(entry["twin"]) or {}
    if not entry["analysed"]:
        run.analysis = absent("it is missing or stale")
    if not run.last_state:
        run.background = profiles_of(entry["background"]).assign_attrs(
            convection_base=entry["convection_base"])
    if entry["model"]:
        run.model = profiles_of(entry["model"])
    return run


def draw_sections(runs: list[Run], means: list[str], folder: pathlib.Path) -> dict[Kind, str]:
    """Writes the figures that suit the runs, and removes the others."""
    folder.mkdir(parents=True, exist_ok=True)
    kinds = figure_kinds(len(runs) == 1, means)
    sections = {}
    for kind in kinds:
        try:
            if suited := [run for run in runs if kind.suits(run)]:
                sections[kind] = save_figure(kind, suited, folder / kind.name)
        except RunError as error:
            warn(f"the figure {kind.name} is left out: {error}")
    ours = {kind.name for kind in kinds} | {f"history_{name}" for name in runs[0].means}
    for name in ours - {kind.name for kind in sections}:
        for suffix in (".png", ".pdf"):
            (folder / (name + suffix)).unlink(missing_ok=True)
    return sections


def movie_section(run: Run, folder: pathlib.Path, whole: bool) -> str:
    name = "movie.mp4" if movie.has_ffmpeg() else "movie.gif"
    movie.write(run, folder / name, whole=whole)
    print("Wrote", folder / name, file=sys.stderr)
    film = (f'<video controls loop muted src="{name}"></video>' if movie.has_ffmpeg()
            else f'<img alt="Film" src="{name}">')
    return (f'<h2 id="movie">Film</h2><figure>{film}<figcaption>It is the file {name} beside this '
            "page.</figcaption></figure>")


def new_faults(caught: list[warnings.WarningMessage], notes: list[str]) -> list[str]:
    """Each once, and none about a file of which the program has spoken."""
    known = set(re.findall(r"\w+/step_\d+\.nc", " ".join(notes)))
    faults = dict.fromkeys(str(each.message) for each in caught if each.category is RunWarning)
    return [fault for fault in faults if not any(name in fault for name in known)]


def write_report(request: dict[str, Any]) -> None:
    folder = pathlib.Path(request["folder"])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RunWarning)
        runs = [open_run(index, entry) for index, entry in enumerate(request["runs"])]
        for mean in request["means"]:
            find_mean(runs[0], mean)
        if request["movie"]:
            require(runs[0].in_window(runs[0].slices) if request["windowed"] else runs[0].slices)
        drawn = draw_sections(runs, list(dict.fromkeys(["u_phi", "b_phi", *request["means"]])),
                              folder / "figures")
        links = [f'<a href="#{kind.name}">{kind.title}</a>' for kind in drawn]
        sections = list(drawn.values())
        if request["movie"]:
            links.append('<a href="#movie">Film</a>')
            sections.append(movie_section(runs[0], folder, whole=not request["windowed"]))
    faults = new_faults(caught, request["notes"])
    for fault in faults:
        print("Warning:", fault, file=sys.stderr)

    title = escape(", ".join(run.name for run in runs))
    page = [
        '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title} · stiles</title><style>{STYLE}</style><h1>{title}</h1>",
        "<nav>", *links, "</nav>", *map(table_html, request["tables"]), "<ul class=notes>",
        *(f"<li>{escape(note)}</li>" for note in request["notes"] + faults), "</ul>",
        *sections, "<h2>Configuration</h2>",
        *(f"<details><summary>{escape(run.name)}</summary>"
          f"<pre>{escape(entry['configuration'])}</pre></details>"
          for run, entry in zip(runs, request["runs"])),
        f"<p class=notes>{escape(request['version'])}. The folder figures/ holds each figure as "
        "PNG and PDF.</p></html>\n"]
    draft = folder / "report.html.tmp"
    draft.write_text("\n".join(page), encoding="utf-8")
    draft.replace(folder / "report.html")
