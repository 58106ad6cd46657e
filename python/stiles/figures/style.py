"""The look that all figures share."""
import contextlib
import functools
import re
from typing import Any, Callable, Iterable, Iterator, Sequence, TypeVar, cast

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from ..errors import RunError
from ..run import Run

Array = np.ndarray
Axes = Any
Drawing = TypeVar("Drawing", bound=Callable[..., Figure])

PAGE_WIDTH = 7.2  # inches: two columns of a journal
DEGREE = "degree $L$"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
DIVERGING = "RdBu_r"
SYMBOLS = {"u_r": "$u_r$", "u_theta": r"$u_\theta$", "u_phi": r"$u_\phi$", "entropy": "$S$",
           "pressure": "$p$", "b_r": "$B_r$", "b_theta": r"$B_\theta$", "b_phi": r"$B_\phi$"}

STYLE: dict[str, Any] = {
    "font.size": 8, "axes.titlesize": 8.5, "legend.fontsize": 7, "legend.frameon": False,
    "font.family": "STIXGeneral", "mathtext.fontset": "stix", "pdf.fonttype": 42,
    "axes.linewidth": 0.6, "lines.linewidth": 1.1, "lines.markersize": 2.5,
    "xtick.direction": "in", "ytick.direction": "in", "xtick.top": True, "ytick.right": True,
    "axes.formatter.use_mathtext": True, "axes.formatter.limits": (-3, 4),
    "axes.formatter.useoffset": False, "axes.xmargin": 0, "savefig.dpi": 200,
}


@contextlib.contextmanager
def own_style() -> Iterator[None]:
    """STYLE upon matplotlib's defaults, so that no matplotlibrc changes a figure."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(STYLE)
        yield


def styled(draw: Drawing) -> Drawing:
    """Draws with STYLE."""
    @functools.wraps(draw)
    def wrapper(*arguments: Any, **options: Any) -> Figure:
        with own_style():
            figure = draw(*arguments, **options)
            for axes in figure.axes:
                # Ticks are made late, as copies of the first, which must be made in this style.
                for each in (axes, *axes.child_axes):
                    for axis in (each.xaxis, each.yaxis):
                        axis.get_major_ticks(1)
                        axis.get_minor_ticks(1)
        return figure
    return cast(Drawing, wrapper)


def panels(rows: int, columns: int, height: float, width: float = PAGE_WIDTH,
           **options: Any) -> tuple[Figure, Array]:
    """A figure and its axes as a 2-D array. `height` is that of one row."""
    if rows * columns == 0:
        raise RunError("there is nothing to draw")
    figure = Figure(figsize=(width, rows * height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def width_for(columns: int, column_width: float) -> float:
    return max(PAGE_WIDTH, columns * column_width)


def line_style(run: Run, runs: Sequence[Run]) -> dict[str, Any]:
    index = runs.index(run) if run.line is None else run.line
    dashes = ["-", "--", ":", "-."]
    return {"color": COLOURS[index % len(COLOURS)],
            "linestyle": dashes[index // len(COLOURS) % len(dashes)]}


def plain(text: str) -> str:
    """A user's text, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def label_of(name: str, units: str) -> str:
    """Such as "$u_r$ (cm s$^{-1}$)"."""
    units = re.sub(r"(?<=[a-zA-Z])(-?\d+)", r"$^{\1}$", plain(units).replace("gauss", "G"))
    return SYMBOLS.get(name, plain(name)) + (f" ({units})" if units not in ("", "1") else "")


def name_runs(axes: Axes, runs: Sequence[Run]) -> None:
    if len(runs) > 1:
        axes.legend([Line2D([], [], **line_style(run, runs)) for run in runs],
                    [plain(run.name) for run in runs])


def radius_label(*runs: Run) -> str:
    return "$r/R$" + " (model's $R$)" * any(run.has_table for run in runs)


def radius_text(run: Run, radius: float) -> str:
    return f"$r/R$ = {float(radius) / run.star_radius:.3g}" + " (model's $R$)" * run.has_table


def mark_edges(draw_line: Callable[..., Any], run: Run) -> None:
    """Marks where the convection zone meets a stable layer, with axvline or axhline."""
    for edge in run.convection_zone if run.background else ():
        if run.background.radius[0] * (1 + 1e-9) < edge < run.background.radius[-1] * (1 - 1e-9):
            draw_line(edge / run.star_radius, color="0.3", linewidth=0.6, linestyle=":", gid="base")


def scalars_of(runs: Sequence[Run]) -> list[str]:
    return list(dict.fromkeys(name for run in runs for name in run.scalars))


def without_poles(latitude: Array, values: Array, axis: int = -1) -> Array:
    """For colour scales, which the many nodes and strong flows near the poles should not set."""
    return values.compress(np.abs(latitude) < 76, axis)


def symmetric_limit(fields: Iterable[Array], percentile: float = 100) -> float:
    """One colour scale for several fields."""
    sizes = [np.abs(field[np.isfinite(field)]) for field in fields]
    return max((float(np.percentile(size, percentile)) for size in sizes if size.size),
               default=0.0) or 1.0


def colours_about_zero(limit: float) -> dict[str, Any]:
    return {"cmap": DIVERGING, "vmin": -limit, "vmax": limit}


def log_label(value: float, _position: int) -> str:
    if 1e-3 < value < 1e3:
        return f"{value:g}"
    digit, power = f"{value:.0e}".split("e")
    return "$" + ("" if digit == "1" else digit + r"{\times}") + f"10^{{{int(power)}}}$"


def log_ticks(axis: Any, span: float) -> None:
    """Labels between the powers of ten where the ends differ by a small factor, `span`."""
    if span < 300:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if span < 40 else (1, 3)))
        axis.set_major_formatter(log_label)
        axis.set_minor_formatter(NullFormatter())


def log_scale(row: Sequence[Axes], decades: float) -> None:
    """One logarithmic ordinate that leaves out round-off, if anything is positive."""
    values = np.concatenate([np.asarray(line.get_ydata(), float) for axes in row
                             for line in axes.lines if line.get_gid() != "base"])
    values = values[np.isfinite(values) & (values > 0)]
    for axes in row if values.size else []:
        low, high = max(values.min() / 2, values.max() / 10**decades), values.max() * 2
        axes.set(yscale="log", ylim=(low, high))
        log_ticks(axes.yaxis, high / low)
