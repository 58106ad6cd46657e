"""No command changes a linked copy of a run, or removes means and slices of another."""
import os
import shutil
import subprocess
import time

import netCDF4
import pytest
from conftest import ENDLESS, Stiles, checkpoints, contents

RECORDS = {"output.means_every": "1 d", "output.slices.every": "1 d", "time.step": "3 h",
           "initial.amplitude": 300}


@pytest.fixture(scope="module")
def recorded_run(tmp_path_factory):
    """Its last record was not due, so an extension drops it."""
    return Stiles(tmp_path_factory.mktemp("recorded")).run(
        "out", set=RECORDS | {"time.end": "2.5 d"})


def linked_copy(run, name, option="-al"):
    subprocess.run(["cp", option, run, run.parent / name], check=True)
    return run.parent / name


def records(run):
    return contents(run / "means"), contents(run / "slices")


@pytest.mark.parametrize("option", ["-al", "-as"])
def test_a_linked_copy_goes_on_by_itself(stiles, recorded_run, option):
    run = shutil.copytree(recorded_run, stiles.folder / "run")
    copy = linked_copy(run, "copy", option)
    # A copy of a run in progress may catch a file just before it gets its name.
    os.link(run / "status.txt", copy / "status.txt.tmp")
    stiles("run", copy, set={"time.end": "4 d"})
    assert contents(run) == contents(recorded_run)
    assert (copy / "log.txt").read_text().startswith((run / "log.txt").read_text())
    assert records(copy) == records(stiles.run("whole", set=RECORDS | {"time.end": "4 d"}))


def test_a_copy_of_a_run_in_progress_stays_as_it_is_and_can_run_beside_it(stiles):
    run, copy = stiles.folder / "run", stiles.folder / "copy"

    def wait_for_more_means():
        [path] = (run / "means").glob("*.nc")
        size = path.stat().st_size
        while path.stat().st_size < size + 100_000:
            assert process.poll() is None
            time.sleep(0.01)

    with stiles.background("run", "tiny.yaml", "--out", run, set=RECORDS | ENDLESS) as process:
        while not checkpoints(run):
            assert process.poll() is None
            time.sleep(0.01)
        shutil.copytree(run, copy, copy_function=os.link, ignore=shutil.ignore_patterns("*.tmp"))
        wait_for_more_means()  # A write that was under way has ended by now.
        before = contents(copy)
        wait_for_more_means()
        assert contents(copy) == before
        assert stiles.json("info", copy)["status"] == "stopped"
        stiles("run", copy, set={"time.end": "1 d"})
        assert "in use" in stiles("run", run, status=2).stderr


@pytest.mark.parametrize("kept", [["means"], ["slices"], ["means", "status.txt"],
                                  ["slices", "status.txt", "config.yaml", "log.txt"]])
def test_the_records_of_a_partial_copy_are_not_replaced(stiles, recorded_run, kept):
    run = shutil.copytree(recorded_run, stiles.folder / "run")
    part = stiles.folder / "part"
    part.mkdir()
    for name in [".lock", *kept]:
        (run / name).rename(part / name)
    before = contents(part)
    stiles("run", "tiny.yaml", "--out", part, status=2)
    assert contents(part) == before


def test_a_resume_keeps_the_records_of_another_run(stiles, tiny_run, recorded_run):
    run = shutil.copytree(tiny_run, stiles.folder / "run")
    shutil.copytree(recorded_run / "means", run / "means")
    (run / "slices").mkdir()
    (run / "slices/step_0000009999.nc").write_text("made by another program")
    before = records(run)
    assert "not of this run" in stiles("run", run, set={"time.end": "11 d"}).stderr
    assert records(run) == before
    stiles("run", run, set={"time.end": "12 d", "output.means_every": "1 d",
                            "output.slices.every": "1 d"})
    assert (contents(run / "means.kept-1"), contents(run / "slices.kept-1")) == before
    [own] = (run / "means").iterdir()
    with netCDF4.Dataset(own) as file:
        assert file["time"][:].tolist() == [12 * 86400]


def test_records_with_the_pressure_in_dyn_go_on_in_the_same_file(stiles, recorded_run):
    run = shutil.copytree(recorded_run, stiles.folder / "run")
    for path in [*run.glob("means/*.nc"), *run.glob("slices/*.nc")]:
        now = path.read_bytes()
        earlier = now.replace(b"erg cm-3", b"dyn cm-2").replace(b"cm-2 erg s-1", b"cm-1 dyn s-1")
        assert earlier != now
        path.write_bytes(earlier)
    stiles("run", run, set={"time.end": "4 d"})
    assert records(run) == records(stiles.run("whole", set=RECORDS | {"time.end": "4 d"}))
