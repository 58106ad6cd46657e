"""stiles analyze, fit and compare, on tiny runs."""
import json
import re
import shutil

import h5py
import numpy as np
import pytest
import xarray
import yaml

from conftest import DAY, Stiles, contents, read_series, snapshots

# Smooth, so that the first steps are resolved; strong, so that advection matters.
CASE = {"name": "a<b>&$x$", "time.end": "12d", "time.step": "2h", "initial.amplitude": 300,
        "output.snapshot_every": "2h", "output.snapshots_from": "10d", "output.series_every": "6h",
        "output.tendencies": "true"}
TERMS = ["kinetic_spectrum", "entropy_spectrum", "pressure_work", "buoyancy_work",
         "coriolis_transfer", "momentum_advection", "ambient_advection", "cooling",
         "entropy_advection", "nu_eff", "kappa_eff", "prandtl_eff"]


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    stiles = Stiles(tmp_path_factory.mktemp("analysed"))
    run = stiles.run("coarse", set=CASE)
    return run, stiles.json("analyze", run, "--transfers", "--band", 3)


@pytest.fixture
def run(stiles, analysed):
    return shutil.copytree(analysed[0], stiles.folder / "coarse")


def load(run):
    return xarray.load_dataset(run / "analysis.nc")


def test_the_file_and_the_summary_agree(analysed):
    run, summary = analysed
    data = load(run)
    for name in TERMS:
        assert data[name].dims == data[name + "_error"].dims == ("set", "radius", "degree")
    assert summary["snapshots"] == len(snapshots(run)) == 25
    middle = data.isel(set=1, radius=4)
    assert summary["kinetic_peak_degree"] == middle.kinetic_spectrum.values.argmax()
    robust = (middle.nu_eff_robust == 1) & (middle.degree >= summary["min_degree"])
    assert summary["nu_eff"] == pytest.approx(np.median(middle.nu_eff[robust]), rel=1e-12)
    np.testing.assert_allclose(data.momentum_transfer.sum(["advecting", "advected"]),
                               data.momentum_advection[:, 4], rtol=0,
                               atol=1e-10 * abs(data.momentum_advection).max().item())


def test_the_discrete_budget_closes(analysed):
    data = load(analysed[0])
    for energy, carried, sources in (
            ("kinetic", "momentum", ["pressure_work", "buoyancy_work", "coriolis_transfer"]),
            ("entropy", "entropy", ["ambient_advection", "cooling"])):
        change = (sum(data[name] for name in sources) + data[carried + "_advection"]
                  - data[carried + "_dissipation"] - data[carried + "_truncation"])
        trend = data[energy + "_trend"]
        # Every step is recorded. The trapezoids lag half a step, which is 2% of the window.
        assert abs(change - trend).sum() < 0.04 * abs(trend).sum()
        assert data[carried + "_dissipation"][1].sum() > 0


def test_a_smooth_flow_leaves_little_to_truncation(stiles):
    """Truncation is the remainder, so a wrong term would land in it."""
    run = stiles.run("smooth", set={
        **CASE, "grid.radius": 25, "grid.latitude": 32, "grid.longitude": 64, "time.end": "2d",
        "initial.kind": "harmonics", "initial.degrees": "[2, 3]", "initial.orders": "[2, 1]",
        "output.snapshots_from": "1d", "output.snapshot_every": "6h"})
    stiles("analyze", run)
    data = load(run).isel(radius=slice(2, -2), degree=slice(0, 6))
    for carried, terms in (("momentum", ["pressure_work", "buoyancy_work"]),
                           ("entropy", ["ambient_advection"])):
        for term in terms:
            # Second-order differences err by (kΔ)²/6: 2% for degree 3 and 4 on this grid.
            assert abs(data[carried + "_truncation"]).sum() < 0.03 * abs(data[term]).sum()


def test_ranks_share_the_work(stiles, run):
    alone = load(run)
    stiles("analyze", run, "--transfers", "--band", 3, ranks=3)
    for name in ["kinetic_residual", "entropy_residual_error", "nu_eff_robust", "entropy_transfer"]:
        np.testing.assert_allclose(load(run)[name], alone[name], rtol=0,
                                   atol=1e-11 * abs(alone[name]).max().item())


def test_dealias_keeps_two_thirds(stiles, run):
    whole = load(run).kinetic_spectrum
    assert stiles.json("analyze", run, "--dealias")["max_degree"] == 4
    np.testing.assert_allclose(load(run).kinetic_spectrum, whole[..., :5], rtol=1e-9, atol=1e-20)


