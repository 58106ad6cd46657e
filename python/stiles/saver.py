"""Writes figures as PNG and PDF. That is most of a report's time, so it takes the free cores."""
import os
import pathlib

from matplotlib.figure import Figure

from .figures.style import own_style
from .files import replacing

MOST_WRITERS = 4


def write(figure: Figure, stem: pathlib.Path) -> None:
    with own_style(), replacing(stem.with_suffix(".png")) as png, \
            replacing(stem.with_suffix(".pdf")) as pdf:
        figure.savefig(png)
        figure.set_layout_engine(None)  # The layout is the slow part, and is done.
        figure.savefig(pdf, metadata={"CreationDate": None})


class Saver:
    """All is written when its block ends. A figure that a child process fails to write is written
    again by this one, which then meets the error itself."""

    def __init__(self) -> None:
        self._cores = min(len(os.sched_getaffinity(0)), MOST_WRITERS)
        self._children: dict[int, tuple[Figure, pathlib.Path]] = {}

    def __enter__(self) -> "Saver":
        return self

    def __exit__(self, *failure: object) -> None:
        self._wait_until(0)

    def save(self, figure: Figure, stem: pathlib.Path) -> None:
        self._wait_until(self._cores - 1)
        try:
            child = os.fork() if self._cores > 1 else None
        except OSError:
            child = None
        if child is None:
            write(figure, stem)
        elif child > 0:
            self._children[child] = figure, stem
        else:
            status = 1
            try:
                write(figure, stem)
                status = 0
            finally:
                os._exit(status)

    def _wait_until(self, busy: int) -> None:
        while len(self._children) > busy:
            child, status = os.wait()
            if (task := self._children.pop(child, None)) and status != 0:
                write(*task)
