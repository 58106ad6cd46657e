"""The cores and the memory that a job really has."""
import os
import resource
import subprocess

import pytest

MB = 2**20
JOB_VARIABLES = ("SLURM_", "OMP_", "OPENBLAS_NUM", "NSLOTS", "PBS_", "LSB_")


@pytest.fixture
def outside_a_job(stiles):
    stiles.environment = {name: value for name, value in stiles.environment.items()
                          if not name.startswith(JOB_VARIABLES)}
    return stiles


def test_threads_follow_the_job_without_a_launcher(outside_a_job):
    def threads(**env):
        keys = {"grid": {"radius": 20, "latitude": 32, "longitude": 64}, "time.end": "1 s"}
        log = outside_a_job("run", "tiny.yaml", "--overwrite", set=keys, env=env).stderr
        return 2 if "of 2 threads" in log else 1  # The grid has room for two.

    if threads() < 2:
        pytest.skip("needs two cores")
    assert threads(SLURM_CPUS_PER_TASK="1", SLURM_CPUS_ON_NODE="8") == 1
    assert threads(SLURM_CPUS_ON_NODE="1") == threads(NSLOTS="1") == 1
    assert threads(SLURM_JOB_CPUS_PER_NODE="1(x2)", OMP_NUM_THREADS="2") == 1
    assert threads(SLURM_CPUS_PER_TASK="2") == 2
    # A library's OpenMP would bind the process to one core.
    assert threads(OMP_PROC_BIND="true", OMP_PLACES="cores") == 2


def limited(stiles, kind, megabytes, *words, **keys):
    def limit():
        resource.setrlimit(kind, (megabytes * MB, megabytes * MB))

    return subprocess.run(stiles.command(*words, set=keys), cwd=stiles.folder, preexec_fn=limit,
                          env=stiles.environment, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("kind, flag, sizes", [
    (resource.RLIMIT_AS, "-v", (190, 215, 250, 300, 340, 700)),
    (resource.RLIMIT_DATA, "-d", (20, 100, 400))])
def test_under_ulimit_a_command_ends_well_or_names_it(outside_a_job, tiny_run, kind, flag, sizes):
    stiles = outside_a_job
    subprocess.run(["cp", "-r", tiny_run, stiles.folder / "run"], check=True)
    for size in sizes:
        for words in [("run", "tiny.yaml", "--overwrite"), ("analyze", "run", "--window", "0:")]:
            done = limited(stiles, kind, size, *words)
            if "error while loading shared libraries" in done.stderr:
                continue  # The program never began.
            assert done.returncode == 0 or (
                done.returncode in (1, 2) and f"ulimit {flag}" in done.stderr), (size, done.stderr)
    assert done.returncode == 0


@pytest.mark.parametrize("kind, flag", [(resource.RLIMIT_AS, "-v"), (resource.RLIMIT_DATA, "-d")])
def test_a_grid_beyond_ulimit_is_refused_by_that_name(stiles, kind, flag):
    done = limited(stiles, kind, 700, "run", "tiny.yaml",
                   grid={"radius": 101, "latitude": 192, "longitude": 384})
    assert done.returncode == 2 and f"ulimit {flag}" in done.stderr
    assert not os.path.exists(stiles.folder / "runs")
