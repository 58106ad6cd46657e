"""--from: a new run that starts from another's last state."""
import re
import shutil

import h5py
import numpy as np
import pytest
from conftest import checkpoints, contents, fields, read_series, snapshots

SHORT = {"time.end": "1 min"}


def grid_keys(size):
    return dict(zip(["grid.radius", "grid.latitude", "grid.longitude"], size))


def tilted_rotation(size):
    """A rigid rotation over the poles, and an entropy with a slope there."""
    radius, latitude, longitude = np.meshgrid(
        np.linspace(0.7, 1, size[0]), np.pi * ((np.arange(size[1]) + 0.5) / size[1] - 0.5),
        2 * np.pi * np.arange(size[2]) / size[2], indexing="ij")
    return {"u_theta": -radius * np.sin(longitude),
            "u_phi": -radius * np.sin(latitude) * np.cos(longitude),
            "entropy": 1e-3 * radius**2 * np.cos(latitude) * np.cos(longitude)}


@pytest.mark.parametrize("size, ranks", [((17, 48, 64), 4), ((6, 13, 22), 1)])
def test_a_flow_over_the_poles_reaches_a_finer_or_coarser_grid(stiles, size, ranks):
    with h5py.File(stiles.folder / "start.nc", "w") as file:
        file.update(tilted_rotation((9, 24, 32)))
    stiles.run("source", set={**SHORT, **grid_keys((9, 24, 32)), "initial.kind": "file",
                              "initial.path": "start.nc"})
    run = stiles.run("out", "--from", "source", set={**SHORT, **grid_keys(size)}, ranks=ranks)
    start = fields(snapshots(run)[0])
    for name, exact in tilted_rotation(size).items():
        # The projection changes this flow by the grids' truncation error, Δ²/6 or about 1%.
        # A wrong sign across a pole would give 50% beside it.
        np.testing.assert_allclose(start[name], exact, atol=0.02 * np.abs(exact).max(), rtol=0)
    assert read_series(run)["time"].tolist() == [0, 60]


def test_other_physics_gets_a_flow_without_divergence(stiles, tiny_run):
    before = contents(tiny_run)
    keys = {**SHORT, **grid_keys((13, 16, 24)), "star.density_scale_heights": 3,
            "star.aspect_ratio": 0.6}
    run = stiles.run("out", "--from", tiny_run, set=keys)
    with h5py.File(snapshots(run)[0]) as start:
        rise = start["u_r"][0]
        net_rise = rise.mean(axis=2) @ start["latitude_weight"][...] / 2
    # No mass crosses any sphere, to about the pressure tolerance.
    assert np.abs(net_rise).max() < 1e-4 * np.abs(rise).max()
    assert not rise[[0, -1]].any() and rise.any()
    assert contents(tiny_run) == before


@pytest.mark.parametrize("keys", [grid_keys((17, 24, 32)),
                                  {**grid_keys((13, 20, 40)), "solver": "spectral"}])
def test_refining_keeps_the_convective_energy(stiles, tiny_run, keys):
    run = stiles.run("out", "--from", tiny_run, set={**SHORT, **keys})
    before = read_series(tiny_run)["convective_kinetic_energy"][-1]
    assert read_series(run)["convective_kinetic_energy"][0] == pytest.approx(before, rel=0.01)
    assert f"{before:.4g} erg before" in (run / "log.txt").read_text()


def test_shells_of_different_depth_go_by_radius(stiles, tiny_run):
    # Four more cells of the same size beneath, and one fewer above.
    keys = {**SHORT, "star.radius": "0.9625 Rsun", "star.aspect_ratio": 0.55 / 0.9625,
            "grid.radius": 12}
    entropy = fields(snapshots(stiles.run("out", "--from", tiny_run, set=keys))[0])["entropy"]
    np.testing.assert_allclose(entropy[4:], fields(snapshots(tiny_run)[-1])["entropy"][:-1],
                               atol=1e-6)
    assert not entropy[:4].any()


def test_the_last_state_of_a_stopped_run_is_its_checkpoint(stiles):
    source = stiles.run("source", "--walltime", "1e-9", status=75)
    run = stiles.run("out", "--from", "source", set=SHORT)
    expected = fields(checkpoints(source)[-1])["entropy"]
    assert not np.allclose(expected, fields(snapshots(source)[-1])["entropy"])
    np.testing.assert_allclose(fields(snapshots(run)[0])["entropy"], expected, atol=1e-9)


def test_the_same_command_resumes_when_the_source_is_gone(stiles, tiny_run):
    source = shutil.copytree(tiny_run, stiles.folder / "source")
    unbroken = stiles.run("unbroken", "--from", source)
    stiles.run("out", "--from", source, "--walltime", "1e-9", status=75)
    shutil.rmtree(source)
    resumed = stiles.run("out", "--from", source)
    assert (resumed / "series.csv").read_text() == (unbroken / "series.csv").read_text()


