"""Stretched radii and sectors."""
import shutil

import h5py
import numpy as np
import pytest
import yaml

from conftest import FIELDS, checkpoints, final_fields, output, read_series, snapshots

LAYER = {"forcing.stable_layer": {"top": 0.78, "buoyancy_frequency": 1e-4}}
BRIEF = {"time.end": "1 h", "initial.amplitude": 1}


def radii(run):
    with h5py.File(snapshots(run)[0]) as file:
        return file["radius"][:] / file["radius"][-1]


@pytest.mark.parametrize("solver", ["mpdata", "spectral"])
@pytest.mark.parametrize("crowding, places",
                         [("walls", [0.7, 1]), ("interfaces", [0.78]), ("edges", [0.78, 1])])
def test_radii_crowd_where_they_are_told_to(stiles, solver, crowding, places):
    r = radii(stiles.run("out", set=BRIEF | LAYER | {
        "solver": solver, "grid": {"radius": 101, "stretch": 0.6, "crowding": crowding}}))
    spacing = np.diff(r) / 0.003
    assert np.interp(places, (r[1:] + r[:-1]) / 2, spacing) == pytest.approx(0.4, abs=0.005)
    assert spacing.min() > 0.4 and spacing.max() > 1.4


@pytest.mark.parametrize("keys, advice", [
    ({"stretch": 0.85, "radius": 65}, "above 0.8 is not tested; lower it"),
    ({"stretch": 0.8}, "raise grid.radius to 1"),
    ({"stretch": 0.3, "crowding": "interfaces"}, "no stable layer"),
    ({"stretch": 0.3, "crowding": "sine"}, "take grid.crowding: walls"),
    ({"symmetry": 3}, "the next grid.longitude that suits is 24"),
    ({"symmetry": 2, "longitude": 18}, "the next grid.longitude that suits is 20"),
    ({"symmetry": 4}, "the next grid.longitude that suits is 32"),
])
def test_a_grid_beyond_what_is_tested_is_refused(stiles, keys, advice):
    assert advice in stiles("check", "tiny.yaml", set={"grid": keys}, status=2).stderr


def test_the_grid_of_a_spectral_configuration_stays_with_that_solver(stiles):
    def grid(config, **keys):
        found = yaml.safe_load(stiles("check", config, set={"solver": "mpdata", **keys}).stdout)
        return found["grid"]["stretch"], found["grid"]["symmetry"]

    assert grid("christensen0") == (0, 1)
    assert grid("christensen0", grid={"crowding": "walls", "symmetry": 2}) == (0.5, 2)
    (stiles.folder / "own.yaml").write_text("grid: {stretch: 0.3, symmetry: 4}")
    assert grid("own.yaml") == (0.3, 4)


def test_a_stretched_sector_resumes_starts_others_and_has_a_twin(stiles):
    keys = {"grid": {"longitude": 32, "latitude": 16, "stretch": 0.4, "symmetry": 4},
            "magnetic.enabled": True, "output.snapshot_every": "1 d"}
    run = stiles.run("out", set=keys)
    entropy = final_fields(run)["entropy"]
    assert entropy.shape[-1] == 32 and (entropy == np.roll(entropy, 8, axis=-1)).all()
    assert not (entropy == np.roll(entropy, 4, axis=-1)).all()
    stiles("run", "tiny.yaml", "--out", "broken", "--walltime", "1e-9", set=keys, status=75)
    assert output(stiles.run("broken", set=keys)) == output(run)

    for symmetry in (1, 2, 4):
        later = stiles.run(f"from{symmetry}", "--from", run, set=keys | {
            "grid": keys["grid"] | {"symmetry": symmetry}, "time.end": "1 h"})
        for energy, tolerance in ("magnetic_energy", 1e-10), ("kinetic_energy", 1e-4):
            assert read_series(later)[energy][0] == pytest.approx(read_series(run)[energy][-1],
                                                                  rel=tolerance)

    stiles("analyze", run)
    stiles("fit", run, "--table")
    twin = stiles.run("twin", config=run / "twin.yaml", set=BRIEF)
    assert radii(twin)[::2] == pytest.approx(radii(run), abs=1e-14)
    assert yaml.safe_load((twin / "config.yaml").read_text())["grid"]["symmetry"] == 4


def test_a_checkpoint_on_other_radii_is_refused(stiles, tiny_run):
    keys = {"grid.stretch": 0.3, "time.end": "1 d"}
    run = stiles.run("out", set=keys)
    assert "grid.stretch is 0.3 there" in stiles("run", "tiny.yaml", "--out", run, status=2).stderr
    # The same, where the keys do not tell.
    even = shutil.copytree(tiny_run, stiles.folder / "even")
    with h5py.File(checkpoints(even)[-1], "r+") as file, h5py.File(checkpoints(run)[-1]) as other:
        file.attrs["configuration"] = other.attrs["configuration"]
    error = stiles("run", "tiny.yaml", "--out", even, set=keys | {"time.end": "11 d"}, status=2)
    assert "radii differ" in error.stderr


def test_a_start_that_lacks_the_symmetry_is_refused(stiles, tiny_run):
    def error(*words, **keys):
        return stiles("run", "tiny.yaml", "--out", "out", *words, set={"grid.symmetry": 2, **keys},
                      status=2).stderr

    assert "does not repeat 2 times" in error("--from", tiny_run)
    assert "does not repeat 2 times" in error(
        initial={"kind": "file", "path": str(snapshots(tiny_run)[-1])})
    assert "multiple of the symmetry" in error(
        initial={"kind": "harmonics", "degrees": [3], "orders": [3]})
    assert not (stiles.folder / "out").exists()


def test_the_strongest_stretch_takes_at_most_one_more_iteration(stiles):
    def iterations(stretch, crowding):
        run = stiles.run(f"{crowding}{stretch}", set=LAYER | {
            "grid": {"radius": 25, "stretch": stretch, "crowding": crowding}})
        assert all(np.isfinite(final_fields(run)[name]).all() for name in FIELDS)
        return stiles.json("info", run)["pressure_iterations"]

    even = iterations(0, "walls")
    assert iterations(0.8, "walls") <= even + 1 and iterations(0.8, "edges") <= even + 1


@pytest.mark.parametrize("longitude, symmetry", [(90, 3), (120, 10)])
def test_a_stretched_sector_can_be_timed(stiles, longitude, symmetry):
    bench = stiles.json("bench", "tiny.yaml", "--steps", 2, "--warm-up", 0, set={
        "grid": {"radius": 17, "longitude": longitude, "symmetry": symmetry, "stretch": 0.7}})
    assert bench["pressure_iterations"] >= 1
