"""stiles analyze, fit, info and compare, on tiny runs with a magnetic field."""
import shutil

import netCDF4
import numpy as np
import pytest
import xarray
import yaml

from conftest import DAY, Stiles, read_series
from package import package

# The field is about as energetic as the flow, so that induction and the Lorentz force both count.
FIELD = {"magnetic.enabled": "true", "magnetic.seed.amplitude": "10 kG", "initial.amplitude": 300,
         "time.end": "12d", "time.step": "2h", "output.snapshots_from": "10d",
         "output.snapshot_every": "2h", "output.series_every": "2h"}
LOOP = {**FIELD, "solver": "spectral", "grid.radius": 33, "grid.latitude": 16,
        "grid.longitude": 32, "grid.stretch": 0.5, "dissipation.viscosity.value": 2e13,
        "dissipation.diffusivity.value": 1e13, "dissipation.resistivity.value": 2e12,
        "output.snapshot_every": "4h", "initial.amplitude": 3000,
        "magnetic.seed.amplitude": "20 kG"}


@pytest.fixture(scope="module")
def magnetic_run(tmp_path_factory):
    return Stiles(tmp_path_factory.mktemp("magnetic")).run(
        "run", set={**FIELD, "output.tendencies": "true", "output.means_every": "2h"})


@pytest.fixture
def run(stiles, magnetic_run):
    return shutil.copytree(magnetic_run, stiles.folder / "run")


def test_a_spectral_run_gives_its_resistivity_back(stiles):
    run = stiles.run("loop", set=LOOP)
    summary = stiles.json("analyze", run)
    inside = xarray.load_dataset(run / "analysis.nc").isel(set=1, radius=slice(4, -4),
                                                           degree=slice(2, -1))
    assert abs(inside.induction).sum() > 0.5 * abs(inside.magnetic_residual).sum()
    assert abs(inside.lorentz_work).sum() > 0.5 * abs(inside.kinetic_residual).sum()
    for name, truth in (("eta_eff", 2e12), ("nu_eff", 2e13), ("magnetic_prandtl_eff", 10)):
        assert summary[name] == pytest.approx(truth, rel=0.02)
        # A ratio means nothing where its unit term passes through zero.
        assert np.quantile(abs(inside[name] / truth - 1), 0.9) < 0.05
    assert stiles.json("fit", run)["resistivity"]["mean"] == pytest.approx(2e12, rel=0.05)
    law = yaml.safe_load((run / "twin.yaml").read_text())["dissipation"]["resistivity"]
    assert law["large_scales"]["value"] == pytest.approx(2e12, rel=0.05)


def test_the_magnetic_budget_of_an_mpdata_run(stiles, run):
    summary = stiles.json("analyze", run, "--window", "10d:", ranks=2)
    data = xarray.load_dataset(run / "analysis.nc")
    assert "kinetic_tendency" in data and "magnetic_tendency" not in data
    np.testing.assert_allclose(data.magnetic_residual, data.induction - data.magnetic_trend,
                               rtol=0, atol=1e-12 * abs(data.induction).max().item())
    assert summary["magnetic_peak_degree"] == data.magnetic_spectrum[1, 4].values.argmax()
    energy = (data.magnetic_spectrum.sum(["set", "degree"]) * data.radius**2).integrate("radius")
    # The nodes' means of the faces, and the degrees above 7, lose this much on so coarse a grid.
    assert energy == pytest.approx(
        stiles.json("info", run, "--window", "10d:")["magnetic_energy"], rel=0.25)
    assert data.magnetic_residual.sum() > 0 and summary["eta_eff_unselected"] > 0

    fitted = stiles.json("fit", run, "--set", "time.end=1h")["resistivity"]
    twin = stiles.run("twin", "--from", run, config=run / "twin.yaml")
    config = yaml.safe_load((twin / "config.yaml").read_text())
    assert config["dissipation"]["resistivity"]["value"] == fitted["mean"]
    assert read_series(twin)["magnetic_energy"][-1] > 0


