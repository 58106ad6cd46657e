"""What the figures need of a run, read from its files."""
import dataclasses
import functools
from typing import Any, Optional

import h5py
import numpy as np

from style import Array

DAY = 86400.0
SOLAR_LUMINOSITY = 3.846e33


@dataclasses.dataclass
class Flow:
    """Means over time and longitude on (radius, latitude), and the last maps at mid-depth."""
    radius: Array
    latitude: Array  # radians
    u_phi: Array
    streamfunction: Array  # g/s
    convective_luminosity: Array
    kinetic_luminosity: Array
    time: float
    maps: dict[str, Array]


def middle(radius: Array) -> int:
    """The node nearest to mid-depth, and the lower of two."""
    return int(np.argmin(np.abs(radius - (radius[0] + radius[-1]) / 2 * (1 - 1e-12))))


def snapshot_means(file: h5py.File) -> list[Array]:
    """⟨u_θ⟩, ⟨u_φ⟩, ⟨u_r S⟩ and ⟨u_r u²/2⟩ over longitude, read one radius at a time."""
    names = ("u_r", "u_theta", "u_phi", "entropy")
    fields = [file[name] for name in names]
    rows = []
    for k in range(fields[0].shape[1]):
        u_r, u_theta, u_phi, entropy = (field[0, k] for field in fields)
        energy = (u_r**2 + u_theta**2 + u_phi**2) / 2
        rows.append([part.mean(axis=1) for part in (u_theta, u_phi, u_r * entropy, u_r * energy)])
    return list(np.swapaxes(np.array(rows), 0, 1))


def read_flow(paths: list[str], notes: list[str]) -> Optional[Flow]:
    total, count = np.zeros(1), 0
    for path in paths:
        try:
            with h5py.File(path, "r") as file:
                means = np.array(snapshot_means(file))
                if not np.isfinite(means).all() or (count and means.shape != total.shape):
                    raise OSError("its values are not finite, or on another grid")
            total, count, last = total + means, count + 1, path
        except (OSError, KeyError) as error:
            notes.append(f"{path} is damaged, and the figures leave it out: {error}")
    if count == 0:
        return None
    u_theta, u_phi, entropy_flux, energy_flux = total / count
    with h5py.File(last, "r") as file:
        r, density = file["radius"][:], file["density"][:]
        latitude = np.radians(file["latitude"][:])
        area = 2 * np.pi * np.outer(r**2, file["latitude_weight"][:])
        southward = 2 * np.pi * np.outer(density * r, np.cos(latitude)) * u_theta
        layers = (southward[1:] + southward[:-1]) / 2 * np.diff(r)[:, None]
        return Flow(r, latitude, u_phi, np.cumsum(np.vstack([0 * latitude, layers]), axis=0),
                    density * file["temperature"][:] * (area * entropy_flux).sum(axis=1),
                    density * (area * energy_flux).sum(axis=1), float(file["time"][0]),
                    {name: file[name][0, middle(r)] for name in ("u_r", "entropy")})


class Run:
    def __init__(self, index: int, request: dict[str, Any], notes: list[str]):
        self.index = index
        self.name: str = request["name"]
        self.star_radius: float = request["star_radius"]
        self.rotation_rate: float = request["rotation_rate"]
        self.heat_capacity: float = request["heat_capacity"]
        self.window = np.array([request["window_begin"], request["window_end"]]) / DAY
        self.configuration: str = request["configuration"]
        self.background, self.series, self.fit = (
            {name: np.array(values, float) for name, values in request[part].items()}
            for part in ("background", "series", "fit"))
        self.analysis: dict[str, Array] = {}
        if request["analysis"]:
            with h5py.File(request["analysis"], "r") as file:
                self.analysis = {name: values[()] for name, values in file.items()}
                self.min_degree = int(np.squeeze(file.attrs["min_degree"]))
                self.transfer_radius = float(np.squeeze(file.attrs.get("transfer_radius", 0)))
        self._snapshots: list[str] = request["snapshots"]
        self._notes = notes

    @functools.cached_property
    def _flow(self) -> Optional[Flow]:
        return read_flow(self._snapshots, self._notes)

    @property
    def has_flow(self) -> bool:
        return self._flow is not None

    @property
    def flow(self) -> Flow:
        assert self._flow is not None
        return self._flow

    def at_mid_depth(self, name: str, m_set: int = 1) -> Array:
        return self.analysis[name][m_set, middle(self.analysis["radius"])]

    def rotation(self) -> Array:
        """Ω/Ω★ on (radius, latitude)."""
        arm = np.outer(self.flow.radius, np.cos(self.flow.latitude))
        return 1 + self.flow.u_phi / arm / self.rotation_rate
