"""Scalars that the user names: their keys, and their way through the files of a run."""
import shutil

import h5py
import numpy as np
import pytest
import xarray as xr
import yaml

from conftest import checkpoints, output, read_series, snapshots

SOLVERS = [{}, {"dissipation.explicit": True},
           {"solver": "spectral", "dissipation.viscosity.value": 1e14,
            "dissipation.diffusivity.value": 1e14}]
TWO = {"scalars.helium": {"buoyancy": -1e-3, "ambient_drop": 1e-4, "amplitude": 1e-3},
       "scalars.Li7.amplitude": 1e-9}


def last(run, name):
    with h5py.File(snapshots(run)[-1]) as file:
        return file[name][0]


@pytest.mark.parametrize("solver", SOLVERS)
def test_scalars_are_in_every_file_and_resume_bitwise(stiles, solver):
    keys = solver | TWO | {"output.means_every": "2d", "time.step": "4h",
                           "output.slices": {"every": "2d", "radii": [0.9]}}
    whole = stiles.run("whole", set=keys)
    stiles.run("parts", set=keys | {"time.end": "4d"})
    parts = stiles.run("parts", set=keys)
    assert output(parts)[0] == output(whole)[0]
    assert np.array_equal(last(parts, "helium"), last(whole, "helium"))

    with xr.open_dataset(snapshots(whole)[-1], decode_times=False) as flow:
        assert flow.attrs["scalars"] == "Li7 helium"
        assert flow.ambient_helium[0] == pytest.approx(1e-4) and flow.ambient_helium[-1] == 0
        assert np.allclose(flow.helium_buoyancy, -1e-3 * flow.gravity, rtol=1e-14)
        mass = flow.density * flow.radius**2 * flow.radius_weight * flow.latitude_weight
        square = float((flow.Li7**2).weighted(mass).mean())
        circle_means = flow.helium[0].mean("longitude").values
    assert square > 0
    assert read_series(whole)["Li7_rms"][-1] / np.sqrt(square) == pytest.approx(1, rel=1e-10)
    with xr.open_dataset(next((whole / "means").glob("*.nc")), decode_times=False) as means:
        assert np.allclose(means.helium[-1], circle_means, rtol=0, atol=1e-15)
        assert means.u_r_helium.units == "cm s-1" and means.helium_helium.units == "1"
    with xr.open_dataset(next((whole / "slices").glob("*.nc")), decode_times=False) as slices:
        assert abs(slices.Li7).max() > 0 and abs(slices.equator_helium).max() > 0


@pytest.mark.parametrize("solver", SOLVERS[::2])
def test_a_scalar_starts_from_a_file_or_another_run_and_else_at_zero(stiles, tiny_run, solver):
    start = stiles.folder / "start.nc"
    shutil.copy(snapshots(tiny_run)[-1], start)
    with h5py.File(start, "a") as file:
        file["lithium"] = np.full(file["entropy"].shape, 3.0)
        file["lithium"].attrs["units"] = "mass fraction"
    keys = solver | {"scalars": {"lithium": {}, "other": {}}, "time.end": "1d"}
    first = stiles.run("first", set=keys | {"initial": {"kind": "file", "path": "start.nc"}})
    finer = stiles.run("finer", "--from", first, set=keys | {"grid.latitude": 16})
    for run in first, finer:
        assert np.allclose(last(run, "lithium"), 3, rtol=1e-3)
        assert not last(run, "other").any()


@pytest.mark.parametrize("name, cause", [
    ("entropy", "name is taken"), ("u_r", "name is taken"), ("Radius", "name is taken"),
    ("kinetic", "name is taken"), ("state_x", "name is taken"), ("Helium", "name is taken"),
    ("ambient_helium", "name is taken"), ("helium_mean", "name is taken"),
    ("7Li", "valid name for a netCDF"), ("a/b", "valid name for a netCDF"),
    ("a b", "valid name for a netCDF"), ("x" * 65, "valid name for a netCDF"),
    ("a.b", "valid netCDF name"),
])
def test_a_name_that_cannot_work_is_refused(stiles, name, cause):
    (stiles.folder / "named.yaml").write_text(
        yaml.safe_dump({"extends": "tiny", "scalars": {"helium": {}, name: {}}}))
    message = stiles("check", "named.yaml", status=2).stderr
    assert cause in message and "named.yaml:" in message


def test_a_resume_with_other_scalars_is_refused_and_loses_nothing(stiles):
    run = stiles.run("out", set=TWO | {"time.end": "1d"})
    before = checkpoints(run)[-1].read_bytes()
    for keys, change in [({}, "scalars is {Li7, helium} there, and none here"),
                         (TWO | {"scalars.third": {}}, "and {Li7, helium, third} here"),
                         (TWO | {"scalars.Li7.buoyancy": 1}, "scalars.Li7.buoyancy is 0 there")]:
        assert change in stiles("run", "tiny.yaml", "--out", "out", set=keys, status=2).stderr
    assert checkpoints(run)[-1].read_bytes() == before


def test_a_scalar_diffuses_as_the_entropy_does_unless_it_has_keys_of_its_own(stiles):
    (stiles.folder / "three.yaml").write_text(
        "extends: christensen0\nscalars:\n  same:\n  gone: {}\n"
        "  own: {diffusivity: {value: 5}, walls: {outer: zero_gradient}}\n")
    text = stiles("check", "three.yaml", set={"scalars.gone.enabled": False}).stdout
    scalars = yaml.safe_load(text)["scalars"]
    assert set(scalars) == {"same", "own"}
    assert [scalars[name]["diffusivity"]["value"] for name in ("same", "own")] == [1.69e12, 5]
    assert scalars["own"]["walls"] == {"inner": "fixed", "outer": "zero_gradient"}
    assert "dissipation.explicit" in stiles(
        "check", "tiny.yaml", set={"scalars.own.diffusivity.value": 5}, status=2).stderr


def test_a_former_key_sets_both_walls_and_the_later_key_wins(stiles):
    def walls(config, keys):
        return yaml.safe_load(stiles("check", config, set=keys).stdout)["walls"]

    assert walls("christensen0", {}) == {"velocity": "no_slip", "entropy": "fixed"}
    (stiles.folder / "open.yaml").write_text(
        "extends: christensen0\nwalls: {outer: {velocity: stress_free}}\n")
    assert walls("open.yaml", {}) == {"inner": {"velocity": "no_slip"}, "entropy": "fixed",
                                      "outer": {"velocity": "stress_free"}}
    assert walls("open.yaml", {"walls.velocity": "no_slip"})["velocity"] == "no_slip"
