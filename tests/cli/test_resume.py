"""Stopping and resuming: the output is that of an unbroken run."""
import os
import random
import shutil
import signal
import time

import numpy as np
import pytest
from conftest import (DAY, ENDLESS, checkpoints, contents, fields, final_fields, output,
                      read_series, snapshots)

RUN = ("run", "tiny.yaml", "--out", "out")
ONE_STEP = ("--walltime", "1e-9")


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def rows(run):
    series = run / "series.csv"
    return series.read_text().count("\n") - 1 if series.exists() else 0


@pytest.mark.parametrize("ranks, keys", [
    (1, {}), (1, {"numerics.precision": "single"}), (1, {"time.step": "2 h"}), (4, {})])
def test_a_resumed_run_is_bitwise_the_unbroken_one(stiles, ranks, keys):
    unbroken = stiles.run("unbroken", ranks=ranks, set=keys)
    for steps in (1, 2):
        stiles(*RUN, *ONE_STEP, ranks=ranks, set=keys, status=75)
        info = stiles.json("info", "out")
        assert (info["status"], info["steps"]) == ("stopped", steps)
    resumed = stiles.run("out", ranks=ranks, set=keys)
    assert output(resumed) == output(unbroken)
    assert len(checkpoints(resumed)) == 2


def test_any_other_rank_count_resumes(stiles):
    keys = {"numerics.pressure.tolerance": 1e-12, "time.end": "2 d"}
    stiles(*RUN, *ONE_STEP, set=keys, ranks=4, status=75)
    stiles(*RUN, *ONE_STEP, set=keys, status=75)
    unbroken = final_fields(stiles.run("unbroken", set=keys))
    for name, values in final_fields(stiles.run("out", set=keys, ranks=3)).items():
        # The solver's tolerance, with room for its growth over a dozen steps.
        np.testing.assert_allclose(values, unbroken[name], atol=1e-7 * np.abs(values).max(), rtol=0)


@pytest.mark.parametrize("first, then", [("double", "single"), ("single", "double")])
def test_a_checkpoint_resumes_in_the_other_precision(stiles, first, then):
    keys = {"time.end": "2 d"}
    for _ in range(2):
        stiles(*RUN, *ONE_STEP, set={**keys, "numerics.precision": first}, status=75)
    resumed = stiles.run("out", set={**keys, "numerics.precision": then})
    assert len(checkpoints(resumed)) == 2
    unbroken = final_fields(stiles.run("unbroken", set=keys))
    for name, values in final_fields(resumed).items():
        # The round-off of single precision, with room for its growth over a dozen steps.
        np.testing.assert_allclose(values, unbroken[name], atol=1e-4 * np.abs(values).max(), rtol=0)


def test_sigkill_at_any_moment_loses_nothing_but_time(stiles):
    # So frequent that most kills land within a write.
    keys = ENDLESS | {"output.snapshot_every": "2 d", "output.checkpoint_every": "0.01 s"}
    moments = random.Random(7)
    for target in [0, 0, 1] + sorted(moments.sample(range(2, 36), 7)):
        with stiles.background(*RUN, set=keys) as process:
            assert process.stderr.readline()
            wait_for(lambda: rows(stiles.folder / "out") >= target)
            time.sleep(moments.uniform(0, 0.01))
        assert process.returncode == -signal.SIGKILL
    keys["time.end"] = f"{rows(stiles.folder / 'out') + 5} d"
    unbroken = stiles.run("unbroken", set=keys)
    resumed = stiles.run("out", set=keys)
    assert (resumed / "series.csv").read_text() == (unbroken / "series.csv").read_text()
    # The files themselves differ in the time.end that they record.
    np.testing.assert_equal(*({path.name: fields(path) for path in snapshots(run)}
                              for run in (resumed, unbroken)))
    assert "damaged" not in (resumed / "log.txt").read_text()
    assert not list(resumed.rglob("*.tmp"))


@pytest.mark.parametrize("name, ranks", [
    ("SIGUSR1", 1), ("SIGTERM", 1), ("SIGINT", 1), ("SIGUSR1", 2)])
