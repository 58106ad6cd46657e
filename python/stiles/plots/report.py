"""Which figures there are, and the page that gathers them."""
import base64
import pathlib
import sys
from html import escape
from typing import Any, Callable, NamedTuple

from matplotlib.figure import Figure

import dissipation_figures
import flow_figures
import profile_figures
import spectral_figures
from run_data import Run


class Kind(NamedTuple):
    draw: Callable[[list[Run]], Figure]  # its name is that of the files
    suits: Callable[[Run], bool]
    title: str
    caption: str


def figure_kinds(alone: bool) -> list[Kind]:
    def holds(variable: str) -> Callable[[Run], bool]:
        return lambda run: variable in run.analysis

    return [
        Kind(profile_figures.series, lambda run: len(run.series.get("time", [])) > 1, "Time series",
             "The shading marks the window of the means."),
        Kind(flow_figures.maps, lambda run: run.has_flow, "Convection at mid-depth",
             "Radial velocity, and the entropy perturbation less its mean on the sphere, in "
             "Mollweide's projection."),
        Kind(flow_figures.rotation, lambda run: run.has_flow and run.rotation_rate != 0,
             "Differential rotation",
             "Means over time and longitude. The profiles are means of the two hemispheres."),
        Kind(flow_figures.circulation, lambda run: run.has_flow, "Meridional circulation",
             "Mean over time and longitude. Red cells turn anticlockwise."),
        Kind(profile_figures.luminosity, lambda run: run.has_flow, "Luminosity",
             "Means over the snapshots of the window."),
        Kind(spectral_figures.spectra, holds("kinetic_spectrum"), "Spectra",
             "Kinetic energy and entropy at mid-depth, with 95% intervals."),
        Kind(spectral_figures.budgets, holds("kinetic_residual"), "Budgets",
             "Mid-depth, m ≠ 0, with 95% intervals. The residual is the sum of the terms less "
             "dE/dt: what dissipation removes."),
        Kind(spectral_figures.discrete_budgets, holds("momentum_dissipation"), "Discrete budgets",
             "The residual at mid-depth for m ≠ 0, split into the dissipation by MPDATA and the "
             "truncation error of the other terms."),
        Kind(dissipation_figures.dissipation, lambda run: alone and "nu_eff" in run.analysis,
             "Effective dissipation",
             "For m ≠ 0. Grey cells are not robust. The curves are means of the robust cells "
             "between the walls, and the bands their standard deviation. A fit is averaged over "
             "the same cells."),
        Kind(dissipation_figures.dissipation_profiles,
             lambda run: not alone and "nu_eff" in run.analysis, "Effective dissipation",
             "Means of the robust values for m ≠ 0: over the small scales, and over radius."),
        Kind(spectral_figures.transfers, holds("momentum_transfer"), "Transfers",
             "What the m ≠ 0 part of degree L gains from the advection of degree L₂, summed over "
             "the advecting degrees."),
        Kind(profile_figures.background, lambda run: alone, "Background",
             "The polytrope, and the ambient entropy that drives the convection."),
    ]


STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem;
       color: #1a1a1a; background: #fff; overflow-wrap: break-word }
h2 { margin: 2.2rem 0 .3rem; font-size: 1.2rem } figure { margin: 0 } img { max-width: 100% }
figcaption, .notes { color: #555; font-size: .9rem } .wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin: 1rem 0 }
th, td { padding: .2rem 1.4rem .2rem 0; text-align: left; white-space: nowrap;
         border-bottom: 1px solid #ddd } nav a { margin-right: .8rem; white-space: nowrap }
"""


def table_html(rows: list[list[str]]) -> str:
    lines = ["".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
             for row, tag in zip(rows, ["th"] + ["td"] * len(rows))]
    return "<div class=wide><table><tr>" + "</tr>\n<tr>".join(lines) + "</tr></table></div>"


def save_figure(kind: Kind, runs: list[Run], stem: pathlib.Path) -> str:
    """Writes the PNG and the PDF, and returns the section of the page."""
    figure = kind.draw(runs)
    figure.savefig(stem.with_suffix(".png"))
    figure.set_layout_engine("none")  # The layout is the slow part, and is done.
    figure.savefig(stem.with_suffix(".pdf"), metadata={"CreationDate": None})
    image = base64.b64encode(stem.with_suffix(".png").read_bytes()).decode()
    return (f'<h2 id="{stem.name}">{kind.title}</h2><figure><img alt="{kind.title}" '
            f'width="{round(135 * figure.get_figwidth())}" src="data:image/png;base64,{image}">'
            f"<figcaption>{kind.caption}</figcaption></figure>")


def write_report(request: dict[str, Any]) -> None:
    folder = pathlib.Path(request["folder"])
    (folder / "figures").mkdir(parents=True, exist_ok=True)
    faults: list[str] = []
    runs = [Run(index, entry, faults) for index, entry in enumerate(request["runs"])]
    links, sections = [], []
    for kind in figure_kinds(alone=len(runs) == 1):
        stem = folder / "figures" / kind.draw.__name__
        if suited := [run for run in runs if kind.suits(run)]:
            sections.append(save_figure(kind, suited, stem))
            links.append(f'<a href="#{stem.name}">{kind.title}</a>')
        else:
            for suffix in (".png", ".pdf"):
                stem.with_suffix(suffix).unlink(missing_ok=True)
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
        *(f"<details><summary>{escape(run.name)}</summary><pre>{escape(run.configuration)}</pre>"
          "</details>" for run in runs),
        f"<p class=notes>{escape(request['version'])}. The folder figures/ holds each figure as "
        "PNG and PDF.</p></html>\n"]
    draft = folder / "report.html.tmp"
    draft.write_text("\n".join(page), encoding="utf-8")
    draft.replace(folder / "report.html")
