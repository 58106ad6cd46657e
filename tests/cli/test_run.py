"""`stiles run`: its output, and how it fails."""
import os
import pty
import subprocess

import numpy as np
import pytest
import xarray as xr
from conftest import DAY, FIELDS, ROOT, contents, final_fields, read_series, snapshots

MINIATURE = {"grid.radius": 7, "grid.latitude": 8, "grid.longitude": 16, "time.end": "1 d"}


def test_series_has_the_start_each_interval_and_the_end(tiny_run):
    series = read_series(tiny_run)
    assert set(series.dtype.names) >= {
        "time", "step", "dt", "courant", "pressure_iterations", "divergence", "kinetic_energy",
        "convective_kinetic_energy", "zonal_kinetic_energy", "meridional_kinetic_energy",
        "convective_luminosity", "rossby", "angular_momentum_x", "angular_momentum_y",
        "angular_momentum_z"}
    late = series["time"] - DAY * np.arange(11)
    assert late[0] == 0 and late[-1] == 0
    assert np.all(late[1:] >= -1e-6) and np.all(late[1:] < series["dt"][1:])


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_xarray_opens_snapshots(tiny_run, engine):
    times = []
    for path in snapshots(tiny_run):
        with xr.open_dataset(path, engine=engine) as data:
            times.append(data.time.item() / DAY)
            for name in FIELDS:
                assert data[name].dims == ("time", "radius", "latitude", "longitude")
                assert data[name].units and np.isfinite(data[name]).all()
            np.testing.assert_allclose(data.radius, np.linspace(0.7, 1, 9) * 6.9599e10, rtol=1e-14)
            np.testing.assert_allclose(data.latitude, -90 + 15 * (np.arange(12) + 0.5), rtol=1e-14)
            np.testing.assert_array_equal(data.longitude, 22.5 * np.arange(16))
            assert data.latitude_bounds[0, 0] == -90 and data.latitude_bounds[-1, 1] == 90
            assert data.density[0] == pytest.approx(0.2)
            assert data.format_version == 1
            assert data.configuration == (tiny_run / "config.yaml").read_text()
    assert np.floor(np.array(times) + 1e-9).tolist() == [0, 4, 8, 10]


def test_the_last_snapshot_holds_the_energy_of_the_last_row(tiny_run):
    with xr.open_dataset(snapshots(tiny_run)[-1]) as data:
        mass = data.density * data.radius**2 * data.radius_weight * data.latitude_weight * np.pi / 8
        energy = (mass * (data.u_r**2 + data.u_theta**2 + data.u_phi**2) / 2).sum().item()
    assert energy == pytest.approx(read_series(tiny_run)["kinetic_energy"][-1], rel=1e-10)


def test_the_written_configuration_runs_as_it_is(stiles, tiny_run):
    again = stiles.run("again", config=tiny_run / "config.yaml")
    assert contents(again / "snapshots") == contents(tiny_run / "snapshots")


def test_output_does_not_change_the_solution(stiles, tiny_run):
    other = stiles.run("other", set={"output.series_every": "1000 s",
                                     "output.snapshot_every": "1.37 d"})
    for name, values in final_fields(other).items():
        np.testing.assert_array_equal(values, final_fields(tiny_run)[name])
    steps = read_series(other)["dt"]
    assert steps[-1] > 0.3 * steps[-3], "the last step is not a tiny one"


def test_files_do_not_depend_on_the_ranks(stiles):
    tight = {"numerics.pressure.tolerance": 1e-12, "time.end": "2 d"}
    alone = final_fields(stiles.run("alone", set=tight))
    for name, values in final_fields(stiles.run("six", set=tight, ranks=6)).items():
        # The solver's tolerance, with room for its growth over a dozen steps.
        np.testing.assert_allclose(values, alone[name], atol=1e-7 * np.abs(values).max(), rtol=0)


@pytest.mark.parametrize("name", sorted(path.stem for path in (ROOT / "configs").glob("*.yaml")
                                        if "\nbase:" not in path.read_text()))
def test_every_shipped_configuration_runs_in_miniature(stiles, name):
    # These repeat more often around a circle than the miniature can.
    unfolded = {"grid.symmetry": 1, "initial.degrees": 3, "initial.orders": 3}
    # And these have layers that its radii cannot resolve.
    layered = {"grid.radius": 17}
    keys = {"jones2011": unfolded, "jones2011-dynamo": unfolded, "onset": unfolded,
            "marti1": {"grid.symmetry": 1}, "sun": layered, "core": layered}
    stiles("run", name, set=MINIATURE | keys.get(name, {}))
    series = read_series(stiles.folder / "runs" / name)
    assert series["time"][-1] == DAY and series["kinetic_energy"][-1] > 0


