"""How fast the convection is, and how far it reaches, over a run's window."""
import numpy as np
import xarray as xr

from .balances import labelled, luminosities, mean_square
from .calculus import Array, Plane
from .run import Run, require

#: The overshoot ends where its flux of heat has fallen to this share of its peak in the layer.
OVERSHOOT_LEVEL = 0.1


def speeds(run: Run) -> xr.Dataset:
    """Root mean squares on each sphere: `rms` without the differential rotation, `radial` and
    `zonal`. With a luminosity there is also `mixing_length`, which is (L/4πr²ρ̄)^⅓."""
    state = require(run.mean_state)
    plane = Plane(state)
    squares = {"rms": mean_square(state, "u_r", "u_theta") + state.u_phi_u_phi.values,
               "radial": mean_square(state, "u_r"), "zonal": state.mean_u_phi_u_phi.values}
    values = {name: np.sqrt(plane.sphere_mean(square)) for name, square in squares.items()}
    if "luminosity" in state:
        flux = state.luminosity / (4 * np.pi * state.radius**2)
        values["mixing_length"] = np.cbrt((flux / state.density).values)
    return labelled(state, **{name: ("radius", speed, "cm s-1")
                              for name, speed in values.items()}).drop_vars("latitude")


def reach(depth: Array, flux: Array) -> float:
    """The depth at which the flux has faded. Both arrays run from within the convection to a wall,
    and the depth is zero at the layer's edge."""
    size = np.abs(np.append(np.interp(0, depth, flux), flux[depth > 0]))
    depth = np.append(0, depth[depth > 0])
    level = OVERSHOOT_LEVEL * size.max()
    # The next node must be faint too, or the flux may only be changing its sign.
    faded = np.maximum(size, np.append(size[1:], 0)) < level
    faded[:size.argmax()] = False
    if not faded.any():
        return float(depth[-1]) if level else 0.0
    pair = faded.argmax() - np.arange(2)
    return float(np.interp(level, size[pair], depth[pair]))


def overshoot(run: Run) -> xr.Dataset:
    """For the `side` "below" and "above", where there is a stable layer: the `depth` to which the
    convection carries heat in it, and the `radius` at which that ends.

    `scale_heights` is the change of ln ρT across it, which is that of an ideal gas's pressure.
    `cells` counts the radial spacings in it. `reaches_wall` says that it ends in the last of them,
    so that the layer is too thin to show it.
    """
    flux = luminosities(run).convective
    radius = flux.radius.values
    base, top = run.convection_zone
    heat = np.log((run.background.density * run.background.temperature).values)
    sides, rows = [], []
    for side, edge, sign in (("below", base, -1), ("above", top, 1)):
        depth = sign * (radius - edge)
        if depth.max() <= 1e-9 * edge:
            continue
        nodes = np.flatnonzero(depth > -(top - base) / 2)[::sign]
        ends = edge + sign * np.array([0, reach(depth[nodes], flux.values[nodes])])
        sides.append(side)
        rows.append([np.ptp(ends), ends[1], np.ptp(np.interp(ends, radius, heat)),
                     np.ptp(np.interp(ends, radius, np.arange(radius.size))),
                     np.ptp(ends) > depth[nodes[-2]]])
    units = {"depth": "cm", "radius": "cm", "scale_heights": "1", "cells": "1", "reaches_wall": "1"}
    columns = np.reshape(rows, (-1, len(units))).T
    return xr.Dataset({name: ("side", column, {"units": unit})
                       for (name, unit), column in zip(units.items(), columns)}, {"side": sides})
