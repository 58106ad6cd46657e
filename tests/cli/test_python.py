"""The Python package: what stiles.open reads, and the examples of docs/python.md."""
import re
import shutil
import subprocess

import h5py
import numpy as np
import pytest
import xarray as xr
import yaml
from conftest import DAY, ROOT, Stiles, read_series, snapshots
from package import package
from PIL import Image

KEYS = {"output.means_every": "1 d", "output.slices.every": "2 d", "output.slices.radii": 0.8,
        "magnetic.enabled": "true"}


@pytest.fixture(scope="module")
def resumed(tmp_path_factory):
    """A run whose slices and snapshots changed on the way."""
    stiles = Stiles(tmp_path_factory.mktemp("resumed"))
    stiles.run("out", set={**KEYS, "time.end": "4 d", "output.slices.equator": "false"})
    return stiles.run("out", set={**KEYS, "output.slices.radii": "[0.75, 0.8, 0.9]",
                                  "output.tendencies": "true"})


@pytest.fixture
def copy(resumed, tmp_path):
    return shutil.copytree(resumed, tmp_path / "copy")


@pytest.mark.parametrize("part, names", [("snapshots", ["b_phi", "tendency_u_r"]),
                                         ("means", ["b_phi"]), ("slices", ["u_r", "equator_b_r"])])
def test_any_selection_equals_that_of_the_files_joined_by_xarray(resumed, part, names):
    files = [xr.load_dataset(path, decode_times=False, decode_timedelta=False)
             for path in sorted((resumed / part).iterdir())]
    data = getattr(package.open(resumed), part)
    random = np.random.default_rng(1)
    for name in names:
        whole = xr.concat([file[name] for file in files if name in file], "time",
                          join="outer").reindex(time=data.time.values)
        assert data[name].units == whole.units and data[name].dims == whole.dims
        np.testing.assert_array_equal(data[name], whole)
        for _ in range(15):
            key = {dim: [int(random.integers(-size, size)), random.integers(size, size=3),
                         slice(None, None, -2), slice(1, None), slice(0, 0)][random.integers(5)]
                   for dim, size in whole.sizes.items()}
            np.testing.assert_array_equal(data[name].isel(key), whole.isel(key))


def test_values_are_read_when_they_are_used(copy):
    data = package.open(copy).snapshots
    first, second, *_ = snapshots(copy)
    with h5py.File(second, "r+") as file:
        file["u_r"][...] = 7
    first.unlink()
    assert (data.u_r[1] == 7).all()
    with pytest.raises(package.RunError, match=first.name):
        data.u_r[0].load()


def test_a_released_run_opens():
    folder = ROOT / "tests/cli/format_1"
    run = package.open(folder)
    assert run.config == yaml.safe_load((folder / "config.yaml").read_text())
    with h5py.File(*snapshots(folder)) as file:
        np.testing.assert_array_equal(run.snapshots.u_r, file["u_r"])
    assert run.snapshots.u_r.dims == ("time", "radius", "latitude", "longitude")
    np.testing.assert_array_equal(run.series.rossby, read_series(folder)["rossby"])
    assert not run.means and not run.slices and not run.analysis
    with pytest.raises(package.RunError, match="output.means_every"):
        package.figures.butterfly(run)


def test_it_goes_by_the_data_and_leaves_out_what_is_damaged(resumed, copy):
    whole = package.open(resumed)
    config = copy / "config.yaml"
    config.write_text(config.read_text().replace("rotation_rate: 6", "rotation_rate: 1"))
    [means] = (copy / "means").iterdir()
    for path in (means, snapshots(copy)[1]):
        path.write_bytes(path.read_bytes()[:-9000])
    run = package.open(copy)
    assert run.config["star"]["rotation_rate"] == 6.488e-6
    with pytest.warns(package.RunWarning, match="cut short"):
        xr.testing.assert_identical(run.means, whole.means.isel(time=slice(-1)))
    with pytest.warns(package.RunWarning, match="left out"):
        assert list(run.snapshots.time) == list(whole.snapshots.time.drop_isel(time=1))


def test_bad_requests_name_their_cause(resumed, tmp_path):
    with pytest.raises(FileNotFoundError, match="no such run"):
        package.open(tmp_path / "none")
    for path, window, cause in ((tmp_path, None, "not the folder"), (resumed, "3d", "two times"),
                                (resumed, "3d:1d", "before it begins"),
                                (resumed, "1 week:", "not a time"), (resumed, "1 yr:", "run ends")):
        with pytest.raises(package.RunError, match=cause):
            package.open(path, window).window
    assert package.open(resumed, "2 d:").window == (2 * DAY, 10 * DAY)


