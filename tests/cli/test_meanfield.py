"""The regression for α, γ and β, on fields whose electromotive force is known."""
import warnings

import numpy as np
import pytest
import xarray as xr
from conftest import DAY
from package import package

ALPHA = np.array([[300, 40, -70], [40, -200, 90], [-70, 90, 500]])
GAMMA = np.array([120, -60, 30])
BETA = 1e12 * np.array([[3, 0.5, -0.2], [0.5, 2, 0.4], [-0.2, 0.4, 1]])
R = 7e10


def with_synthetic_means(folder, amplitudes, noise, seed):
    """Six fields that have no divergence, each with its curl worked out by hand."""
    run = package.open(folder, ":")
    run.config["magnetic"]["enabled"] = True
    radius = np.linspace(0.7, 1, 9) * R
    sine, weight = np.polynomial.legendre.leggauss(12)
    x, c = np.meshgrid(radius / R, sine, indexing="ij")
    s, o = np.sqrt(1 - c * c), 0 * x
    fields = np.array([
        [c, -s, o, o, o, o],
        [x * (3 * c * c - 1), -3 * x * s * c, o, o, o, o],
        [x * x * c, -2 * x * x * s, o, o, o, -5 * x * s / R],
        [o, o, x * s, 2 * c / R, -2 * s / R, o],
        [o, o, s / x, 2 * c / x**2 / R, o, o],
        [o, o, x * x * s * c, x * (3 * c * c - 1) / R, -3 * x * s * c / R, o]])
    b, j = np.split(np.einsum("tn,nirl->itrl", amplitudes, fields), 2)
    emf = (np.tensordot(ALPHA, b, 1) + np.cross(GAMMA, b, axisb=0, axisc=0)
           - np.tensordot(BETA, j, 1) + noise * np.random.default_rng(seed).normal(size=b.shape))
    run.means = xr.Dataset(
        {f"{name}_{part}": (("time", "radius", "latitude"), values[n])
         for name, values in (("b", b), ("emf", emf))
         for n, part in enumerate(("r", "theta", "phi"))}
        | {"latitude_weight": ("latitude", weight)},
        {"time": np.linspace(0, 10 * DAY, len(amplitudes)), "radius": radius,
         "latitude": np.degrees(np.arcsin(sine))})
    return run


@pytest.mark.parametrize("noise", [0, 30])
def test_known_coefficients_come_back_within_their_errors(tiny_run, noise):
    amplitudes = np.random.default_rng(1).normal(size=(200, 6))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", package.RunWarning)
        fit = package.meanfield.regress(with_synthetic_means(tiny_run, amplitudes, noise, 2))
    for name, truth in (("alpha", ALPHA), ("gamma", GAMMA), ("beta", BETA), ("delta", 0 * GAMMA)):
        miss = abs(fit[name].values - truth[..., None, None])
        scale = np.abs(BETA if name in ("beta", "delta") else ALPHA).max()
        if noise == 0:  # The differences are exact for these fields.
            assert miss.max() < 1e-6 * scale
        else:
            # Some 300 to 600 independent values, of which 95% should be covered.
            assert 0.9 < (miss < fit[name + "_error"].values).mean() < 0.99
            assert np.median(fit[name + "_error"]) < 0.3 * scale


def test_a_single_wave_cannot_tell_the_coefficients_apart(tiny_run):
    phase = np.linspace(0, 30, 100)[:, None] + np.arange(6)
    with pytest.warns(package.RunWarning, match="ill-conditioned at 84 of the 84"):
        fit = package.meanfield.regress(with_synthetic_means(tiny_run, np.cos(phase), 1, 1))
    assert np.isinf(fit.alpha_error).all()


def test_what_is_lacking_is_named_by_its_key(tiny_run):
    run = package.open(tiny_run)
    with pytest.raises(package.RunError, match="magnetic.enabled"):
        package.meanfield.regress(run)
    run.config["magnetic"]["enabled"] = True
    for lacking in run, with_synthetic_means(tiny_run, np.ones((20, 6)), 0, 1):
        with pytest.raises(package.RunError, match="output.means_every"):
            package.meanfield.regress(lacking)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_parker_wave_meets_the_parker_yoshimura_rule(tiny_run, sign):
    """With a positive α and dΩ/dr, the wave runs northwards. α r sin θ dΩ/dr k is uniform."""
    run = package.open(tiny_run, ":")
    radius = np.linspace(0.7, 1, 9) * R
    sine, weight = np.polynomial.legendre.leggauss(96)
    r, theta = np.meshgrid(radius, np.arccos(sine), indexing="ij")
    shear, alpha, waves = 1e-15, 2e5, 3
    frequency = np.sqrt(alpha * shear * waves / 2)
    time = np.linspace(0, 10 * DAY, 200)
    dims = "time", "radius", "latitude"
    run.means = xr.Dataset(
        {"b_phi": (dims, 2 + np.cos(waves * theta + sign * frequency * time[:, None, None])),
         "u_phi": (dims, [shear * r * r * np.sin(theta)] * time.size),
         "latitude_weight": ("latitude", weight)},
        {"time": time, "radius": radius, "latitude": np.degrees(np.arcsin(sine))})
    found = package.dynamo_wave.parker_yoshimura(run, 2 * np.pi / frequency, alpha / np.sin(theta))
    assert found.alignment == pytest.approx(sign)
    assert found.period == pytest.approx(2 * np.pi / frequency, rel=2e-3)
    np.testing.assert_allclose(found.amplitude, 1)
    with pytest.raises(package.RunError, match="hold it twice"):
        package.dynamo_wave.parker_yoshimura(run, 6 * DAY, alpha)