def put_dipole(run, formula):
    series = read_series(run)
    series["axial_dipole"] = formula(series["time"] / DAY)
    np.savetxt(run / "series.csv", series, "%.17g", ",", header=",".join(series.dtype.names),
               comments="")


def test_a_cycle_is_sought_in_the_means_and_then_in_the_dipole(stiles, run, tiny_run):
    info = stiles.json("info", run)
    assert info["cycle_period"] is None and "b_phi" in info["cycle_source"]

    put_dipole(run, lambda day: np.cos(2 * np.pi * day / 2))
    info = stiles.json("info", run)
    assert (info["reversals"], info["window_begin"]) == (6, 6 * DAY)
    assert info["cycle_period"] == pytest.approx(2 * DAY, rel=0.01)
    assert "axial_dipole" in info["cycle_source"]

    (means,) = run.glob("means/*.nc")
    with netCDF4.Dataset(means, "r+") as file:
        day, radius, latitude = np.meshgrid(file["time"][:] / DAY, file["radius"][:],
                                            np.radians(file["latitude"][:]), indexing="ij")
        wave = np.cos(2 * np.pi * day / 1.5 - 3 * abs(latitude))
        file["b_phi"][:] = np.sin(latitude) * np.where(radius > 0.85 * radius.max(), wave, 10)
    info = stiles.json("info", run)
    assert info["cycle_period"] == pytest.approx(1.5 * DAY, rel=0.01)
    assert "b_phi at r/R = 0.9" in info["cycle_source"]
    one, two = stiles.json("compare", run, tiny_run, "--no-figures")["runs"]
    for name in ("cycle_period", "reversals", "magnetic_energy"):
        assert one[name] == info[name] and two[name] is None
    assert "Period of the cycle" in stiles("compare", run, tiny_run, "--no-figures").stdout
    assert "agnetic" not in stiles("compare", tiny_run, "--no-figures").stdout


def test_cycles_are_found_and_placed_wherever_they_live(stiles, run):
    """One is deep and polar, the other high at middle latitudes, and a steady field is beside."""
    with netCDF4.Dataset(*run.glob("means/*.nc"), "r+") as file:
        day, x, latitude = np.meshgrid(file["time"][:] / DAY, np.linspace(0.7, 1, 9),
                                       file["latitude"][:], indexing="ij")
        deep = np.sign(latitude) * (abs(latitude) > 80) * np.exp(-((x - 0.775) / 0.04)**2)
        high = (abs(abs(latitude) - 52) < 20) * np.exp(-((x - 0.925) / 0.03)**2
                                                       - ((abs(latitude) - 52) / 20)**2)
        file["b_phi"][:] = (9 * deep * np.cos(2 * np.pi * day / 3) + np.sin(np.radians(latitude))
                            + high * 2 * np.cos(2 * np.pi * day / 0.8 + latitude**2 / 2000))
    info = stiles.json("info", run, "--window", ":")
    for found, (days, radius, latitude, parity) in zip(
            info["cycles"], [(3, 0.775, 82.5, -1), (0.8, 0.925, 52.5, 1)], strict=True):
        assert found["period"] == pytest.approx(days * DAY, rel=0.02) and found["scatter"] < 0.05
        assert [found["radius"], found["latitude"]] == pytest.approx([radius, latitude])
        assert found["parity"] == pytest.approx(parity, abs=0.05)
    opened = package.open(run)
    opened.cycles = info["cycles"]
    assert "0.775: period" in package.figures.cycles(opened).axes[0].get_title()


@pytest.mark.parametrize("size, reverses", [(1, True), (1e-12, False)])
def test_a_dipole_of_noise_has_no_cycle_and_round_off_has_no_reversals(stiles, run, size, reverses):
    shutil.rmtree(run / "means")
    put_dipole(run, lambda day: size * np.convolve(
        np.random.default_rng(1).normal(size=day.size + 29), 0.8 ** np.arange(30), "valid"))
    info = stiles.json("info", run)
    assert info["cycle_period"] is None and "axial_dipole" in info["cycle_source"]
    assert (info["reversals"] > 0) == reverses