SAVED = {
    "sorted": lambda t: "\n".join(t.splitlines()[::-1]).encode() + b"\n",
    "no last line end": lambda t: t.strip().encode(),
    "power cut": lambda t: t.encode() + bytes(50) + b"\n",
    "german": lambda t: t.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode(),
    "unicode": lambda t: t.replace(",", "\t").encode("utf-16"),
    "quoted": lambda t: re.sub(r"[^,\n]+", r'"\g<0>"', t).strip().encode("utf-8-sig"),
    "notes": lambda t: ("My run\n\n" + t.replace("\n", ",café\n,,\n")).encode("cp1252"),
    "writing": lambda t: (t + "9e9,99999,1").encode(),
    "last cell cut": lambda t: (t + t.splitlines()[-1][:-3]).encode(),
    "pasted twice": lambda t: (t + t.splitlines()[2] + "\n").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_series_saved_again_reads_like_a_clean_one(resumed, copy, form):
    (copy / "series.csv").write_bytes(SAVED[form]((resumed / "series.csv").read_text()))
    if form == "last cell cut":
        (copy / "status.txt").write_text("status: running\n")
    series = package.open(copy).series
    exact = read_series(resumed)
    assert set(series.variables) == set(exact.dtype.names)
    for name in exact.dtype.names:
        assert series[name].units and list(series[name].values) == list(exact[name])


@pytest.mark.parametrize("text, cause", [
    ("time,step\n0,0\n#REF!,1\n", "series.csv:3: time"), ("a,b\n1,2\n", "time and step"),
    ("time,step,dt\n0,0\n1,1,1\n", "expected 3"), ("time,step\n5,0\n1,1\n", "sorted alone"),
    ('time,step\n"86,400.5",1\n', "thousands"), ("time,step\n1,1\n2,1\n", "differ")])
def test_an_unclear_series_is_refused_by_cause(copy, text, cause):
    (copy / "series.csv").write_text(text)
    with pytest.raises(package.RunError, match=cause):
        package.open(copy).series


def test_a_time_mean_weighs_by_time():
    time = np.array([0, 1, 2, 3, 100.0])
    line = xr.DataArray(np.outer([1, 2], time), {"time": time}, ("x", "time"), attrs={"units": "s"})
    with pytest.warns(package.RunWarning, match="gap from 3 to 100 s"):
        mean = package.time_mean(line.to_dataset(name="line")).line
        assert package.time_mean(line).units == "s"
    np.testing.assert_allclose(mean, [50, 100], rtol=1e-14)


def test_it_needs_no_file_locks(resumed, tmp_path):
    stub = tmp_path / "stub.c"
    stub.write_text("#include <errno.h>\nint flock(int f, int o) { errno = ENOLCK; return -1; }\n")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", tmp_path / "stub.so", stub], check=True)
    script = f"import h5py, stiles; print(len(stiles.open({str(resumed)!r}).snapshots.u_r.values))"
    assert subprocess.check_output(
        ["/usr/bin/python3", "-Bc", script], text=True,
        env={"LD_PRELOAD": str(tmp_path / "stub.so"), "PYTHONPATH": str(ROOT / "python")}
    ) == f"{len(snapshots(resumed))}\n"


def test_a_file_may_be_open_in_xarray_too(resumed):
    with xr.open_dataset(snapshots(resumed)[0]) as other:
        np.testing.assert_array_equal(package.open(resumed).snapshots.entropy[0], other.entropy[0])


def test_the_versions_agree(stiles):
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["version"] == package.__version__ == stiles("--version").stdout.split()[1]


def test_the_manual_s_examples_run(stiles, monkeypatch):
    stiles.run("runs/dynamo", config="dynamo", set={
        "grid.radius": 9, "grid.latitude": 12, "grid.longitude": 16, "time.end": "60 d",
        "output.means_every": "10 d", "output.slices.every": "30 d"})
    monkeypatch.chdir(stiles.folder)
    monkeypatch.setenv("MPLBACKEND", "agg")
    page = (ROOT / "docs/python.md").read_text()
    names = {}
    for example in re.findall("```python\n(.*?)```", page, re.DOTALL):
        exec(example, names)
    written = set(re.findall(r'"(\w+\.(?:png|pdf|gif))"', page))
    assert len(written) >= 4 and all((stiles.folder / name).stat().st_size for name in written)
    assert Image.open("field.gif").n_frames == 3
    assert names["equator"].dims == ("time",) and np.isfinite(names["equator"]).all()
