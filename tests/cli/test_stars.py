"""star.table and the stable layer, through the commands. tests/stars holds the text formats."""
import gzip
import re

import h5py
import numpy as np
import pytest
import yaml
from conftest import output, read_series, snapshots

G, MASS, RADIUS, HEAT_CAPACITY = 6.673e-8, 1.99e33, 6.9599e10, 3.4e8
PROFILES = ["density", "temperature", "gravity", "ambient_entropy", "ambient_entropy_gradient"]


def polytrope(points=60):
    """E1's, from equations 18 to 20 of Jones et al. 2011, with a stable N² below 0.8 R."""
    r = np.linspace(0.7, 1, points) * RADIUS
    top = 1.7 / (0.7 * np.e + 1)
    c1 = 1.7 * (1 - top) / 0.3**2
    xi = (2 * top - 1.7) / 0.3 + c1 * 0.3 * RADIUS / r
    density = 0.2 * (xi / xi[0])**1.5
    temperature = G * MASS / (HEAT_CAPACITY * c1 * 0.3 * RADIUS) * xi
    return {"r": r, "rho": density, "T": temperature,
            "P": 0.4 * HEAT_CAPACITY * density * temperature, "M_r": np.full(points, MASS),
            "nabla_ad": np.full(points, 0.4), "N2": np.maximum(1e-5 * (0.8 - r / RADIUS), -1e-12)}


def write_table(path, columns, names):
    np.savetxt(path, np.transpose([columns[name] for name in names]), header=" ".join(names))


def write_gsm(path, columns):
    with h5py.File(path, "w") as file:
        file.update(columns)
        file.attrs.update(n=len(columns["r"]), M_star=MASS, R_star=RADIUS, version=110)


@pytest.fixture
def layered(stiles):
    """star.yaml, in a folder beside its model, inherits keys that the table overrules."""
    (stiles.folder / "in").mkdir()
    write_gsm(stiles.folder / "in" / "model", polytrope())
    (stiles.folder / "in" / "star.yaml").write_text(
        "extends: E1\nstar: {table: {path: model, bottom: 0.7, top: 0.98}}\n"
        "grid: {radius: 17, latitude: 12, longitude: 16}\ntime: {end: 2 d, step: 1 h}\n"
        "output: {snapshots_from: 0, snapshot_every: 1 d}\n")
    return "in/star.yaml"


def number_after(words, text):
    return float(re.search(re.escape(words) + r":? ([-+.\de]*\d)", text)[1])


@pytest.mark.parametrize("solver", ["mpdata", "spectral"])
def test_a_polytrope_as_a_table_grows_like_the_built_in_one(stiles, solver):
    write_table(stiles.folder / "table.txt", polytrope(), ["r", "rho", "P", "T"])
    keys = {"solver": solver, "initial.amplitude": 1e-6, "time.end": "40 d", "time.step": "4 h",
            "star.rotation_rate": 1e-6, "forcing.entropy_drop": 2e4}
    table = {"star.table.path": "table.txt", "star.table.bottom": 0.7, "star.table.top": 1}
    runs = stiles.run("built_in", set=keys), stiles.run("table", set={**keys, **table})
    growth = [np.diff(np.log(read_series(run)["kinetic_energy"][[20, 40]]))[0] for run in runs]
    assert growth[0] > 1 and growth[1] == pytest.approx(growth[0], rel=1e-3)
    with h5py.File(snapshots(runs[0])[0]) as exact, h5py.File(snapshots(runs[1])[0]) as found:
        for name in PROFILES:
            np.testing.assert_allclose(found[name], exact[name], rtol=1e-4, err_msg=name)


def test_a_table_in_fractions_gets_its_radius_from_hydrostatic_balance(stiles):
    # The Lane–Emden sphere of index 1, for which P = 2 G R² ρ²/π.
    x = np.linspace(0.999, 0, 800)
    density = 5 * np.sinc(x)
    write_table(stiles.folder / "table.txt", {
        "r/R": x, "rho": density, "P": 2 * G * 7e9**2 * density**2 / np.pi, "T": 1e4 * density,
        "Gamma_1": np.full(800, 2)}, ["r/R", "rho", "P", "T", "Gamma_1"])
    keys = {"star.table.path": "table.txt"}
    assert "give star.table.bottom" in stiles("check", "E1", set=keys, status=2).stderr
    star = yaml.safe_load(stiles("check", "E1", set={**keys, "star.table.bottom": 0.5}).stdout)
    assert star["star"]["radius"] == pytest.approx(0.96 * 7e9, rel=1e-4)


