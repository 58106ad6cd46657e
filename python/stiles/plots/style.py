"""The look that all figures share."""
from typing import Any, Iterable, Sequence

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

Array = np.ndarray
Axes = Any

PAGE_WIDTH = 7.2  # inches: two columns of a journal
RADIUS = "$r/R$"
DEGREE = "degree $L$"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
DIVERGING = "RdBu_r"

matplotlib.rcParams.update({
    "font.size": 8, "axes.titlesize": 8.5, "legend.fontsize": 7, "legend.frameon": False,
    "font.family": "STIXGeneral", "mathtext.fontset": "stix", "pdf.fonttype": 42,
    "axes.linewidth": 0.6, "lines.linewidth": 1.1, "lines.markersize": 2.5,
    "xtick.direction": "in", "ytick.direction": "in", "xtick.top": True, "ytick.right": True,
    "axes.formatter.use_mathtext": True, "axes.formatter.limits": (-3, 4),
    "axes.formatter.useoffset": False, "axes.xmargin": 0, "savefig.dpi": 200,
})


def panels(rows: int, columns: int, height: float, width: float = PAGE_WIDTH,
           **options: Any) -> tuple[Figure, Array]:
    """A figure and its axes as a 2-D array. `height` is that of one row."""
    figure = Figure(figsize=(width, rows * height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def width_for(columns: int, column_width: float) -> float:
    return max(PAGE_WIDTH, columns * column_width)


def line_style(index: int) -> dict[str, Any]:
    dashes = ["-", "--", ":", "-."]
    return {"color": COLOURS[index % len(COLOURS)],
            "linestyle": dashes[index // len(COLOURS) % len(dashes)]}


def plain(text: str) -> str:
    """A user's text, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def name_runs(axes: Axes, names: Sequence[str], indices: Iterable[int]) -> None:
    if len(names) > 1:
        axes.legend([Line2D([], [], **line_style(index)) for index in indices],
                    [plain(name) for name in names])


def symmetric_limit(fields: Iterable[Array], percentile: float = 100) -> float:
    """One colour scale for several fields."""
    return max(float(np.percentile(np.abs(field), percentile)) for field in fields) or 1.0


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
    values = np.concatenate([np.asarray(line.get_ydata(), float)
                             for axes in row for line in axes.lines])
    values = values[np.isfinite(values) & (values > 0)]
    for axes in row if values.size else []:
        low, high = max(values.min() / 2, values.max() / 10**decades), values.max() * 2
        axes.set(yscale="log", ylim=(low, high))
        log_ticks(axes.yaxis, high / low)
