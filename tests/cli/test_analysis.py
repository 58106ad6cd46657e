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
    assert all("units" in array.attrs for array in data.variables.values())
    assert summary["left_in_residuals"] == data.left_in_residuals == "none"
    assert summary["snapshots"] == len(snapshots(run)) == 25
    middle = data.isel(set=1, radius=4)
    assert summary["kinetic_peak_degree"] == middle.kinetic_spectrum.values.argmax()
    robust = (middle.nu_eff_robust == 1) & (middle.degree >= summary["min_degree"])
    assert summary["nu_eff"] == pytest.approx(np.median(middle.nu_eff[robust]), rel=1e-12)
    every = np.median(middle.nu_eff[summary["min_degree"]:-1])
    assert summary["nu_eff_unselected"] == pytest.approx(every, rel=1e-12)
    assert summary["nu_eff_selection_bias"] == pytest.approx(summary["nu_eff"] / every - 1)
    assert "eta_eff" not in summary and "lorentz_work" not in data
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
    stiles("analyze", run, "--unprojected")  # The projection would add an error of its own.
    data = load(run).isel(radius=slice(2, -2), degree=slice(0, 6))
    for carried, terms in (("momentum", ["pressure_work", "buoyancy_work"]),
                           ("entropy", ["ambient_advection"])):
        for term in terms:
            # Second-order differences err by (kΔ)²/6: 2% for degree 3 and 4 on this grid.
            assert abs(data[carried + "_truncation"]).sum() < 0.03 * abs(data[term]).sum()


def test_the_pressure_does_no_false_work_unless_the_flow_is_left_unprojected(stiles):
    run = stiles.run("out", set={**CASE, "grid.radius": 33, "output.snapshot_every": "12h"})
    plain, spectrum = stiles.json("analyze", run, "--unprojected"), load(run).kinetic_spectrum
    sound = stiles.json("analyze", run)
    assert "--unprojected" in " ".join(plain["warnings"]) and load(run).made_solenoidal == 1
    assert "pressure" not in " ".join(sound["warnings"])
    assert abs(sound["pressure_work_share"]) < 0.1 * abs(plain["pressure_work_share"])
    assert (load(run).kinetic_spectrum == spectrum).all()


def test_the_bands_add_up_to_the_sets(analysed):
    data = load(analysed[0])
    for whole, parts in (("kinetic_spectrum", ["poloidal_kinetic", "toroidal_kinetic"]),
                         ("entropy_spectrum", ["entropy"])):
        bands = sum(data[part + "_band_spectrum"] for part in parts)
        np.testing.assert_allclose([bands[0], bands[1:].sum("band")], data[whole], rtol=1e-12)
    # Degree 2 has the orders 0, 1 and 2, which are in the bands 0, 2 and 4.
    assert (data.entropy_band_spectrum[:, 4, 2] > 0).values.tolist() == [1, 0, 1, 0, 1]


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
    (["--transfers", "--radius", 0.2], "the shell's top, from 0.7 to 1")])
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
    inside = load(run).isel(set=1, radius=slice(1, -1), degree=slice(2, -1))
    robust = inside.nu_eff.values[inside.nu_eff_robust == 1]
    assert quality["viscosity"]["points"] == robust.size
    assert quality["viscosity"]["selection_bias"] == pytest.approx(
        np.median(robust) / np.median(inside.nu_eff) - 1)
    twin = stiles.run("twin", config=run / "twin.yaml")
    assert "solver: spectral" in (twin / "config.yaml").read_text()
    assert read_series(twin)["time"][-1] == 3600
    (run / "analysis.nc").unlink()
    assert "stiles analyze" in stiles("fit", run, status=2).stderr


def test_an_edited_configuration_changes_neither_analysis_nor_twin(stiles, run, analysed):
    stiles("fit", run)
    twin = (run / "twin.yaml").read_text()
    edited = yaml.safe_load((run / "config.yaml").read_text())
    edited["star"].update(rotation_rate=1e-4, radius=1e10)
    (run / "config.yaml").write_text(yaml.safe_dump(edited))
    assert stiles.json("analyze", run) == analysed[1]
    for folder in ("snapshots", "checkpoints"):
        shutil.rmtree(run / folder)
        stiles("fit", run)
        assert (run / "twin.yaml").read_text() == twin


def test_files_of_another_run_are_refused(stiles, run):
    other = stiles.run("other", set={**CASE, "forcing.entropy_drop": 3000,
                                     "output.snapshot_every": "1d"})
    shutil.copy(run / "analysis.nc", other)
    assert re.search("stale.*entropy_drop", stiles("fit", other, status=2).stderr)
    (row,) = stiles.json("compare", other, "--no-figures")["runs"]
    assert row["nu_eff"] is None and "stale" in " ".join(row["notes"])
    shutil.copy(snapshots(other)[1], run / "snapshots")
    assert re.search("another run.*entropy_drop", stiles("analyze", run, status=2).stderr)


def test_an_outdated_analysis_or_twin_is_noticed(stiles, run):
    def notes():
        return stiles("compare", run, "--window", "10d:", "--no-figures").stdout

    assert "stale" not in stiles("fit", run).stderr + stiles("analyze", run).stderr + notes()
    stiles.run("coarse", set={**CASE, "time.end": "13d"})
    for text in (stiles("fit", run).stderr, notes()):
        assert "may be stale: the snapshots now go on to 13 d" in text
    for text in (stiles("analyze", run).stderr, notes()):
        assert "twin.yaml is stale" in text
    assert "stale" not in stiles("fit", run).stderr + notes()


