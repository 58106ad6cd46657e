"""Averages and cycles over records with gaps or damage, on the command line and in Python."""
import os
import shutil
import warnings

import netCDF4
import numpy as np
import pytest
from conftest import DAY, Stiles, snapshots
from package import package

KEYS = {"time.step": "2h", "initial.amplitude": 300, "magnetic.enabled": "true",
        "output.series_every": "2h", "output.snapshot_every": "1d"}


@pytest.fixture(scope="module")
def broken(tmp_path_factory):
    """It has no means before day 2, nor from day 4 to day 12."""
    stiles = Stiles(tmp_path_factory.mktemp("broken"))
    for end, every in ((2, "none"), (4, "2h"), (12, "none"), (20, "2h")):
        run = stiles.run("out", set={**KEYS, "time.end": f"{end}d", "output.means_every": every})
    return run


@pytest.fixture
def run(stiles, broken):
    return shutil.copytree(broken, stiles.folder / "out")


def test_a_mean_takes_the_records_that_cover_its_window_or_says_what_they_miss(run):
    with warnings.catch_warnings():
        warnings.simplefilter("error", package.RunWarning)
        for window, samples in ((":", 21), ("3d:", 18), ("13d:", 85)):
            assert package.open(run, window).mean_state.samples == samples
    with pytest.warns(package.RunWarning, match="gap from 4 to 12.083 d"):
        package.time_mean(package.open(run).means.u_phi)
    shutil.rmtree(run / "snapshots")
    opened = package.open(run, ":")
    with pytest.warns(package.RunWarning, match="means miss 51% .* 2 gaps, the longest from 4 to"):
        assert opened.mean_state
    diagram = package.figures.time_latitude(opened, "u_phi").axes[0].collections[0]
    edges, blank = diagram.get_coordinates()[0, :, 0], diagram.get_array().mask.reshape(12, -1)[0]
    assert np.diff(edges)[blank].sum() == pytest.approx(8 + 1 / 12)


def test_a_cycle_is_sought_in_the_longest_stretch(stiles, run):
    with netCDF4.Dataset(*run.glob("means/*.nc"), "r+") as file:
        file["b_phi"][:] = np.cos(2 * np.pi * file["time"][:] / DAY / 1.3)[:, None, None]
    info = stiles.json("info", run, "--window", ":")
    assert info["cycle_period"] == pytest.approx(1.3 * DAY, rel=0.01)
    assert "from 12.083 to 20 d alone" in info["cycle_source"]
    assert "means miss 51% of the window, with 2 gaps" in " ".join(info["warnings"])
    assert "warnings" not in stiles.json("info", run, "--window", "13d:")


def test_missing_rows_and_snapshots_get_a_warning(stiles, run):
    lines = (run / "series.csv").read_text().splitlines(keepends=True)
    (run / "series.csv").write_text("".join(lines[:170] + lines[200:]))
    for words in (["info"], ["compare", "--no-figures"]):
        result = stiles(*words, run, "--window", "13d:")
        assert "rows of series.csv miss 37%" in result.stdout + result.stderr
    for path in snapshots(run)[14:17]:
        path.unlink()
    assert "snapshots miss 40% of the window" in stiles("analyze", run).stderr


@pytest.mark.parametrize("damage", ["header", "values"])
def test_damaged_means_cost_only_themselves(stiles, run, damage):
    before = stiles.json("info", run, "--window", "13d:")
    [path] = run.glob("means/*.nc")
    if damage == "header":
        os.truncate(path, 100)
    else:
        with netCDF4.Dataset(path, "r+") as file:
            file["b_phi"][-20] = np.nan
    info = stiles.json("info", run, "--window", "13d:")
    assert info["kinetic_energy"] == before["kinetic_energy"] and path.name in info["warnings"][0]
    assert ("b_phi" in info["cycle_source"]) == (damage == "values")
    with pytest.warns(package.RunWarning, match="left out"):
        assert np.isfinite(package.open(run, "13d:").mean_state.b_phi).all()


def test_a_damaged_series_leaves_the_means_usable(run):
    (run / "series.csv").write_text("time,step\n0,0\n#REF!,1\n")
    with pytest.warns(package.RunWarning, match="series.csv:3"):
        assert package.open(run, "13d:").mean_state.end == 20 * DAY


@pytest.mark.parametrize("window", ["3:8d", "3d:8", "0.1:0.5 rotations", "3:", "172800:7d",
                                    "2d:604800", "1d0d:+2 D", ":1rotation", "3600s:7200"])
def test_python_takes_a_window_as_the_command_line_does(stiles, tiny_run, window):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = package.open(tiny_run, window).window
        except package.RunError as error:
            advice = str(error).split(": ")[-1]
            assert advice in stiles("info", tiny_run, "--window", window, status=2).stderr
            return
    row = stiles.json("compare", tiny_run, "--window", window, "--no-figures")["runs"][0]
    assert found == (row["window_begin"], row["window_end"])
    assert (any(one.category is package.RunWarning for one in caught)
            == ("taken as seconds" in " ".join(row["notes"])))
