"""Reads and draws the runs of stiles. All quantities are in cgs units, and fields in gauss.

    run = stiles.open("runs/dynamo")
    run.means.b_phi.sel(latitude=20, method="nearest").plot()
    stiles.figures.butterfly(run).savefig("butterfly.pdf")
"""
import importlib
import os
from types import ModuleType
from typing import TYPE_CHECKING, Union

from . import balances, convection, dynamo_wave, meanfield
from .errors import RunError, RunWarning
from .run import Run
from .time_means import time_mean
from .windows import Window

if TYPE_CHECKING:
    from . import figures, movie

__version__ = "0.1.0"
__all__ = ["Run", "RunError", "RunWarning", "balances", "convection", "dynamo_wave", "figures",
           "meanfield", "movie", "open", "time_mean"]


def open(path: Union[str, "os.PathLike[str]"], window: Window = None) -> Run:
    """The run in a folder, finished or not.

    Figures and balances average over `window`: a text such as "300d:750d", or two times in
    seconds. By default it is the last 40 rotations, or the second half of a shorter run or of one
    with a magnetic field or a luminosity, without the time of forcing.accelerate.
    """
    return Run(path, window)


def __getattr__(name: str) -> ModuleType:
    if name in ("figures", "movie"):  # They import matplotlib, which is slow.
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
