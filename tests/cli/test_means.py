"""The longitude means and the slices, as the netCDF library reads them."""
import resource
import shutil
import signal
import time

import netCDF4
import numpy as np
import pytest
import xarray as xr
from conftest import DAY, FIELDS, checkpoints, contents, snapshots

RECORDS = {"output.means_every": "2 d", "output.slices.every": "2 d",
           "output.slices.radii": "[1, 0.8, 0.7]"}
FIXED = {**RECORDS, "time.step": "3 h", "initial.amplitude": 300}
SPECTRAL = {"solver": "spectral", "initial.amplitude": 300}


def files(run, kind):
    return sorted((run / kind).iterdir())


def load(path):
    return xr.load_dataset(path, engine="netcdf4", decode_times=False, decode_timedelta=False)


def recorded(run):
    return contents(run / "means"), contents(run / "slices")


def assert_same(found, expected):
    expected = expected.transpose(*found.dims).values
    assert np.abs(expected).max() > 0
    assert np.abs(found.values - expected).max() < 1e-11 * np.abs(expected).max(), found.name


@pytest.mark.parametrize("keys", [SPECTRAL, {"grid.longitude": 18, "magnetic.enabled": "true"}],
                         ids=["spectral", "magnetic"])
def test_means_and_slices_equal_those_of_a_snapshot(stiles, keys):
    run = stiles.run("out", set={**RECORDS, **keys, "time.end": "5 d"})
    full = load(snapshots(run)[-1]).isel(time=0)
    means, slices = (load(*files(run, kind)).sel(time=5 * DAY) for kind in ("means", "slices"))
    names = [name for name in FIELDS + ["b_r", "b_theta", "b_phi"] if name in full]
    mean = full[names].mean("longitude")
    rest = full[names] - mean
    expected = {name: mean[name] for name in names}
    expected.update({f"{a}_{b}": rest[a] * rest[b] for a in names for b in names})
    expected["kinetic_flux"] = full.u_r * (full.u_r**2 + full.u_theta**2 + full.u_phi**2) / 2
    if "b_r" in full:
        u, b = (np.stack([full[f"{v}_{part}"] for part in ("r", "theta", "phi")], -1) for v in "ub")
        expected["poynting_flux"] = full.u_r.copy(
            data=np.cross(b, np.cross(u, b))[..., 0] / (4 * np.pi))
        emf = np.cross(u - u.mean(2, keepdims=True), b - b.mean(2, keepdims=True))
        for n, part in enumerate(("r", "theta", "phi")):
            expected[f"emf_{part}"] = full.u_r.copy(data=emf[..., n])
    found = [values for values in means.values() if values.dims == ("radius", "latitude")]
    assert len(found) == (29 if "b_r" in full else 16)
    for values in found:
        exact = expected[values.name]
        assert_same(values, exact.mean("longitude") if "longitude" in exact.dims else exact)
    assert means.u_r_pressure.units == "cm-2 erg s-1"

    np.testing.assert_allclose(slices.radius / full.radius[-1], [0.7, 0.8, 1], rtol=1e-14)
    for name in names:
        assert_same(slices[name], full[name].interp(radius=slices.radius.values,
                                                    kwargs={"fill_value": "extrapolate"}))
        assert_same(slices[f"equator_{name}"],
                    full[name].interp(latitude=0).rename(radius="equator_radius"))


def test_they_do_not_depend_on_the_ranks(stiles):
    keys = {**RECORDS, "time.end": "2 d"}
    one, three = (stiles.run(f"s{n}", set={**keys, **SPECTRAL}, ranks=n) for n in (1, 3))
    assert recorded(one) == recorded(three)
    # The MPDATA solver's pressure solve depends on the ranks, within its tolerance of 1e-5.
    one, four = (stiles.run(f"m{n}", set=keys, ranks=n) for n in (1, 4))
    for kind in ("means", "slices"):
        a, b = (load(*files(run, kind)) for run in (one, four))
        for name in a:
            assert np.abs(a[name] - b[name]).max() <= 1e-4 * np.abs(a[name]).max(), name