def test_check_says_what_it_took(stiles, layered):
    text = stiles("check", layered).stdout
    assert number_after("Base of the convection zone", text) == pytest.approx(0.8, abs=0.005)
    assert number_after("N up to", text) == pytest.approx(1e-3, rel=1e-3)
    assert number_after("At the bottom: density", text) == 0.2
    assert number_after("thick, or", text) == pytest.approx(0.1 / (0.28 / 16), abs=0.2)
    assert "too few cells" not in text
    assert "too few cells" in stiles("check", layered, set={"grid.radius": 7}).stderr
    model = stiles.folder / "in" / "model"
    model.write_bytes(gzip.compress(model.read_bytes()))
    assert stiles("check", layered).stdout == text


def test_check_gives_the_benchmarks_their_published_numbers(stiles):
    # Jones et al. 2011, and Christensen et al. 2001, whose Ra of 100 is this one times E/Pr.
    for name, rayleigh, ekman in [("onset", 61621.682, 2e-3), ("christensen0", 1e5, 1e-3)]:
        text = stiles("check", name).stdout
        assert number_after("Rayleigh number", text) == pytest.approx(rayleigh, rel=1e-5)
        assert number_after("Ekman number", text) == pytest.approx(ekman, rel=1e-5)
        assert number_after("Prandtl number", text) == 1
    text = stiles("check", "E1").stdout
    free_fall = np.sqrt(G * MASS / (0.85 * RADIUS)**2 * 2e3 / HEAT_CAPACITY / (0.3 * RADIUS))
    assert number_after("Rossby number", text) == pytest.approx(free_fall / 1.2976e-5, rel=1e-5)
    assert "Ekman" not in text
    assert "Rossby" not in stiles("check", "E1", set={"star.rotation_rate": 0}).stdout


def test_a_run_resumes_without_its_table_and_refuses_a_changed_one(stiles, layered):
    unbroken = stiles.run("unbroken", config=layered)
    run = stiles.run("out", config=layered, set={"time.end": "1 d"})
    model = stiles.folder / "in" / "model"
    write_gsm(model, polytrope(61))
    for config in [layered, run]:
        assert "star.table" in stiles("run", config, "--out", run, set={"time.end": "2 d"},
                                      status=2).stderr
    model.unlink()
    stiles("run", run, "--walltime", "1e-9", set={"time.end": "2 d"}, status=75)
    stiles.run("out", config=layered)
    assert output(run)[0] == output(unbroken)[0]
    assert "no file" in stiles("run", layered, "--out", "new", status=2).stderr


def test_a_resolved_configuration_takes_another_shell_afresh(stiles, layered):
    (stiles.folder / "resolved.yaml").write_text(stiles("check", layered).stdout)
    other = {"star.table.top": 0.9, "star.table.bottom": "auto"}
    assert stiles("check", "resolved.yaml", set=other).stdout == stiles(
        "check", layered, set=other).stdout


@pytest.mark.parametrize("keys, cause", [
    ({"star.table.top": 0.9}, "needs star.table.path"),
    ({"forcing.entropy_drop": "table"}, "needs a star.table"),
    ({"forcing.stable_layer.top": 0.8}, "needs forcing.stable_layer.buoyancy_frequency"),
    ({"forcing.stable_layer.buoyancy_frequency": 1e-3}, "needs forcing.stable_layer.top"),
    ({"forcing.stable_layer.top": 0.6, "forcing.stable_layer.buoyancy_frequency": 1e-3},
     "above the bottom")])
def test_a_key_that_would_do_nothing_is_refused(stiles, keys, cause):
    assert cause in stiles("check", "E1", set=keys, status=2).stderr
