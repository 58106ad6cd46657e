"""series.csv, as the program wrote it or as a spreadsheet has saved it again."""
import codecs
import csv
import pathlib
import re
from typing import Sequence

import numpy as np
import xarray as xr

from .errors import RunError

UNITS = {
    "time": "s", "step": "1", "dt": "s", "courant": "1", "pressure_iterations": "1",
    "divergence": "1", "convective_luminosity": "erg s-1", "rms_vorticity": "s-1", "rossby": "1",
    "rotation_contrast": "1", "axial_dipole": "gauss", "magnetic_divergence": "1",
    **{f"{part}kinetic_energy": "erg" for part in ("", "convective_", "zonal_", "meridional_")},
    **{f"{part}magnetic_energy": "erg" for part in ("", "mean_toroidal_", "mean_poloidal_")},
    **{f"angular_momentum_{axis}": "g cm2 s-1" for axis in "xyz"},
    "diffusive_luminosity": "erg s-1", "kinetic_luminosity": "erg s-1",
    "entropy_drop": "erg g-1 K-1", "thermal_energy": "erg", "thermal_energy_below": "erg",
    "acceleration": "1",
}
SCALAR_UNITS = {"mean": "1", "rms": "1", "flux": "g s-1"}


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if 0 in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    return data.decode("utf-8-sig", "replace")  # Other code pages differ only in users' notes.


def find_header(lines: list[str], path: pathlib.Path) -> tuple[int, str, list[str]]:
    """Its index, the separator and the names."""
    for index, line in enumerate(lines):
        for separator in ",;\t|":
            names = [name.strip().lower() for name in next(csv.reader([line], delimiter=separator))]
            if "time" in names and "step" in names:
                return index, separator, names
    raise RunError(f"{path}: no line names the columns time and step")


def read_rows(path: pathlib.Path, finished: bool,
              units: dict[str, str]) -> tuple[list[str], dict[int, list[str]]]:
    """The names, and the cells of each row by the number of its line."""
    lines = re.split("\r\n|\r|\n", decode(path.read_bytes()))
    if not any(lines):
        return ["time", "step"], {}
    lines = ["" if "\0" in line else line for line in lines]  # A power cut leaves zeros.
    header, separator, names = find_header(lines, path)
    spellings = {name.lower(): name for name in units}
    names = [spellings.get(name, name) for name in names]
    needed = max(n for n, name in enumerate(names) if name in units) + 1
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != "\t")
    rows = {}
    for cells in reader:
        number = reader.line_num
        cells = [cell.strip() for cell in cells]
        row = dict(zip(names, cells))
        is_title = number <= header and not row.get("step", "")[:1].isdigit()
        is_blank = not any(row.get(name) for name in units)
        # A last line without its end may be one that the run is writing, or was killed in.
        is_cut = number == len(lines) and (len(cells) < needed or not finished)
        if is_title or is_blank or is_cut or row.get("step", "").lower() == "step":
            continue
        if len(cells) < needed or any(cells[len(names):]):
            raise RunError(f"{path}:{number}: expected {len(names)} values, but found {len(cells)}")
        rows[number] = cells + [""] * (len(names) - len(cells))
    return names, rows


def read_series(path: pathlib.Path, finished: bool, scalars: Sequence[str] = ()) -> xr.Dataset:
    """In order of the steps. Added columns are kept if they hold numbers."""
    units = UNITS | {f"{name}_{part}": unit for name in scalars
                     for part, unit in SCALAR_UNITS.items()}
    try:
        names, rows = read_rows(path, finished, units)
    except csv.Error as error:
        raise RunError(f"{path}: {error}") from error
    ours = "".join(row[n] for row in rows.values() for n, name in enumerate(names) if name in units)
    if "," in ours and "." in ours:
        raise RunError(f"{path}: its numbers have both commas and points; save it with one decimal "
                       "mark, and no separators of thousands")
    columns = {}
    for n, name in enumerate(names):
        if name in units and name in columns:
            raise RunError(f"{path}: two columns are named {name}")
        values = []
        for line, row in rows.items():
            try:
                values.append(float(row[n].replace(",", ".").replace("\N{MINUS SIGN}", "-")))
            except ValueError:
                if name in ("time", "step") or (name in units and row[n]):
                    raise RunError(f"{path}:{line}: {name} is not a number: {row[n]!r}") from None
                values.append(np.nan)
        if name in units or (name and np.isfinite(values).any()):
            columns[name] = values

    table = np.array([values for name, values in columns.items() if name in units])
    steps, first, twins = np.unique(columns["step"], return_index=True, return_inverse=True)
    if not np.array_equal(table, table[:, first[twins]], equal_nan=True):
        raise RunError(f"{path}: two rows of one step differ")
    if not (np.diff(np.array(columns["time"])[first]) >= 0).all():
        raise RunError(f"{path}: time does not rise with step; was one column sorted alone?")
    return xr.Dataset({
        name: ("time", np.array(values)[first], {"units": units[name]} if name in units else {})
        for name, values in columns.items()})