def test_an_extended_run_equals_an_unbroken_one(stiles):
    whole = stiles.run("whole", set=FIXED)
    parts = stiles.run("parts", set={**FIXED, "time.end": "5 d"})
    assert list(load(*files(parts, "means")).time / DAY) == [0, 2, 4, 5]
    stiles.run("parts", set=FIXED)
    assert recorded(parts) == recorded(whole)


def test_they_are_read_during_a_run_and_survive_a_kill(stiles):
    keys = {**FIXED, "output.means_every": "3 h", "output.checkpoint_every": 0.05,
            "output.snapshot_every": "1000 d", "time.end": "1e6 d"}
    run = stiles.folder / "killed"
    with stiles.background("run", "tiny.yaml", "--out", run, set=keys) as process:
        times = []
        while len(times) < 30 or len(checkpoints(run)) < 2:
            assert process.poll() is None
            time.sleep(0.01)
            for path in run.glob("means/*.nc"):
                with netCDF4.Dataset(path) as file:
                    times = file["time"][:]
                assert list(times) == [3 * 3600 * n for n in range(len(times))]
        process.kill()
        process.wait()
    keys["time.end"] = float(load(*files(run, "means")).time[-1]) + DAY
    with open(*files(run, "means"), "ab") as file:
        file.write(b"half a record")
    stiles.run("killed", set=keys)
    assert recorded(run) == recorded(stiles.run("whole", set=keys))


def test_a_failed_write_leaves_whole_records(stiles):
    keys = {**FIXED, "output.means_every": "3 h", "time.end": "80 d",
            "output.snapshot_every": "100 d"}

    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (8_000_000, 8_000_000))

    result = stiles("run", "tiny.yaml", "--out", "full", set=keys, status=1,
                    preexec_fn=limit_files, restore_signals=False)
    assert "cannot write full/means/" in result.stderr
    means = load(*files(stiles.folder / "full", "means"))
    assert means.sizes["time"] > 500 and list(means.step) == list(range(means.sizes["time"]))
    assert recorded(stiles.run("full", set=keys)) == recorded(stiles.run("whole", set=keys))


def test_their_keys_may_change_on_resume(stiles):
    run = stiles.run("out", set={"time.step": "3 h", "initial.amplitude": 300, "time.end": "1 d"})
    assert not (run / "means").exists()
    stiles.run("out", set={**FIXED, "time.end": "4 d"})
    stiles.run("out", set={**FIXED, "time.end": "6 d", "output.means_every": "1 d",
                           "output.slices.radii": 0.9, "output.slices.equator": "false"})
    stiles.run("out", set={**FIXED, "time.end": "8 d", "output.means_every": "none",
                           "output.slices.every": "none"})
    assert list(load(*files(run, "means")).time / DAY) == [2, 4, 5, 6]
    before, after = map(load, files(run, "slices"))
    assert (list(before.time / DAY), list(after.time / DAY)) == ([2, 4], [6])
    assert after.sizes["radius"] == 1 and "equator_u_r" not in after
    stiles.run("out", "--overwrite", set={"time.end": "1 d"})
    assert not files(run, "means") and not files(run, "slices")


def test_a_resume_names_damaged_and_missing_means(stiles):
    run = stiles.run("out", set={**FIXED, "time.end": "2 d"})
    [path] = files(run, "means")
    path.write_bytes(path.read_bytes()[:300])
    before = contents(run)
    result = stiles("run", "tiny.yaml", "--out", "out", set=FIXED, status=2)
    assert path.name in result.stderr and "cut short" in result.stderr
    assert contents(run) == before
    shutil.rmtree(run / "means")
    assert "means before the checkpoint are missing" in stiles(
        "run", "tiny.yaml", "--out", "out", set=FIXED).stderr


@pytest.mark.parametrize("keys, cause", [
    ({"output.slices.radii": "[0.5]"}, "from 0.7 to 1"),
    ({"output.slices.radii": "[]", "output.slices.equator": "false"}, "needs"),
    ({"output.means_every": 0}, "or write none")])
def test_bad_keys_are_refused(stiles, keys, cause):
    assert cause in stiles("check", "tiny.yaml", set={**RECORDS, **keys}, status=2).stderr
