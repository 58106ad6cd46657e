"""Files that follow one another in time, as one Dataset whose values are read when used."""
import dataclasses
import pathlib
from typing import Any

import numpy as np
import xarray as xr
from xarray.backends import BackendArray
from xarray.core import indexing

from .errors import RunError, warn
from .files import Entry, File, open_file

# Attributes of a file that hold for its own time alone.
MOMENTARY = {"step", "dt", "configuration"}


@dataclasses.dataclass
class Part:
    path: pathlib.Path
    time: np.ndarray
    step: np.ndarray
    radius: np.ndarray
    names: list[str]


class StackedArray(BackendArray):
    """NaN where a file lacks the variable, or one of the radii."""

    def __init__(self, name: str, entry: Entry, parts: list[Part], radius: np.ndarray):
        self.name, self.parts, self.radius = name, parts, radius
        self.on_radii = "radius" in entry.dims
        self.starts = np.cumsum([0] + [part.time.size for part in parts])
        others = (radius.size, *entry.shape[2:]) if self.on_radii else entry.shape[1:]
        self.shape = (int(self.starts[-1]), *others)
        self.dtype = np.dtype(float)

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.OUTER,
                                                  self.read)

    def read(self, key: tuple[Any, ...]) -> np.ndarray:
        wanted = [np.atleast_1d(np.arange(size)[index]) for size, index in zip(self.shape, key)]
        owners = np.searchsorted(self.starts, wanted[0], "right") - 1
        parts = np.unique(owners)
        if parts.size == 1:
            values = self.read_from(parts[0], wanted)
        else:
            values = np.empty([indices.size for indices in wanted])
            for n in parts:
                values[owners == n] = self.read_from(n, [wanted[0][owners == n], *wanted[1:]])
        return values.squeeze(tuple(axis for axis, index in enumerate(key)
                                    if isinstance(index, (int, np.integer))))

    def read_from(self, n: int, wanted: list[np.ndarray]) -> np.ndarray:
        """Times that one file holds."""
        part, shape = self.parts[n], [indices.size for indices in wanted]
        local = [wanted[0] - self.starts[n], *wanted[1:]]
        held: np.ndarray = np.ones(shape[1], bool)
        if self.on_radii and part.radius.size < self.radius.size:
            held = np.isin(self.radius[wanted[1]], part.radius)
            local[1] = np.searchsorted(part.radius, self.radius[wanted[1][held]])
        if self.name not in part.names or not all(indices.size for indices in local):
            return np.full(shape, np.nan)
        with open_file(part.path) as file:
            found = read_outer(file, self.name, local)
        if held.all():
            return found
        values = np.full(shape, np.nan)
        values[:, held] = found
        return values


def read_outer(file: File, name: str, wanted: list[np.ndarray]) -> np.ndarray:
    """Reads the wanted times alone, and of each the box around the other indices."""
    times, order = np.unique(wanted[0], return_inverse=True)
    box = [slice(indices.min(), indices.max() + 1) for indices in wanted[1:]]
    runs = np.split(times, np.flatnonzero(np.diff(times) > 1) + 1)
    blocks = [file.read(name, (slice(run[0], run[-1] + 1), *box)) for run in runs]
    values = blocks[0] if len(blocks) == 1 else np.concatenate(blocks)
    for axis, indices in enumerate([order, *(each - each.min() for each in wanted[1:])]):
        if not np.array_equal(indices, np.arange(values.shape[axis])):
            values = values.take(indices, axis)
    return values


def read_part(path: pathlib.Path, file: File) -> Part:
    names = file.names()
    time = file.read("time")
    step = file.read("step") if "step" in names else np.full(time.size, file.attrs()["step"])
    # The step ends a record, and reads as zero where a copy or a power cut has lost that.
    whole = int(np.logical_and.accumulate(np.diff(step, prepend=-1) > 0).sum())
    if whole < time.size:
        warn(f"{path} is cut short: it holds {whole} of its {time.size} times")
    radius = file.read("radius") if "radius" in names else np.zeros(0)
    return Part(path, time[:whole], step[:whole], radius, names)


def open_stack(paths: list[pathlib.Path]) -> xr.Dataset:
    """A damaged file is left out, with a warning."""
    parts: list[Part] = []
    timed: dict[str, Entry] = {}
    fixed: dict[str, xr.Variable] = {}
    attrs: dict[str, Any] = {}
    for path in paths:
        try:
            with open_file(path) as file:
                part = read_part(path, file)
                new = {name: file.entry(name) for name in part.names
                       if name not in timed and name not in fixed}
                arrays = {name: xr.Variable(entry.dims, file.read(name), entry.attrs)
                          for name, entry in new.items() if "time" not in entry.dims}
                if parts:
                    require_same_grid(file, part, parts[-1], fixed)
                attrs = attrs or file.attrs()
        except RunError as error:
            warn(f"{error}; it is left out")
            continue
        timed.update({name: entry for name, entry in new.items() if name not in arrays})
        fixed.update(arrays)
        parts.append(part)
    if not parts:
        return xr.Dataset()

    radius = np.unique(np.concatenate([part.radius for part in parts]))
    if "radius_weight" in fixed:  # a whole mesh, on which another compiler may round otherwise
        radius = parts[0].radius
    if "radius" in fixed:
        fixed["radius"] = xr.Variable("radius", radius, fixed["radius"].attrs)
    variables = {name: xr.Variable(entry.dims, indexing.LazilyIndexedArray(
                                   StackedArray(name, entry, parts, radius)), entry.attrs)
                 for name, entry in timed.items() if name not in ("time", "step")}
    clock = {"time": ("time", np.concatenate([part.time for part in parts]), timed["time"].attrs),
             "step": ("time", np.concatenate([part.step for part in parts]).astype(np.int64))}
    return xr.Dataset({**variables, **fixed}, clock,
                      {name: value for name, value in attrs.items() if name not in MOMENTARY})


def require_same_grid(file: File, part: Part, last: Part, fixed: dict[str, xr.Variable]) -> None:
    axes = ["latitude", "longitude"] + ["radius"] * ("radius_weight" in fixed)
    for name in set(axes) & set(fixed):
        nodes = file.read(name)
        if nodes.shape != fixed[name].shape or not np.allclose(nodes, fixed[name], 1e-12, 1e-9):
            raise ValueError(f"its {name} is not that of {last.path.name}")
    if part.time.size and last.time.size and part.time[0] <= last.time[-1]:
        raise ValueError(f"it does not follow {last.path.name} in time")


def open_single(path: pathlib.Path) -> xr.Dataset:
    """A small file without times, read whole."""
    with open_file(path) as file:
        entries = {name: file.entry(name) for name in file.names()}
        return xr.Dataset({name: (entry.dims, file.read(name), entry.attrs)
                           for name, entry in entries.items()}, attrs=file.attrs())
