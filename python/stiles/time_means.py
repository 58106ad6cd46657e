"""Means over time, which weigh each sample by the time that it stands for."""
import itertools
from typing import Iterator, Sequence, TypeVar

import numpy as np
import xarray as xr

from .errors import RunError, warn
from .gaps import warn_of_gaps

Data = TypeVar("Data", xr.Dataset, xr.DataArray)
Planes = dict[str, np.ndarray]

PLANE = ("radius", "latitude")
VELOCITY, FIELD = (tuple(f"{vector}_{part}" for part in ("r", "theta", "phi")) for vector in "ub")
PAIRS = [*itertools.combinations_with_replacement(VELOCITY, 2), ("u_r", "entropy"),
         ("u_theta", "entropy"), ("entropy", "entropy"), ("u_r", "pressure"),
         *itertools.combinations_with_replacement(FIELD, 2)]
VALUES_AT_ONCE = 2**21


def trapezoid_weights(time: np.ndarray) -> np.ndarray:
    """They sum to one."""
    if time.size == 0:
        raise RunError("there is no time to average over")
    if time[-1] == time[0]:
        return np.full(time.size, 1 / time.size)
    edges = np.concatenate([time[:1], (time[1:] + time[:-1]) / 2, time[-1:]])
    return np.diff(edges) / (time[-1] - time[0])


def time_mean(data: Data) -> Data:
    """By the trapezoidal rule, since a run's output is seldom evenly spaced."""
    if "time" in data.dims and (time := data.time.values).size > 1:
        warn_of_gaps("the records", time, (time[0], time[-1]))
    if isinstance(data, xr.Dataset):
        return data.map(lambda array: weighted_mean(array) if "time" in array.dims else array)
    return weighted_mean(data)


def weighted_mean(data: xr.DataArray) -> xr.DataArray:
    weights = trapezoid_weights(data.time.values)
    count = max(1, VALUES_AT_ONCE * weights.size // max(data.size, 1))
    blocks = (slice(first, first + count) for first in range(0, weights.size, count))
    total = sum(np.tensordot(weights[block], data.isel(time=block).values,
                             (0, data.get_axis_num("time"))) for block in blocks)
    return data.isel(time=0, drop=True).copy(data=total)


def pairs_with(scalars: Sequence[str]) -> list[tuple[str, ...]]:
    return PAIRS + [(other, name) for name in scalars for other in ("u_r", "u_theta", name)]


def circle_means(fields: Planes, scalars: Sequence[str] = ()) -> Planes:
    """What output.means_every records, but for the electromotive force, from whole circles."""
    means = {name: values.mean(axis=-1) for name, values in fields.items()}
    rest = {name: values - means[name][..., None] for name, values in fields.items()}
    longitudes = fields["u_r"].shape[-1]

    def product(a: np.ndarray, b: np.ndarray) -> np.ndarray:
        return np.einsum("...i,...i", a, b) / longitudes

    means.update({f"{a}_{b}": product(rest[a], rest[b]) for a, b in pairs_with(scalars)
                  if a in rest})
    u_r, u_theta, u_phi = (fields[name] for name in VELOCITY)
    means["kinetic_flux"] = product(u_r, u_r**2 + u_theta**2 + u_phi**2) / 2
    if "b_r" in fields:
        b_r, b_theta, b_phi = (fields[name] for name in FIELD)
        means["poynting_flux"] = (product(u_r, b_theta**2 + b_phi**2)
                                  - product(b_r, u_theta * b_theta + u_phi * b_phi)) / (4 * np.pi)
    return means


def snapshot_records(snapshots: xr.Dataset, scalars: Sequence[str] = ()) -> Iterator[Planes]:
    """Reads a few spheres at a time, and leaves out a damaged snapshot."""
    names = [name for name in (*VELOCITY, "entropy", "pressure", *FIELD, *scalars)
             if name in snapshots]
    count = max(1, VALUES_AT_ONCE // (snapshots.latitude.size * snapshots.longitude.size))
    for n, step in enumerate(snapshots.step.values):
        try:
            layers = [circle_means({name: snapshots.variables[name][n, k:k + count].values
                                    for name in names}, scalars)
                      for k in range(0, snapshots.radius.size, count)]
        except RunError as error:
            warn(f"{error}; it is left out")
            continue
        record = {name: np.concatenate([layer[name] for layer in layers]) for name in layers[0]}
        if all(np.isfinite(values).all() for values in record.values()):
            yield {**record, "time": snapshots.time.values[n]}
        else:
            warn(f"step_{step:010}.nc holds values that are not finite; it is left out")


def stored_records(means: xr.Dataset) -> Iterator[Planes]:
    """Leaves out a record that is damaged."""
    names = [str(name) for name in means if means[name].dims == ("time", *PLANE)] + ["time"]
    count = max(1, VALUES_AT_ONCE // (len(names) * means.radius.size * means.latitude.size))
    for first in range(0, means.time.size, count):
        block = [means.variables[name][first:first + count].values for name in names]
        for record in zip(*block):
            if all(np.isfinite(values).all() for values in record):
                yield dict(zip(names, record))
            else:
                warn("some records of the longitude means are not finite; they are left out")


def mean_state(data: xr.Dataset, scalars: Sequence[str] = ()) -> xr.Dataset:
    """The time means of longitude means, which `data` holds or which follow from its snapshots.

    Beside each covariance A_B it has mean_A_B, the product of the two longitude means, and beside
    u_phi, the entropy, u² and B² their change per second across the times.
    """
    total: Planes = {}
    first: Planes = {}
    last: Planes = {}
    samples = 0
    records = snapshot_records(data, scalars) if "longitude" in data.dims else stored_records(data)
    for record in records:
        record.update({f"mean_{a}_{b}": record[a] * record[b] for a, b in pairs_with(scalars)
                       if a in record})
        for name in last:
            area = (record["time"] - last["time"]) * (record[name] + last[name]) / 2
            total[name] = total.get(name, 0) + area
        first, last, samples = first or record, record, samples + 1
    if not last:
        return xr.Dataset()
    span = last["time"] - first["time"]
    planes = {name: total[name] / span if span else last[name] for name in last if name != "time"}
    for name in ("u_phi", "entropy") if span else ():
        planes[name + "_trend"] = (last[name] - first[name]) / span
    for name, parts in (("u_squared", VELOCITY), ("b_squared", FIELD)):
        if span and parts[0] in last:
            planes[name + "_trend"] = sum(
                last[key] - first[key] for part in parts
                for key in (f"{part}_{part}", f"mean_{part}_{part}")) / span
    state = xr.Dataset(
        {name: (PLANE, values, data[name].attrs if name in data else {})
         for name, values in planes.items()},
        {name: data[name] for name in PLANE},
        {"begin": float(first["time"]), "end": float(last["time"]), "samples": samples})
    return state.assign(latitude_weight=data.latitude_weight)