@pytest.mark.parametrize("scatter", [0.02, 0.6])
def test_fit_says_when_it_explains_little(stiles, run, scatter):
    with h5py.File(run / "analysis.nc", "r+") as file:
        for name in ("nu_eff", "kappa_eff"):
            file[name][:] = 1e12 * np.random.default_rng(1).lognormal(0, scatter, file[name].shape)
            file[name + "_robust"][:] = 1
    result = stiles("fit", run, "--json")
    weak = scatter > 0.1
    assert ("warnings" in json.loads(result.stdout)) == weak
    assert ("is weak" in result.stderr) == ("is weak" in (run / "twin.yaml").read_text()) == weak
    assert ("Next: stiles run" in result.stderr) != weak


@pytest.mark.parametrize("scatter, values", [(0.2, "all"), (30, "robust")])
def test_fit_removes_the_bias_of_selection_or_warns_of_it(stiles, run, scatter, values):
    with h5py.File(run / "analysis.nc", "r+") as file:
        truth = np.linspace(1e11, 9e11, 9)[:, None]
        noisy = truth * np.random.default_rng(1).normal(1, scatter, file["nu_eff"].shape)
        file["nu_eff"][:], file["nu_eff_robust"][:] = noisy, noisy > 6.5e11
    summary = stiles.json("fit", run)
    assert summary["viscosity"]["values"] == values
    if values == "all":
        assert summary["viscosity"]["selection_bias"] > 0.25
        assert summary["viscosity"]["mean"] == pytest.approx(noisy[1, 1:-1, 2:-1].mean())
    else:
        assert "too noisy" in " ".join(summary["warnings"])


def test_a_larger_star_has_the_same_twin_but_for_its_units(stiles, run):
    """With lengths 32 times as great and times as they were, all coefficients grow by 32²."""
    star = yaml.safe_load((run / "config.yaml").read_text())["star"]
    large = stiles.run("large", set={
        **CASE, "star.radius": "32 Rsun", "star.mass": f"{32**3} Msun",
        "star.heat_capacity": star["heat_capacity"] * 32**2, "forcing.entropy_drop": 2000 * 32**2,
        "initial.amplitude": CASE["initial.amplitude"] * 32**2})
    stiles("analyze", large)
    for folder in (run, large):
        stiles("fit", folder)
    for name in ("viscosity", "diffusivity"):
        small, big = (yaml.safe_load((folder / "twin.yaml").read_text())["dissipation"][name]
                      for folder in (run, large))
        for end in ("large_scales", "small_scales"):
            assert big[end]["value"] == pytest.approx(32**2 * small[end]["value"], rel=1e-3)


def test_a_stable_layer_is_left_out_of_the_headlines_and_the_fit(stiles):
    run = stiles.run("layer", set={
        **CASE, "grid.radius": 17, "star.aspect_ratio": 0.6, "forcing.stable_layer.top": 0.75,
        "forcing.stable_layer.width": 0.08, "forcing.stable_layer.buoyancy_frequency": 3e-5,
        "numerics.conserve_angular_momentum": True, "numerics.mpdata.impose_walls": True})
    summary = stiles.json("analyze", run)
    data = load(run)
    assert data.left_in_residuals == "checkerboard_support angular_momentum_keeper wall_mixing"
    assert all(name in " ".join(summary["warnings"]) for name in data.left_in_residuals.split())
    middle = data.isel(set=1, radius=11)  # r/R = 0.875
    assert data.mid_depth_radius == middle.radius
    assert summary["nu_eff_unselected"] == np.median(middle.nu_eff[summary["min_degree"]:-1])
    used = data.nu_eff_robust[1, 6:-1, summary["min_degree"]:]
    assert stiles.json("fit", run, "--set", "time.end=1h")["viscosity"]["points"] == used.sum()
    twin = stiles.run("twin", "--from", run, config=run / "twin.yaml")
    layers = [yaml.safe_load((folder / "config.yaml").read_text())["forcing"]["stable_layer"]
              for folder in (run, twin)]
    assert layers[0] == layers[1]


def test_the_twin_of_a_stellar_table_needs_no_table(stiles):
    table = stiles.folder / "table.txt"
    r = np.linspace(0.6, 1, 40) * 7e10
    temperature = 6.673e-8 * 2e33 / 3.4e8 * (1 / r - 1 / 8e10)
    density = 0.2 * (temperature / temperature[0])**1.5
    np.savetxt(table, np.transpose([r, density, 1.36e8 * density * temperature, temperature]),
               header="r rho P T")
    run = stiles.run("table", set={**CASE, "star.table.path": table, "star.table.bottom": 0.7,
                                   "star.table.top": 0.98})
    table.unlink()
    stiles("analyze", run)
    stiles("fit", run, "--set", "time.end=1h", "--set", "output.snapshots_from=0")
    twin = stiles.run("twin", "--from", run, config=run / "twin.yaml")
    with h5py.File(snapshots(run)[0]) as coarse, h5py.File(snapshots(twin)[0]) as fine:
        for name in ("radius", "density", "temperature", "gravity"):
            np.testing.assert_allclose(fine[name][::2], coarse[name], rtol=1e-12)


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
