"""The commands that report: help, check, info and bench."""
import shutil

import numpy as np
import pytest
from conftest import contents, read_series, snapshots


def test_help_and_misuse(stiles):
    assert "bench" in stiles("--help").stdout
    assert "--overwrite" in stiles("run", "--help").stdout
    assert stiles("--version").stdout.startswith("stiles ")
    assert "info" in stiles("inf", status=2).stderr
    assert "Usage" in stiles(status=2).stderr


def test_check_prints_the_configuration_and_writes_nothing(stiles, tiny_run):
    before = contents(stiles.folder)
    text = stiles("check", "tiny.yaml").stdout
    assert text.startswith((tiny_run / "config.yaml").read_text())
    assert "Memory" in text and f"{len(snapshots(tiny_run))} snapshots" in text
    assert contents(stiles.folder) == before
    assert stiles("check", "tiny.yaml", ranks=2).stdout == text
    assert "on 10 ranks" in stiles("check", "E1", "--ranks", "010").stdout


def test_info_gives_means_per_step_however_rare_the_rows(stiles, tiny_run):
    steps = read_series(stiles.run("dense", set={"output.series_every": "1 s"}))[1:]
    info = stiles.json("info", tiny_run, "--window", ":")
    assert info["dt"] == pytest.approx(np.mean(steps["dt"]), rel=1e-12)
    assert info["pressure_iterations"] == pytest.approx(np.mean(steps["pressure_iterations"]))


@pytest.mark.parametrize("window", ["5d", "7d:2d", "20d:30d", "a:b", "1:2"])
def test_info_refuses_a_bad_window(stiles, tiny_run, window):
    result = stiles("info", tiny_run, "--window", window, "--json", status=2)
    assert window in result.stderr and result.stdout == ""


def test_info_on_what_is_not_a_whole_run(stiles, tiny_run):
    assert "no such run" in stiles("info", "absent", status=2).stderr
    assert "not the folder of a run" in stiles("info", ".", status=2).stderr
    copy = shutil.copytree(tiny_run, stiles.folder / "copy")
    with open(copy / "series.csv", "a") as series:
        series.write("950400,1")
    assert stiles.json("info", copy) == stiles.json("info", tiny_run)


def test_bench_phases_lie_within_the_step(stiles):
    before = contents(stiles.folder)
    bench = stiles.json("bench", "tiny.yaml", "--steps", 5, "--warm-up", 2, ranks=2)
    assert 0 < sum(bench["phases"].values()) <= bench["ns_per_point_step"]
    assert bench["ranks"] == 2 and bench["pressure_iterations"] > 0
    assert contents(stiles.folder) == before
