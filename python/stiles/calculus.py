"""Derivatives and integrals of arrays on (radius, latitude). θ is the colatitude."""
import numpy as np
import xarray as xr
from numpy.polynomial import legendre

Array = np.ndarray


def differences(nodes: Array, width: int) -> Array:
    """The matrix of a derivative, from that many of the nearest nodes."""
    width = min(width, nodes.size)
    matrix = np.zeros((nodes.size, nodes.size))
    for k, node in enumerate(nodes):
        near = np.arange(width) + np.clip(k - width // 2, 0, nodes.size - width)
        scale = np.ptp(nodes[near])
        powers = np.vander((nodes[near] - node) / scale, increasing=True)
        matrix[k, near] = np.linalg.inv(powers)[1] / scale
    return matrix


class Plane:
    """The meridional plane of a Dataset.

    The derivatives suit the solver. On the spectral solver's Gauss latitudes they are exact in θ,
    and of sixth order in r. On the MPDATA solver's even ones they are its own centred differences,
    since higher orders would magnify the zigzag that a collocated grid carries unseen.
    """

    def __init__(self, data: xr.Dataset):
        theta = np.radians(90 - data.latitude.values)
        self.r = data.radius.values[:, None]
        self.sin, self.cos = np.sin(theta), np.cos(theta)
        self.arm = self.r * self.sin  # the distance from the axis
        self.weight = data.latitude_weight.values
        spacing = np.pi / theta.size
        self._has_cells = bool(np.isclose(theta[-1], spacing / 2, 1e-6))
        self._radial = differences(data.radius.values, 3 if self._has_cells else 7)
        if self._has_cells:  # On stretched radii too, the solver's difference skips the node.
            span = self.r[2:] - self.r[:-2]
            self._radial[1:-1] = (np.eye(self.r.size)[2:] - np.eye(self.r.size)[:-2]) / span
        k = np.arange(theta.size)[:, None]
        slope = np.sin(k * spacing) / spacing if self._has_cells else k
        self._polar = np.linalg.solve(np.cos(k * theta), -slope * np.sin(k * theta))

    def through_faces(self, transport: Array) -> Array:
        """On a grid of cells, the mean over each inner node's two faces, along the last axis."""
        result = transport.copy()
        if self._has_cells:
            result[..., 1:-1] += np.diff(transport, 2) / 4
        return result

    def d_dr(self, values: Array) -> Array:
        return self._radial @ values

    def d_dtheta(self, values: Array) -> Array:
        """Of what keeps its sign across the poles, and so is a series of cosines."""
        return values @ self._polar

    def d_dz(self, values: Array) -> Array:
        return self.cos * self.d_dr(values) - self.sin * self.d_dtheta(values) / self.r

    def divergence(self, outward: Array, southward: Array) -> Array:
        return (self.d_dr(self.r**2 * outward) / self.r**2
                + self.d_dtheta(self.sin * southward) / self.arm)

    def scale_degrees(self, zonal: Array, factors: Array) -> Array:
        """Multiplies each degree of an eastward flow by its factor, given on (radius, degree) for
        the degrees from 1 to the number of latitudes."""
        count = self.sin.size
        slopes = legendre.legvander(self.cos, count - 1) @ legendre.legder(np.eye(count + 1))[:, 1:]
        modes = slopes.T * self.sin
        return (np.linalg.solve(modes.T, zonal.T).T * factors) @ modes

    def over_spheres(self, values: Array) -> Array:
        """∮ values dA at each radius."""
        return 2 * np.pi * (self.r**2 * values) @ self.weight

    def sphere_mean(self, values: Array) -> Array:
        return values @ self.weight / 2

    def from_bottom(self, values: Array) -> Array:
        """∫ values dr up to each radius, by the trapezoidal rule."""
        layers = ((values[1:] + values[:-1]).T / 2 * np.diff(self.r[:, 0])).T
        return np.concatenate([0 * values[:1], np.cumsum(layers, axis=0)])

    def from_south(self, values: Array) -> Array:
        """∫ values 2π sin θ dθ from the south pole to each latitude."""
        rings = 2 * np.pi * self.weight * values
        return np.cumsum(rings) - rings / 2
