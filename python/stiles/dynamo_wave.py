"""A cycle's travelling wave, beside the one that the Parker–Yoshimura rule expects.

An αΩ wave travels along α ∇Ω × φ̂. With the wavenumber k in that direction, its frequency is
√(|α k| r sin θ |∇Ω| / 2), where α is α_φφ.
"""
from typing import Optional

import numpy as np
import xarray as xr

from .calculus import Array, Plane
from .errors import RunError
from .meanfield import regress
from .run import Run, require
from .time_means import PLANE


def parker_yoshimura(run: Run, period: float, alpha: Optional[Array] = None) -> xr.Dataset:
    """For the cycle of that `period` in seconds. `alpha` is that of meanfield.regress by default.

    On (radius, latitude) it gives the wave's `amplitude` in mean b_phi, and on (i, radius,
    latitude) its `wavevector` and the rule's `direction`, both outward and southward. Its
    attributes are means over the wave's energy between the walls: `alignment`, the cosine of the
    angle between the two, and `period`, the rule's for the measured wavevector.
    """
    if alpha is None:
        alpha = regress(run).alpha.sel(i="phi", j="phi").values
    means = require(run.in_window(run.means), "b_phi", "u_phi")
    time = means.time.values
    if not 0 < 2 * period <= np.ptp(time):
        raise RunError("the period must be above 0, and the window must hold it twice")
    plane = Plane(means)
    phase = 2 * np.pi * time / period
    basis = np.stack([np.cos(phase), np.sin(phase), np.ones(time.size)])
    cosine, sine, _ = np.tensordot(np.linalg.pinv(basis.T), means.b_phi.values, 1)
    wave = cosine + 1j * sine  # b_phi is the real part of this times exp(−i phase)

    def gradient(values: Array) -> Array:
        theta = np.arctan2(plane.sin, plane.cos)
        return np.array([plane.d_dr(values), np.gradient(values, theta, axis=1) / plane.r])

    power = np.maximum(abs(wave)**2, np.finfo(float).tiny)
    wavevector = (wave.conj() * gradient(wave)).imag / power
    outward, southward = plane.arm * gradient(means.u_phi.values.mean(axis=0) / plane.arm)
    travel = alpha * np.array([southward, -outward])
    along = (wavevector * travel).sum(axis=0)
    size = np.hypot(*travel) * np.hypot(*wavevector)
    weight = (power * plane.r**2 * plane.weight * np.gradient(plane.r, axis=0))[1:-1]
    if not weight.sum() > 0 or not along.any():
        raise RunError("the mean field has no wave of that period, or the flow no shear")

    def mean(values: Array) -> float:
        return float(np.average(values[1:-1], weights=weight))

    vector = ("i", *PLANE)
    return xr.Dataset(
        {"amplitude": (PLANE, abs(wave), {"units": "G"}),
         "wavevector": (vector, wavevector, {"units": "cm-1"}),
         "direction": (vector, travel / np.maximum(np.hypot(*travel), np.finfo(float).tiny),
                       {"units": "1"})},
        {"i": ["r", "theta"], **{name: means[name] for name in PLANE}},
        {"alignment": mean(np.divide(along, size, out=np.zeros(size.shape), where=size > 0)),
         "period": 2 * np.pi / mean(np.sqrt(abs(along) / 2))})
