"""The coefficients of mean-field theory, from a regression on a run's longitude means.

At each node the electromotive force is fitted, over the window's records, by

    ⟨u′ × B′⟩ = α·B + γ × B − β·J − δ × J,

where B is the mean field, J = ∇ × B, and α and β are symmetric.
"""
import numpy as np
import xarray as xr

from .calculus import Array, Plane
from .errors import RunError, warn
from .run import Run, require
from .time_means import PLANE, stored_records

PARTS = ["r", "theta", "phi"]
BATCHES = 8
STUDENT_95 = 2.365  # for BATCHES − 1 degrees of freedom
FEWEST_RECORDS = 6 * BATCHES
#: Of the columns B and J, each scaled to length 1. Beyond the first, errors in the data are much
#: magnified. Beyond the second, the data do not determine the fit at all.
POOR_CONDITION, SINGULAR_CONDITION = 30, 1e6


def curl(plane: Plane, b_r: Array, b_theta: Array, b_phi: Array) -> list[Array]:
    """Of an axisymmetric field. Only what keeps its sign across a pole meets d_dtheta."""
    return [plane.d_dtheta(plane.sin * b_phi) / plane.arm, -plane.d_dr(plane.r * b_phi) / plane.r,
            (plane.d_dr(plane.r * b_theta) - plane.d_dtheta(b_r)) / plane.r]


def batch_products(means: xr.Dataset) -> Array:
    """The sums of (B, J) times (B, J, emf) over each batch, on (batch, radius, latitude, 6, 9)."""
    plane = Plane(means)
    sums = np.zeros((BATCHES, means.radius.size, means.latitude.size, 6, 9))
    for n, record in enumerate(stored_records(means)):
        field, emf = ([record[f"{vector}_{part}"] for part in PARTS] for vector in ("b", "emf"))
        columns = np.stack([*field, *curl(plane, *field), *emf], axis=-1)
        sums[n * BATCHES // means.time.size] += columns[..., :6, None] * columns[..., None, :]
    return sums


def solve(products: Array) -> tuple[dict[str, Array], Array]:
    """The coefficients, with their components first, and the condition number."""
    lengths = np.sqrt(np.einsum("...ii->...i", products[..., :6]))
    lengths[lengths == 0] = 1
    scaled = products[..., :6] / lengths[..., :, None] / lengths[..., None, :]
    squares, vectors = np.linalg.eigh(scaled)  # those of the columns' singular values
    kept = squares > squares[..., -1:] / SINGULAR_CONDITION**2
    inverse = np.divide(1, squares, out=np.zeros(squares.shape), where=kept)
    condition = np.where(kept[..., 0], np.sqrt(abs(squares[..., -1] * inverse[..., 0])), np.inf)
    vectors /= lengths[..., :, None]
    factors = np.einsum("...jk,...k,...ki->ij...", vectors, inverse,
                        vectors.swapaxes(-1, -2) @ products[..., 6:])
    found = {}
    for tensor, vector, whole in (("alpha", "gamma", factors[:, :3]),
                                  ("beta", "delta", -factors[:, 3:])):
        found[tensor] = (whole + whole.swapaxes(0, 1)) / 2
        found[vector] = (whole - whole.swapaxes(0, 1))[[2, 0, 1], [1, 2, 0]] / 2
    return found, condition


def regress(run: Run) -> xr.Dataset:
    """`alpha` and `beta` on (i, j, radius, latitude), and `gamma` and `delta` on (i, radius,
    latitude), where i and j are "r", "theta" and "phi".

    NAME_error is half the 95% interval, from leaving out each eighth of the records in turn. It is
    infinite where the data do not determine the fit. `condition` is the fit's condition number.
    """
    if not run.config.get("magnetic", {}).get("enabled"):
        raise RunError("the regression needs a magnetic field: set magnetic.enabled")
    names = [f"{vector}_{part}" for vector in ("b", "emf") for part in PARTS]
    means = require(run.in_window(run.means), *names)[[*names, "latitude_weight"]]
    if means.time.size < FEWEST_RECORDS:
        raise RunError(f"the window holds {means.time.size} of the {FEWEST_RECORDS} records that "
                       "the regression needs; widen it, or lower output.means_every")
    sums = batch_products(means)
    found, condition = solve(sums.sum(axis=0))
    others = [solve(np.delete(sums, batch, axis=0).sum(axis=0))[0] for batch in range(BATCHES)]
    result = xr.Dataset({"condition": (PLANE, condition, {"units": "1"})},
                        {"i": PARTS, "j": PARTS, **{name: means[name] for name in PLANE}},
                        {"begin": float(means.time[0]), "end": float(means.time[-1]),
                         "samples": means.time.size})
    for name, values in found.items():
        dims = ("i", "j")[:values.ndim - 2] + PLANE
        units = {"units": "cm s-1" if name in ("alpha", "gamma") else "cm2 s-1"}
        error = STUDENT_95 * np.sqrt(BATCHES - 1) * np.std([each[name] for each in others], axis=0)
        result[name] = dims, values, units
        result[name + "_error"] = dims, np.where(np.isfinite(condition), error, np.inf), units
    if (poor := condition[1:-1] > POOR_CONDITION).any():
        warn(f"the regression is ill-conditioned at {poor.sum()} of the {poor.size} nodes between "
             f"the walls, where `condition` exceeds {POOR_CONDITION}: the mean field varies in too "
             "few ways there to tell its coefficients apart")
    return result
