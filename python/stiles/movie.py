"""A film of a run's slices."""
import contextlib
import os
import pathlib
import shutil
import subprocess
import tempfile
from typing import Any, Iterator, Sequence, Union

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from .errors import RunError, warn
from .figures.spheres import SliceFrames
from .figures.style import own_style
from .files import replacing
from .run import Run, require

DOTS_PER_INCH = 120
MOST_GIF_FRAMES = 300  # They are all in memory at once.


def has_ffmpeg() -> bool:
    return shutil.which("ffmpeg") is not None


def render(slices: SliceFrames, records: Sequence[int]) -> Iterator[np.ndarray]:
    """Each frame's pixels. What stays the same is drawn once, since it is the slow part."""
    figure = slices.figure
    figure.set_dpi(DOTS_PER_INCH)
    canvas: Any = FigureCanvasAgg(figure)
    changing: list[Any] = [slices.title]
    for *_, picture in slices.pictures:
        changing += [picture.image, *picture.image.axes.patches]
    canvas.draw()
    figure.set_layout_engine(None)
    for artist in changing:
        artist.set_visible(False)
    canvas.draw()
    still = canvas.copy_from_bbox(figure.bbox)
    for record in records:
        slices.show(record)
        canvas.restore_region(still)
        for artist in changing:
            artist.set_visible(True)
            figure.draw_artist(artist)
        pixels = np.asarray(canvas.buffer_rgba())
        height, width = (size // 2 * 2 for size in pixels.shape[:2])  # H.264 needs them even.
        yield pixels[:height, :width, :3].copy()


def write_gif(frames: Iterator[np.ndarray], path: pathlib.Path, fps: float) -> None:
    first, *rest = (Image.fromarray(frame).quantize() for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=1000 / fps, loop=0)


def write_video(frames: Iterator[np.ndarray], path: pathlib.Path, fps: float) -> None:
    first = next(frames)
    command = ["ffmpeg", "-loglevel", "error", "-y", "-f", "rawvideo", "-pixel_format", "rgb24",
               "-video_size", f"{first.shape[1]}x{first.shape[0]}", "-framerate", str(fps),
               "-i", "-", "-pix_fmt", "yuv420p", "-xerror", str(path)]
    with tempfile.TemporaryFile() as log:
        with contextlib.suppress(BrokenPipeError), subprocess.Popen(
                command, stdin=subprocess.PIPE, stderr=log) as ffmpeg:
            assert ffmpeg.stdin
            ffmpeg.stdin.write(first.tobytes())
            for frame in frames:
                ffmpeg.stdin.write(frame.tobytes())
        if ffmpeg.wait() != 0:
            log.seek(0)
            raise OSError(f"ffmpeg failed: {log.read().decode(errors='replace').strip()}")


def write(run: Run, path: Union[str, "os.PathLike[str]"], *names: str, fps: float = 15,
          whole: bool = True) -> None:
    """Writes figures.slices(run, *names) for each time, or without `whole` for those of the window.

    A path that ends in .gif needs nothing more; any other, such as .mp4, needs ffmpeg.
    """
    path = pathlib.Path(path).absolute()
    times = require(run.slices if whole else run.in_window(run.slices)).time.values
    records = list(np.searchsorted(run.slices.time.values, times))
    is_gif = path.suffix.lower() == ".gif"
    if not is_gif and not has_ffmpeg():
        raise RunError(f"{path.name} needs ffmpeg: install it, or write a .gif")
    if is_gif and (stride := -(-len(records) // MOST_GIF_FRAMES)) > 1:
        warn(f"the GIF holds one slice in {stride}; with ffmpeg, an MP4 holds them all")
        records = records[::stride]

    with own_style(), replacing(path) as draft:
        slices = SliceFrames(run, names, records[::len(records) // 20 + 1], 240)
        (write_gif if is_gif else write_video)(render(slices, records), draft, fps)
