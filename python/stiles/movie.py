"""A film of a run's slices."""
import os
import pathlib
import subprocess
from typing import Union

import matplotlib
import numpy as np
from matplotlib import animation

from .errors import RunError, warn
from .figures.spheres import SliceFrames
from .figures.style import STYLE
from .run import Run, require

DOTS_PER_INCH = 120
MOST_GIF_FRAMES = 300  # They are all in memory at once.


def has_ffmpeg() -> bool:
    return bool(animation.FFMpegWriter.isAvailable())


def write(run: Run, path: Union[str, "os.PathLike[str]"], *names: str, fps: float = 15,
          whole: bool = True) -> None:
    """Writes figures.slices(run, *names) for each time, or without `whole` for those of the window.

    A path that ends in .gif needs nothing more; any other, such as .mp4, needs ffmpeg.
    """
    path = pathlib.Path(path)
    times = require(run.slices if whole else run.in_window(run.slices)).time.values
    records = list(np.searchsorted(run.slices.time.values, times))
    if path.suffix.lower() == ".gif":
        writer = animation.PillowWriter(fps)
        if (stride := -(-len(records) // MOST_GIF_FRAMES)) > 1:
            warn(f"the GIF holds one slice in {stride}; with ffmpeg, an MP4 holds them all")
            records = records[::stride]
    elif has_ffmpeg():
        writer = animation.FFMpegWriter(fps)
    else:
        raise RunError(f"{path.name} needs ffmpeg: install it, or write a .gif")

    draft = path.with_name(f"{path.stem}.tmp{path.suffix}").absolute()
    with matplotlib.rc_context(STYLE):
        frames = SliceFrames(run, names, records[::len(records) // 20 + 1], 240)
        frames.show(records[-1]).draw_without_rendering()
        frames.figure.set_layout_engine("none")  # or the panels would move from frame to frame
        try:
            with writer.saving(frames.figure, str(draft), DOTS_PER_INCH):
                for record in records:
                    frames.show(record)
                    writer.grab_frame()
            draft.replace(path)
        except subprocess.CalledProcessError as error:
            raise OSError(f"ffmpeg cannot write {path}: {error.stderr}") from error
        finally:
            draft.unlink(missing_ok=True)