def test_a_signal_ends_in_a_checkpoint(stiles, name, ranks):
    run = stiles.folder / "out"
    with stiles.background(*RUN, set=ENDLESS, ranks=ranks) as process:
        wait_for(lambda: rows(run) > 2)
        process.send_signal(getattr(signal, name))
        assert process.wait(60) == 75
        assert name in process.stderr.read()
    info = stiles.json("info", "out")
    assert info["status"] == "stopped"
    assert checkpoints(run)[-1].name == f"step_{info['steps']:010}.nc"


def test_a_signal_to_one_rank_stops_all(stiles):
    with stiles.background(*RUN, set=ENDLESS, ranks=3) as process:
        wait_for(lambda: rows(stiles.folder / "out") > 2)
        with open(f"/proc/{process.pid}/task/{process.pid}/children") as children:
            os.kill(int(children.read().split()[-1]), signal.SIGTERM)
        assert process.wait(60) == 75


def test_walltime_lets_the_run_work_before_it_stops(stiles):
    def steps_within(limit):
        stiles(*RUN, "--overwrite", "--walltime", limit, set=ENDLESS, status=75)
        return stiles.json("info", "out")["steps"]

    assert any(steps_within(limit) > 1 for limit in ("1.5 s", "6 s", "24 s"))  # on a busy machine
    assert "--walltime" in stiles(*RUN, "--walltime", "soon", status=2).stderr


def test_one_folder_takes_one_process_and_a_dead_one_does_not_block(stiles):
    with stiles.background(*RUN, set=ENDLESS) as process:
        wait_for(lambda: rows(stiles.folder / "out") > 2)
        process.send_signal(signal.SIGSTOP)
        assert stiles.json("info", "out")["status"] == "running"
        before = contents(stiles.folder)
        assert "in use" in stiles(*RUN, "--overwrite", status=2).stderr
        assert contents(stiles.folder) == before
    assert stiles.json("info", "out")["status"] == "stopped"
    stiles(*RUN, *ONE_STEP, set=ENDLESS, status=75)


def test_an_ended_run_says_so_and_stays_as_it_is(stiles, tiny_run):
    run = shutil.copytree(tiny_run, stiles.folder / "out")
    assert "has ended" in stiles(*RUN).stderr
    assert "has ended" in stiles(*RUN, set={"time.end": "3 d"}).stderr
    assert "no effect" in stiles(*RUN, set={"initial.seed": 2}).stderr
    assert contents(run) == contents(tiny_run)


def test_a_later_end_extends_a_run_on_a_new_schedule(stiles, tiny_run):
    run = shutil.copytree(tiny_run, stiles.folder / "out")
    stiles(*RUN, set={"time.end": "20 d", "output.series_every": "3 d",
                      "output.snapshot_every": "7 d"})
    days = np.floor(read_series(run)["time"] / DAY + 1e-9).tolist()
    assert days == [*range(11), 12, 15, 18, 20]
    assert len(snapshots(run)) == len(snapshots(tiny_run)) + 2
    assert contents(tiny_run / "snapshots").items() <= contents(run / "snapshots").items()
    info = stiles.json("info", "out")
    assert (info["status"], info["end_time"]) == ("finished", 20 * DAY)


@pytest.mark.parametrize("key, value", [("grid.latitude", 16), ("star.rotation_rate", 1e-6)])
def test_other_physics_is_refused_by_key(stiles, tiny_run, key, value):
    run = shutil.copytree(tiny_run, stiles.folder / "out")
    message = stiles(*RUN, set={key: value, "time.end": "20 d"}, status=2).stderr
    assert key in message and "--from" in message
    assert contents(run) == contents(tiny_run)


def test_a_run_without_its_checkpoints_is_not_started_again(stiles, tiny_run):
    run = shutil.copytree(tiny_run, stiles.folder / "out")
    shutil.rmtree(run / "checkpoints")
    assert "--overwrite" in stiles(*RUN, status=2).stderr
    assert output(run) == output(tiny_run)
