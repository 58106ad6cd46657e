"""The page that gathers a report's tables and figures."""
import base64
import pathlib
import re
import sys
import warnings
from html import escape
from typing import Any

import numpy as np
import xarray as xr
import yaml

from . import movie
from .errors import RunError, RunWarning, warn
from .figures.diagrams import find_mean
from .files import replacing
from .report_facts import fact_rows, radius_note
from .report_figures import Kind, figure_kinds, opening_kinds
from .run import Run, absent, require
from .saver import Saver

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


def figure_section(kind: Kind, width: float, folder: pathlib.Path) -> str:
    image = base64.b64encode((folder / f"{kind.name}.png").read_bytes()).decode()
    return (f'<h2 id="{kind.name}">{kind.title}</h2><figure><img alt="{kind.title}" '
            f'width="{round(135 * width)}" src="data:image/png;base64,{image}">'
            f"<figcaption>{kind.caption}</figcaption></figure>")


def profiles_of(columns: dict[str, list[float]]) -> xr.Dataset:
    return xr.Dataset({name: ("radius", np.array(values, float))
                       for name, values in columns.items()})


def open_run(index: int, entry: dict[str, Any]) -> Run:
    """With what the program has already worked out, so that the figures agree with its tables."""
    run = Run(entry["path"], (entry["window_begin"], entry["window_end"]))
    run.name, run.line, run.cycle_period = entry["name"], index, entry["cycle_period"]
    run.cycles = entry["cycles"]
    run.config = yaml.safe_load(entry["configuration"])
    run.twin = yaml.safe_load(entry["twin"]) or {}
    if not entry["analysed"]:
        run.analysis = absent("it is missing or stale")
    if not run.last_state:
        run.background = profiles_of(entry["background"]).assign_attrs(entry["attributes"])
    if entry["model"]:
        run.model = profiles_of(entry["model"])
    return run


def draw_sections(runs: list[Run], means: list[str], folder: pathlib.Path) -> dict[Kind, str]:
    """Writes the figures that suit the runs, and removes the others."""
    folder.mkdir(parents=True, exist_ok=True)
    kinds = figure_kinds(len(runs) == 1, means, any(run.is_driven for run in runs))
    widths = {}
    with Saver() as saver:
        for kind in kinds:
            try:
                if suited := [run for run in runs if kind.suits(run)]:
                    figure = kind.draw(*suited)
                    saver.save(figure, folder / kind.name)
                    widths[kind] = figure.get_figwidth()
            except RunError as error:
                warn(f"the figure {kind.name} is left out: {error}")
    sections = {kind: figure_section(kind, width, folder) for kind, width in widths.items()}
    ours = {kind.name for kind in kinds + opening_kinds(True)}
    ours |= {f"history_{name}" for name in runs[0].means}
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


def opening_tables(run: Run, entry: dict[str, Any]) -> list[str]:
    """What the run says of its star, and where it stops being that star."""
    parts = []
    if "luminosity" in run.background:
        try:
            parts.append(table_html(fact_rows(run, entry["settled"])))
        except RunError as error:
            warn(f"the table of the star is left out: {error}")
    if entry["limits"]:
        parts += ['<h2 id="limits">Where the simulation stops being the star</h2><ul>',
                  *(f"<li>{escape(line)}</li>" for line in entry["limits"]), "</ul>"]
    return parts


def new_faults(caught: list[warnings.WarningMessage], notes: list[str]) -> list[str]:
    """Each once, and none about a file or a fault of which the program has spoken."""
    known = set(re.findall(r"\w+/step_\d+\.nc|holds accelerated time|longitude means miss",
                           " ".join(notes)))
    faults = dict.fromkeys(str(each.message) for each in caught if each.category is RunWarning)
    return [fault for fault in faults if not any(name in fault for name in known)]


def write_report(request: dict[str, Any]) -> None:
    folder = pathlib.Path(request["folder"])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RunWarning)
        warnings.filterwarnings("ignore", "the regression is ill")  # Its figure shows where.
        runs = [open_run(index, entry) for index, entry in enumerate(request["runs"])]
        for mean in request["means"]:
            find_mean(runs[0], mean)
        if request["movie"]:
            require(runs[0].in_window(runs[0].slices) if request["windowed"] else runs[0].slices)
        drawn = draw_sections(runs, list(dict.fromkeys(["u_phi", "b_phi", *request["means"]])),
                              folder / "figures")
        links = [f'<a href="#{kind.name}">{kind.title}</a>' for kind in drawn]
        opening = [section for kind, section in drawn.items() if kind.opens]
        if len(runs) == 1:
            place = int(any(kind.name == "structure" for kind in drawn))
            opening[place:place] = opening_tables(runs[0], request["runs"][0])
        sections = [section for kind, section in drawn.items() if not kind.opens]
        if request["movie"]:
            links.append('<a href="#movie">Film</a>')
            sections.append(movie_section(runs[0], folder, whole=not request["windowed"]))
    faults = new_faults(caught, request["notes"])
    for fault in faults:
        print("Warning:", fault, file=sys.stderr)

    notes = [*request["notes"], *faults, *map(radius_note, runs)]
    title = escape(", ".join(run.name for run in runs))
    page = [
        '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title} · stiles</title><style>{STYLE}</style><h1>{title}</h1>",
        "<nav>", *links, "</nav>", *opening, *map(table_html, request["tables"]),
        "<ul class=notes>", *(f"<li>{escape(note)}</li>" for note in notes), "</ul>",
        *sections, "<h2>Configuration</h2>",
        *(f"<details><summary>{escape(run.name)}</summary>"
          f"<pre>{escape(entry['configuration'])}</pre></details>"
          for run, entry in zip(runs, request["runs"])),
        f"<p class=notes>{escape(request['version'])}. The folder figures/ holds each figure as "
        "PNG and PDF.</p></html>\n"]
    with replacing(folder / "report.html") as draft:
        draft.write_text("\n".join(page), encoding="utf-8")
