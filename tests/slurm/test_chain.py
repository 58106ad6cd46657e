"""`stiles submit` and `stiles study --submit` on a real Slurm, which run.sh starts."""
import json
import os
import pathlib
import subprocess
import time

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROGRAM = str(pathlib.Path(os.environ.get("STILES", ROOT / "build" / "stiles")).resolve())
SMALL = ["quickstart", "--set", "grid={radius: 13, latitude: 16, longitude: 32}",
         "--set", "output={series_every: 10 d, snapshot_every: 100 yr}"]
ENDLESS = SMALL + ["--set", "time.end=1000 yr"]


@pytest.fixture(autouse=True)
def own_cluster(tmp_path, monkeypatch):
    """Never touches another cluster, and leaves no job behind."""
    assert "ClusterName=stiles\n" in pathlib.Path(os.environ["SLURM_CONF"]).read_text()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("STILES_SITE", os.devnull)
    monkeypatch.setenv("OMPI_MCA_mpi_yield_when_idle", "1")
    monkeypatch.setenv("OMPI_MCA_btl", "self,vader")
    yield
    call("scancel", "--user=root")
    wait_for(queue_is_empty)


def call(*words):
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.5)


def queue_is_empty():
    return call("squeue", "--noheader") == ""


def submit(config, out, *words):
    """Returns the number of the first job."""
    return call(PROGRAM, "submit", *config, "--ranks", "2", "--out", out, *words).split()[-1]


def logs(out):
    return [path.read_text() for path in pathlib.Path(out, "slurm").glob("job-*.log")]


def is_stepping(out):
    series = pathlib.Path(out, "series.csv")
    return series.exists() and len(series.read_text().splitlines()) > 3


def info(out):
    return json.loads(call(PROGRAM, "info", out, "--json"))


def test_a_chain_of_jobs_is_the_unbroken_run():
    submit(SMALL + ["--set", "time.end=3000 d"], "whole", "--walltime", "5min")
    wait_for(queue_is_empty)
    assert len(logs("whole")) == 1
    whole = info("whole")

    # Each job gets at most 2 s to step. The end is set by this machine's speed, for about 10 s.
    seconds = whole["ns_per_point_step"] * 1e-9 * 13 * 16 * 32 * whole["steps"]
    longer = SMALL + ["--set", f"time.end={max(3000, round(3000 * 10 / seconds))} d"]
    submit(longer, "unbroken", "--walltime", "5min")
    out = "it's a \"run\" $(of) 100%j #é"
    submit(longer + ["--set", "name=a 'b' \"c\" #$d"], out, "--walltime", "1min", "--margin", "58s",
           "--partition", "short", "--option=--comment=two words")
    wait_for(queue_is_empty)

    print(f"{len(logs(out))} jobs")
    assert len(logs(out)) >= 3
    assert info(out)["status"] == "finished"
    series = [pathlib.Path(folder, "series.csv").read_text() for folder in (out, "unbroken")]
    assert series[0] == series[1]
    jobs = call("scontrol", "show", "jobs")
    assert "JobName=a 'b' \"c\" #$d\n" in jobs and "Comment=two words" in jobs


def test_a_failure_ends_the_chain():
    submit(ENDLESS + ["--set", "time.step=20 d"], "out", "--walltime", "1min")
    wait_for(queue_is_empty)
    assert len(logs("out")) == 1
    assert info("out")["status"] == "failed"


def test_the_warning_signal_starts_another_job_and_scancel_does_not():
    job = submit(ENDLESS, "out", "--walltime", "1h")
    wait_for(lambda: is_stepping("out"))
    call("scancel", "--batch", "--signal=USR1", job)
    wait_for(lambda: len(logs("out")) == 2 and info("out")["status"] == "running")
    assert list(pathlib.Path("out", "checkpoints").iterdir())

    call("scancel", "--name=quickstart")
    wait_for(queue_is_empty)
    assert len(logs("out")) == 2
    assert info("out")["status"] == "stopped"


def test_a_study_goes_on_in_the_next_job():
    pathlib.Path("s.yaml").write_text(
        "base: quickstart\nspin_up: 600 d\n"
        "set: {grid: {radius: 9, latitude: 12, longitude: 16}, time.end: 4 d,\n"
        "      output.snapshot_every: 12 h}\n")
    job = call(PROGRAM, "study", "s.yaml", "--submit", "--ranks", "2", "--walltime", "1h",
               "--out", "out").split()[-1]
    wait_for(lambda: is_stepping("out/spin-up"))
    call("scancel", "--batch", "--signal=USR1", job)
    wait_for(queue_is_empty)
    assert len(logs("out")) == 2
    assert info("out/quickstart")["ranks"] == 2
    assert "data:image/png" in pathlib.Path("out", "report.html").read_text()