@pytest.mark.parametrize("words, message", [
    (["--window", "11.9d:"], "too few snapshots.*Widen --window"),
    (["--min-degree", 7], "below the top degree"),
    (["--band", 2], "need --transfers"),
    (["--transfers", "--radius", 0.2], "from 0.7 to 1")])
def test_bad_requests_change_nothing(stiles, run, words, message):
    before = contents(run)
    assert re.search(message, stiles("analyze", run, *words, status=2).stderr)
    assert contents(run) == before


@pytest.mark.parametrize("value, message", [(None, "damaged"), (np.nan, "not finite"),
                                            (1.0, "checksum")])
def test_a_damaged_snapshot_is_named(stiles, run, value, message):
    victim = snapshots(run)[3]
    if value is None:
        victim.write_bytes(victim.read_bytes()[:20000])
    else:
        with h5py.File(victim, "r+") as file:
            file["u_phi"][0, 8, 3, 3] = value
    error = stiles("analyze", run, status=2).stderr
    assert victim.name in error and message in error and "Move it" in error
    stiles("analyze", run, *(["--skip-checksums"] if value == 1 else ["--window", "11d:"]))


def test_fit_writes_a_runnable_twin(stiles, run):
    quality = stiles.json("fit", run, "--set", "time.end=1h")
    assert quality["viscosity"]["points"] >= 6
    twin = stiles.run("twin", config=run / "twin.yaml")
    assert "solver: spectral" in (twin / "config.yaml").read_text()
    assert read_series(twin)["time"][-1] == 3600
    (run / "analysis.nc").unlink()
    assert "stiles analyze" in stiles("fit", run, status=2).stderr


def test_a_spectral_run_gives_its_coefficients_back(stiles):
    run = stiles.run("spectral", set={
        "solver": "spectral", "grid.radius": 25, "grid.latitude": 16, "grid.longitude": 32,
        "grid.stretch": 0.5, "dissipation.viscosity.value": 2e13, "initial.amplitude": 300,
        "dissipation.diffusivity.value": 1e13, "time.end": "14d", "time.step": "2h",
        "output.snapshots_from": "10d", "output.snapshot_every": "8h"})
    summary = stiles.json("analyze", run)
    assert summary["max_degree"] == 10
    # The radial differences and the trapezoids in time differ from the solver's by less.
    assert summary["nu_eff"] == pytest.approx(2e13, rel=0.02)
    assert summary["kappa_eff"] == pytest.approx(1e13, rel=0.02)
    stiles("fit", run, "--order", 2)
    fitted = yaml.safe_load((run / "twin.yaml").read_text())["dissipation"]
    radius, degree = np.meshgrid(np.linspace(0.75, 0.95, 5), np.arange(4, 10))
    for name, truth in (("viscosity", 2e13), ("diffusivity", 1e13)):
        law = {key: np.array(fitted[name][key], float)
               for key in ("value", "intercept", "slope", "polynomial")}
        found = (law["value"] * (law["intercept"] + law["slope"] * degree)
                 * np.polynomial.polynomial.polyval(radius, law["polynomial"]))
        np.testing.assert_allclose(found, truth, rtol=0.03)


def test_compare_finds_a_doubling_without_its_analysis(stiles, run, analysed):
    fine = stiles.run("fine", set={**CASE, "grid.radius": 17, "grid.latitude": 24,
                                   "time.step": "1h",
                                   "grid.longitude": 32, "output.snapshot_every": "1d"})
    result = stiles.json("compare", run, fine, "--out", "both")
    one, two = result["runs"]
    assert [one["name"], two["name"]] == ["coarse", "fine"]
    assert one["nu_eff"] == analysed[1]["nu_eff"] and two["nu_eff"] is None
    assert one["rossby"] == pytest.approx(stiles.json("info", run)["rossby"], rel=1e-12)
    assert one["window_begin"] == 6 * DAY and one["convective_kinetic_energy_drift"] > 0
    (doubling,) = result["doublings"]
    assert doubling["rossby"]["ratio"] == pytest.approx(one["rossby"] / two["rossby"])
    assert json.loads((stiles.folder / "both/comparison.json").read_text()) == result
    assert "still drifts" in (stiles.folder / "both/report.html").read_text()
    assert "coarse / fine" in stiles("compare", run, fine, "--no-figures").stdout
    assert "another --out" in stiles("compare", run, fine, "--out", run, status=2).stderr