def test_a_bad_source_changes_nothing(stiles, tiny_run):
    shutil.copytree(tiny_run, stiles.folder / "out")
    before = contents(stiles.folder)
    for words, cause in [(["absent", "--overwrite"], "no such run"),
                         (["tiny.yaml", "--overwrite"], "not an HDF5"),
                         (["tiny.yaml", "--overwrite"], "initial.kind: file"),
                         (["out/", "--overwrite"], "own folder"),
                         ([tiny_run], "did not start from another run")]:
        assert cause in stiles("run", "tiny.yaml", "--out", "out", "--from", *words,
                               status=2).stderr
    assert contents(stiles.folder) == before


def field_of(path):
    with h5py.File(path) as file:
        return np.array([file[name][0] for name in ("b_r", "b_theta", "b_phi")])


def tangled(inner="conductor", outer="radial", **more):
    """Keys for a field that the flow draws out down to the grid's scale."""
    return {"magnetic": {"enabled": True, "inner_wall": inner, "outer_wall": outer}, **more}


@pytest.mark.parametrize("keys, ranks, tolerance", [
    (tangled(), 1, 1e-10),
    (tangled("conductor", "conductor"), 4, 1e-10),
    (tangled("radial", "conductor"), 2, 1e-10),
    (tangled(solver="spectral"), 1, 1e-10),
    # The divergence of single precision is removed.
    (tangled("radial", "radial", **{"numerics.precision": "single"}), 1, 1e-5),
])
def test_the_same_grid_keeps_the_field(stiles, keys, ranks, tolerance):
    source = stiles.run("source", set=keys)
    last = snapshots(source)[-1]
    expected = field_of(last)
    as_file = {"initial.kind": "file", "initial.path": last}
    for name, words, more in [("run", ["--from", source], {}), ("file", [], as_file)]:
        run = stiles.run(name, *words, set=keys | SHORT | more, ranks=ranks)
        np.testing.assert_allclose(field_of(snapshots(run)[0]), expected, rtol=0,
                                   atol=tolerance * abs(expected).max())
        assert read_series(run)["magnetic_energy"][0] == pytest.approx(
            read_series(source)["magnetic_energy"][-1], rel=tolerance)


def test_the_faces_themselves_come_back_from_a_snapshot(stiles):
    source = stiles.run("source", set=tangled())
    run = stiles.run("out", "--from", snapshots(source)[-1], set=tangled() | SHORT)
    with h5py.File(checkpoints(source)[-1]) as before, h5py.File(checkpoints(run)[0]) as after:
        for name in ("state_field_east", "state_field_north", "state_field_up"):
            expected = before[name][...]
            np.testing.assert_allclose(after[name], expected, atol=1e-10 * abs(expected).max())


def test_the_log_says_what_became_of_the_field(stiles, tiny_run):
    source = stiles.run("source", set=tangled())
    before = read_series(source)["magnetic_energy"][-1]
    for name, keys in [("finer", tangled(**grid_keys((13, 16, 24)))),
                       ("walls", tangled(outer="conductor")), ("twin", tangled(solver="spectral"))]:
        run = stiles.run(name, "--from", source, set=keys | SHORT)
        after = read_series(run)["magnetic_energy"][0]
        told = re.search(r"Magnetic energy: (\S+) erg before, (\S+) erg after; (\S+)% is lost",
                         (run / "log.txt").read_text())
        assert told.groups() == (f"{before:.4g}", f"{after:.4g}",
                                 f"{100 * (1 - after / before):.1f}")
    log = stiles("run", "tiny.yaml", "--from", tiny_run, set=tangled() | SHORT).stderr
    assert "in the seed field" in log


def whole_entropy(path):
    """Also the ambient part alone."""
    with h5py.File(path) as file:
        ambient = file["ambient_entropy"][...]
        return file["entropy"][0] + ambient[:, None, None], ambient


@pytest.mark.parametrize("solver", ["mpdata", "spectral"])
def test_a_luminosity_keeps_the_whole_entropy(stiles, tiny_run, solver):
    source = tiny_run
    driven = {"forcing.luminosity": "1 Lsun", "forcing.entropy_drop": 500, "solver": solver,
              "forcing.cooling_layer": 0.3}
    for name, keys in [("driven", driven), ("steeper", driven | {"forcing.entropy_drop": 900})]:
        run = stiles.run(name, "--from", source, set=SHORT | keys)
        before, old_ambient = whole_entropy(snapshots(source)[-1])
        after, new_ambient = whole_entropy(snapshots(run)[0])
        assert abs(new_ambient - old_ambient).max() > 300
        if solver == "mpdata" or name == "steeper":  # The two solvers have other latitudes.
            np.testing.assert_allclose(after[1:-1], before[1:-1], atol=1e-6)
        source = run


def test_scalars_are_carried_by_name(stiles):
    source = stiles.run("source", set={"scalars.kept.amplitude": 1, "scalars.left.amplitude": 2,
                                       "time.end": "1 d"})
    run = stiles.run("out", "--from", source,
                     set=SHORT | {"scalars": "{added: {amplitude: 3}, kept: {}}"})
    with h5py.File(snapshots(source)[-1]) as before, h5py.File(snapshots(run)[0]) as after:
        assert before["kept"][...].any() and not after["added"][...].any()
        np.testing.assert_allclose(after["kept"], before["kept"], atol=1e-12)
    assert "Warning: the scalar left is left out" in (run / "log.txt").read_text()