@pytest.mark.parametrize("words, cause", [
    (["tiny.yaml", "--set", "grid.lattitude=8"], "grid.latitude"),
    (["tiny.yaml", "--set", "grid.longitude=15"], "even"),
    (["missing.yaml"], "missing.yaml"),
    (["tiny.yaml", "--overwite"], "--overwite"),
    (["tiny.yaml", "--out", "tiny.yaml"], "not a folder"),
    (["tiny.yaml", "--set", "initial.kind=file", "--set", "initial.path=absent.nc"], "absent.nc"),
    (["tiny.yaml", "--from", ""], "--from: must not be empty"),
    ([], "CONFIG"),
])
def test_bad_input_changes_nothing(stiles, words, cause):
    before = contents(stiles.folder)
    assert cause in stiles("run", *words, status=2).stderr
    assert contents(stiles.folder) == before


def test_too_many_ranks_are_refused_once(stiles):
    small = {"grid.radius": 4, "grid.latitude": 4, "grid.longitude": 8}
    result = stiles("run", "tiny.yaml", set=small, ranks=5, status=2)
    assert result.stderr.count("stiles: error") == 1 and "ranks" in result.stderr
    assert not (stiles.folder / "runs").exists()


@pytest.mark.parametrize("keys, advice", [
    ({"time.step": "3 d", "time.end": "100 d"}, "time.step"),
    ({"initial.amplitude": 1e300}, "is not finite at r = "),
    ({"numerics.pressure.tolerance": 1e-30, "numerics.pressure.max_iterations": 3},
     "numerics.pressure.tolerance"),
])
def test_failed_numerics_stop_all_ranks(stiles, keys, advice):
    result = stiles("run", "tiny.yaml", "--out", "out", set=keys, ranks=2, status=1)
    assert result.stderr.count("stiles: error") == 1
    assert advice in result.stderr and "step " in result.stderr
    assert advice in (stiles.folder / "out" / "log.txt").read_text()
    assert stiles.json("info", "out")["status"] == "failed"


def test_overwrite_removes_only_what_stiles_wrote(stiles):
    run = stiles.run("out")
    mine = [run / "notes.txt", run / "snapshots" / "mean.nc", run / "snapshots" / "step_1.nc"]
    for path in mine:
        path.write_text("mine")
    before = contents(run)
    other = {"forcing.entropy_drop": 1000, "time.end": "1 d"}
    assert "--overwrite" in stiles("run", "tiny.yaml", "--out", "out", set=other, status=2).stderr
    stiles.run("out", "--overwrite", set={"initial.kind": "file", "initial.path": "no"}, status=2)
    assert contents(run) == before

    stiles.run("out", "--overwrite", set=other)
    assert [path.read_text() for path in mine] == ["mine"] * 3
    assert len(snapshots(run)) == 2 + 2 and len(read_series(run)) == 2


def test_a_users_own_config_yaml_is_never_replaced(stiles):
    (stiles.folder / "tiny.yaml").rename(stiles.folder / "config.yaml")
    before = contents(stiles.folder)
    stiles.run(".", "--overwrite", config="config.yaml", status=2)
    assert contents(stiles.folder) == before


def test_petsc_options_take_effect_and_are_logged(stiles):
    result = stiles("run", "tiny.yaml", "--out", "out", "--", "-ksp_monitor",
                    env={"PETSC_OPTIONS": "-ksp_gmres_restart 11"})
    assert "KSP Residual norm" in result.stdout
    log = (stiles.folder / "out" / "log.txt").read_text()
    assert "-ksp_monitor" in log and "-ksp_gmres_restart 11" in log and "1 rank" in log


def test_a_solve_may_stop_short_only_if_it_aims_beyond_the_tolerance(stiles):
    hopeless = {"PETSC_OPTIONS": "-ksp_rtol 1e-30 -ksp_max_it 1"}
    keys = {"time.end": "1 d", "numerics.pressure.tolerance": 0.1}
    stiles.run("loose", set=keys, env=hopeless)
    keys["numerics.pressure.tolerance"] = 1e-12
    result = stiles("run", "tiny.yaml", "--out", "tight", set=keys, env=hopeless, status=1)
    assert "the pressure solve did not converge" in result.stderr


@pytest.mark.parametrize("method", ["fgmres", "gcr", "fbcgsr"])
def test_other_krylov_methods_give_the_same_flow(stiles, method):
    tight = {"numerics.pressure.tolerance": 1e-12, "time.end": "2 d"}
    usual = final_fields(stiles.run("usual", set=tight))
    other = stiles.run("other", set=tight, env={"PETSC_OPTIONS": f"-ksp_type {method}"})
    for name, values in final_fields(other).items():
        np.testing.assert_allclose(values, usual[name], atol=1e-7 * np.abs(values).max(), rtol=0)


def test_a_terminal_gets_a_bar_and_the_log_plain_lines(stiles):
    screen, terminal = pty.openpty()
    subprocess.run(stiles.command("run", "tiny.yaml", "--out", "out"), cwd=stiles.folder,
                   stderr=terminal, check=True, timeout=60)
    shown = os.read(screen, 65536).decode()
    assert "\r[" in shown and " left" in shown
    log = (stiles.folder / "out" / "log.txt").read_bytes()
    assert b"100%" in log and b"\r" not in log and b"\x1b" not in log
