"""stiles fit --closure, the twin that it writes, and the verdict of stiles compare."""
import re
import shutil

import numpy as np
import pytest
import yaml
from conftest import Stiles, output, read_series
from package import package

# Convection that settles within 200 days on a small grid.
CONVECTION = {"star.rotation_rate": 3e-6, "forcing.entropy_drop": 6000,
              "forcing.cooling_time": "100d", "time.end": "500d", "output.series_every": "2d",
              "output.snapshots_from": "200d", "output.snapshot_every": "4d"}
TABLE = {"radii": [1], "degrees": [1], "values": [1, 2, 3, 4, 5]}
SPECTRAL = {"solver": "spectral"}


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    stiles = Stiles(tmp_path_factory.mktemp("implicit"))
    run = stiles.run("out", set=CONVECTION | {
        "grid": {"radius": 13, "latitude": 20, "longitude": 40}, "scalars.dye.amplitude": 0,
        "numerics.conserve_angular_momentum": True})
    stiles("analyze", run, "--window", "200d:")
    return run


@pytest.fixture
def run(stiles, analysed):
    return shutil.copytree(analysed, stiles.folder / "implicit")


def closure_of(config, law):
    return config["dissipation"][law]["closure"]


def evaluated(table, part, fraction, degree):
    """On (band, radius, degree)."""
    radii, degrees = (np.array(table[name], float) for name in ("radii", "degrees"))
    values = np.array(table[part], float).reshape(5, radii.size, degrees.size)
    values = np.apply_along_axis(lambda row: np.interp(degree, degrees, row), 2, values)
    return np.apply_along_axis(lambda column: np.interp(fraction, radii, column), 1, values)


@pytest.mark.parametrize("keys, cause", [
    ({"dissipation.viscosity.closure": TABLE}, "a key of the spectral solver"),
    (SPECTRAL | {"dissipation.viscosity.closure": TABLE | {"values": [1]}}, "needs 5 items"),
    (SPECTRAL | {"dissipation.viscosity.closure": TABLE | {"toroidal": [1]}}, "needs 5 items"),
    (SPECTRAL | {"dissipation.diffusivity.closure": TABLE | {"values": [1, 1, -1, 1, 1]}},
     "at least 0"),
    (SPECTRAL | {"dissipation.viscosity.closure.values": [1]}, "needs degrees"),
    (SPECTRAL | {"dissipation.viscosity.closure": TABLE, "dissipation.viscous_heating": True},
     "without a closure"),
    (SPECTRAL | {"time.sharp_courant": True, "time.step": "1h"}, "time.step: auto"),
])
def test_what_cannot_work_is_refused_by_name(stiles, keys, cause):
    assert cause in stiles("check", "tiny.yaml", set=keys, status=2).stderr


def test_the_loop_closes(stiles):
    shape = np.einsum("b,r,l->brl", [3, 1, 1.5, 2, 1.2], [1, 2], [1, 3]).ravel()
    nodes = {"radii": [0.7, 1], "degrees": [1, 15]}
    run = stiles.run("out", set=CONVECTION | SPECTRAL | {
        "grid": {"radius": 32, "latitude": 24, "longitude": 48, "stretch": 0.3},
        "output.snapshot_every": "2d", "dissipation": {
            "viscosity": {"value": 3e12, "closure": nodes | {
                "values": (40 * shape).tolist(), "toroidal": (20 * shape).tolist(), "zonal": 2}},
            "diffusivity": {"value": 3e12, "closure": nodes | {"values": (30 * shape).tolist()}}}})
    stiles("analyze", run, "--window", "200d:")
    assert "factors" not in stiles.json("fit", run, "--closure")
    opened = package.open(run)
    data = opened.analysis
    place = data.radius.values / opened.star_radius, data.degree.values
    for law, part, name in (("viscosity", "values", "poloidal_kinetic"),
                            ("viscosity", "toroidal", "toroidal_kinetic"),
                            ("diffusivity", "values", "entropy")):
        known, found = (evaluated(closure_of(config, law), part, *place)[..., 2:-1]
                        for config in (opened.config, opened.twin))
        # Each band counts alike, and within it each cell by the loss that it has.
        loss = -known * data[name + "_band_unit_closure"].values[..., 2:-1]
        misfit = (loss * abs(found / known - 1)).sum((1, 2)) / loss.sum((1, 2))
        assert (misfit < 0.1).all(), (name, misfit)


