"""One netCDF file, which is open only while it is read, since a run may replace or extend it."""
import contextlib
import dataclasses
import pathlib
from typing import Any, Iterator

import h5py
import netCDF4
import numpy as np

from .errors import RunError

# What HDF5 and netCDF keep for themselves, and what holds for the stored bytes alone.
HIDDEN = {"CLASS", "NAME", "DIMENSION_LIST", "REFERENCE_LIST", "checksum"}
BARE_DIMENSION = b"This is a netCDF dimension but not a netCDF variable."


@dataclasses.dataclass
class Entry:
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    dtype: np.dtype
    attrs: dict[str, Any]


def plain_attributes(source: Any) -> dict[str, Any]:
    if isinstance(source, (netCDF4.Dataset, netCDF4.Variable)):
        return dict(source.__dict__)
    result = {}
    for name in source.attrs:
        if name not in HIDDEN and not name.startswith("_"):
            value = source.attrs[name]
            if isinstance(value, (np.ndarray, np.generic)) and value.size == 1:
                value = value.item()
            result[name] = value.decode(errors="replace") if isinstance(value, bytes) else value
    return result


class File:
    """The same few questions for netCDF-4, through h5py, and for classic netCDF."""

    def __init__(self, handle: Any):
        self._handle = handle

    def attrs(self) -> dict[str, Any]:
        return plain_attributes(self._handle)

    def names(self) -> list[str]:
        if isinstance(self._handle, netCDF4.Dataset):
            return list(self._handle.variables)
        return [name for name, array in self._handle.items()
                if not bytes(array.attrs.get("NAME", b"")).startswith(BARE_DIMENSION)]

    def entry(self, name: str) -> Entry:
        array = self._handle[name]
        if isinstance(array, netCDF4.Variable):
            dims = array.dimensions
        else:
            dims = tuple(axis[0].name[1:] if len(axis) else name for axis in array.dims)
        return Entry(dims, array.shape, array.dtype, plain_attributes(array))

    def read(self, name: str, key: Any = ...) -> np.ndarray:
        return np.asarray(self._handle[name][key])


def open_hdf5(path: pathlib.Path) -> h5py.File:
    try:
        # Files are whole before they get their names, and many cluster file systems have no locks.
        return h5py.File(path, "r", locking=False)
    except OSError as error:
        if "locking" not in str(error):
            raise
        return h5py.File(path, "r")  # This process has it open already, with a lock.


@contextlib.contextmanager
def replacing(path: pathlib.Path) -> Iterator[pathlib.Path]:
    """A draft to write, which then takes the file's place. A hard link to the file keeps what it
    had, and so does the file if the writing fails."""
    draft = path.with_name(f"{path.stem}.tmp{path.suffix}")
    draft.unlink(missing_ok=True)
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@contextlib.contextmanager
def open_file(path: pathlib.Path) -> Iterator[File]:
    """Whatever fails within the block is a RunError that names the file."""
    try:
        with path.open("rb") as start:
            classic = start.read(3) == b"CDF"
        with netCDF4.Dataset(path) if classic else open_hdf5(path) as handle:
            if classic:
                handle.set_auto_mask(False)
            yield File(handle)
    except (OSError, LookupError, RuntimeError, ValueError) as error:
        raise RunError(f"{path} cannot be read: {error}") from error
