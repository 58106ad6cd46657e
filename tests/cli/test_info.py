"""The means of stiles info and stiles compare, their windows, and the magnetic cycle."""
import shutil

import numpy as np
import pytest

from conftest import DAY, read_series

COLUMNS = ["convective_luminosity", "convective_kinetic_energy", "rossby", "rotation_contrast"]


def time_mean(series, name, begin, end):
    """Of the straight lines between the rows."""
    times = np.union1d([begin, end], np.clip(series["time"], begin, end))
    values = np.interp(times, series["time"], series[name])
    return np.sum(np.diff(times) * (values[1:] + values[:-1])) / (2 * (end - begin))


@pytest.mark.parametrize("window, days", [
    (None, (5, 10)), ("2d:7d", (2, 7)), (":3 d", (0, 3)), ("8d:", (8, 10)), ("0:1yr", (0, 10)),
    ("36h:8.25d", (1.5, 8.25)), ("172800:7d", (2, 7)), ("2d:604800", (2, 7))])
def test_info_averages_over_the_window(stiles, tiny_run, window, days):
    info = stiles.json("info", tiny_run, *(["--window", window] if window else []))
    series = read_series(tiny_run)
    assert (info["status"], info["time"], info["steps"]) == ("finished", 10 * DAY,
                                                             series["step"][-1])
    assert info["ns_per_point_step"] > 0 and not {"warnings", "reversals"} & set(info)
    for name in COLUMNS:
        assert info[name] == pytest.approx(time_mean(series, name, *np.multiply(days, DAY)),
                                           rel=1e-12)


def test_a_mean_does_not_depend_on_how_often_rows_were_written(stiles):
    keys = {"time.step": "1h", "output.series_every": "1h"}
    even = stiles.run("even", set=keys)
    stiles.run("uneven", set={**keys, "time.end": "7d", "output.series_every": "6h"})
    uneven = stiles.run("uneven", set=keys)
    one, two = stiles.json("compare", even, uneven, "--window", "2d:", "--no-figures")["runs"]
    info = stiles.json("info", uneven, "--window", "2d:")
    rows = read_series(uneven)
    for name in COLUMNS[:3]:
        assert two[name] == info[name] == pytest.approx(one[name], rel=0.005)
    name = "convective_kinetic_energy"
    assert abs(rows[name][rows["time"] >= 2 * DAY].mean() / one[name] - 1) > 0.03


@pytest.mark.parametrize("command, window, advice", [
    (["info"], "3:8d", "3d"), (["info"], "3d:8", "8d"), (["analyze"], "20:30 d", "20d"),
    (["compare", "--no-figures"], "0.1:0.5 rotations", "0.1rotations")])
def test_a_window_with_one_unit_is_refused(stiles, tiny_run, command, window, advice):
    assert advice in stiles(*command, tiny_run, "--window", window, status=2).stderr


def test_seconds_that_look_like_days_get_a_warning(stiles, tiny_run):
    assert "write 3d" in stiles("info", tiny_run, "--window", "3:").stderr
    assert "write 3d" in stiles("compare", tiny_run, "--window", "3:", "--no-figures").stdout
    assert stiles("info", tiny_run, "--window", "259200:").stderr == ""


def test_times_are_shown_in_a_unit_that_suits_them(stiles):
    run = stiles.run("brief", set={"time.end": "20min", "output.series_every": "1min"})
    assert "(20 min)" in stiles("info", run).stdout
    assert "10 to 20 min" in stiles("compare", run, "--no-figures").stdout


GROWTH = {"steady": lambda x: 1 + 0 * x, "creeping": lambda x: 1 + 0.05 * x,
          "rising": lambda x: 1 + x, "bursting": lambda x: 1 + np.exp(60 * (x - 0.95))}


@pytest.mark.parametrize("column, size, growth, settled", [
    ("convective", 1, "steady", True), ("convective", 1, "creeping", True),
    ("convective", 1, "rising", False), ("convective", 1, "bursting", False),
    ("zonal", 3, "rising", False), ("zonal", 0.1, "rising", True),
    ("zonal", np.nan, "steady", False)])
def test_settled_weighs_each_energy_s_drift(stiles, tiny_run, column, size, growth, settled):
    run = shutil.copytree(tiny_run, stiles.folder / "run")
    x = np.linspace(0, 1, 101)
    noise = np.random.default_rng(1).normal(1, 0.03, (3, x.size))
    energies = dict(zip(("convective", "zonal", "meridional"), 1e38 * noise))
    energies[column] *= size * GROWTH[growth](x)
    columns = {"time": 10 * DAY * x, "step": np.arange(x.size), "rms_vorticity": 1e-4 + 0 * x,
               "pressure_iterations": 0 * x, "kinetic_energy": sum(energies.values()),
               **{name + "_kinetic_energy": values for name, values in energies.items()}}
    np.savetxt(run / "series.csv", np.transpose(list(columns.values())), "%.17g", ",",
               header=",".join(columns), comments="")
    info = stiles.json("info", run, "--window", "0:10d")
    assert info["settled"] is settled and (column in info.get("unsettled_because", "")) != settled
    assert "rows" in stiles.json("info", run, "--window", "9.6d:10d")["unsettled_because"]