def test_the_twin_of_an_implicit_run_matches_it_and_resumes_bitwise(stiles, run):
    fitted = stiles.json("fit", run, "--closure")
    assert fitted["dye_diffusivity"]["values"] == "the entropy's"
    later = {"time.end": "300d", "output.snapshots_from": "100d", "output.snapshot_every": "20d"}
    stiles.run("later", "--from", run, config=run / "config.yaml", set=later)
    stiles.run("twin", "--from", run, config=run / "twin.yaml", set=later)
    words = "compare", "later", "twin", "--window", "100d:", "--no-figures"
    verdict, = stiles.json(*words)["verdicts"]
    for name in "convective_luminosity", "convective_kinetic_energy":
        assert abs(verdict[name]["value"] - 1) < 0.15 + verdict[name]["error"]
    assert re.search(r"\nMatches +(yes|no)\n$", stiles(*words).stdout)

    short = {"time.end": "10d"}
    start = "--from", run
    whole = stiles.run("out", *start, config=run / "twin.yaml", set=short)
    whole = whole.rename(stiles.folder / "whole")
    for _ in range(4):
        stiles("run", run / "twin.yaml", *start, "--out", "out", "--walltime", "1e-9", set=short,
               status=75)
    assert output(stiles.run("out", config="out")) == output(whole)


def test_too_few_snapshots_give_a_named_fallback_and_no_negative_value(stiles, run):
    stiles("analyze", run, "--window", "490d:")
    fitted = stiles.json("fit", run, "--closure", "--trials", 0)
    assert fitted["toroidal_kinetic"]["fallbacks"] > 0
    assert any("too few snapshots" in line and "fallback" in line for line in fitted["warnings"])
    twin = yaml.safe_load((run / "twin.yaml").read_text())
    for law, part in ("viscosity", "values"), ("viscosity", "toroidal"), ("diffusivity", "values"):
        values = np.array(closure_of(twin, law)[part], float)
        assert values.min() >= 0 and 0 < values.max() < np.inf


def test_a_closure_takes_no_other_kind_of_fit_and_its_trials_need_snapshots(stiles, run):
    for words in ["--closure", "--table"], ["--closure", "--order", 3], ["--trials", 1]:
        assert "--closure" in stiles("fit", run, *words, status=2).stderr
    shutil.rmtree(run / "snapshots")
    assert "--trials 0" in stiles("fit", run, "--closure", status=2).stderr
    assert not (run / "twin.yaml").exists()


def test_the_verdict_holds_ratios_and_the_misfit_of_the_rotation(stiles, run):
    shutil.copytree(run, stiles.folder / "copy")
    same, = stiles.json("compare", run, "copy", "--no-figures")["verdicts"]
    assert same["matches"] == "yes" and same["rotation_misfit"]["value"] < 1e-12

    other = stiles.run("other", "--from", run, config=run / "config.yaml", set={
        "forcing.entropy_drop": 12000, "output.means_every": "4d"})
    verdict, = stiles.json("compare", run, other, "--window", "300d:", "--no-figures")["verdicts"]
    assert verdict["matches"] == "no" and not verdict["convective_luminosity"]["within"]
    rows = [series["convective_luminosity"][series["time"] >= 300 * 86400]
            for series in map(read_series, (run, other))]
    assert verdict["convective_luminosity"]["value"] == pytest.approx(
        rows[1].mean() / rows[0].mean(), rel=0.01)
    assert verdict["luminosity_deviation"]["value"] == pytest.approx(
        rows[1].std() / rows[1].mean() * rows[0].mean() / rows[0].std(), rel=0.02)
    first, second = (package.open(one, "300d:").mean_state.u_phi.sel(latitude=slice(-75, 75))
                     for one in (run, other))
    # The weight r² cos(latitude) over the square of the lever arm. The walls' cells are half.
    weight = np.outer(np.r_[0.5, np.ones(11), 0.5], 1 / np.cos(np.radians(first.latitude)))
    misfit = np.sqrt((weight * (second - first)**2).sum() / (weight * first**2).sum())
    assert verdict["rotation_misfit"]["value"] == pytest.approx(float(misfit), rel=0.03)
