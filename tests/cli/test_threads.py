"""Threads within a rank, and the processor that the program runs on."""
import os
import pathlib
import platform
import shutil

import pytest

from conftest import FIELDS, final_fields

SOLVERS = [{"magnetic.enabled": True},
           {"solver": "spectral", "grid.radius": 27, "magnetic.enabled": True}]


@pytest.mark.parametrize("keys", SOLVERS)
@pytest.mark.parametrize("ranks", [1, 2])
def test_a_run_resumes_on_other_threads_with_the_bits_of_one_thread(stiles, keys, ranks):
    def run(out, threads, **options):
        return stiles.run(out, set=keys | {"numerics.threads": threads}, ranks=ranks, **options)

    one = run("one", 1)
    stiles("run", "tiny.yaml", "--out", "many", "--walltime", "1e-9",
           set=keys | {"numerics.threads": 3}, ranks=ranks, status=75)
    many = run("many", 2)
    assert "of 3 threads" in (many / "log.txt").read_text()
    assert (many / "series.csv").read_text() == (one / "series.csv").read_text()
    assert all((final_fields(many)[name] == final_fields(one)[name]).all() for name in FIELDS)


def test_cuts_that_move_between_the_threads_change_no_bit(stiles):
    # Long enough for them to be timed. The outer tiles hold the dear polar rows.
    keys = {"grid": {"radius": 9, "latitude": 96, "longitude": 192}, "time.end": "2 d",
            "magnetic.enabled": True, "dissipation.explicit": True, "time.step": "1 h"}
    one, three = (final_fields(stiles.run(f"on{count}", set=keys | {"numerics.threads": count}))
                  for count in (1, 3))
    assert all((three[name] == one[name]).all() for name in FIELDS)


def one_cpu_of_each_core():
    def core(cpu):
        siblings = pathlib.Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list")
        return siblings.read_text() if siblings.exists() else cpu

    return {core(cpu): cpu for cpu in os.sched_getaffinity(0)}.values()


def has_small_quota():
    """Whether a container grants less than two cores."""
    limit = pathlib.Path("/sys/fs/cgroup/cpu.max")
    quota, period = limit.read_text().split() if limit.exists() else ("max", "")
    return quota != "max" and int(quota) < 2 * int(period)


def test_threads_follow_the_key_then_the_environment_then_the_cores(stiles):
    def threads(config, variable="", **options):
        return stiles.json("bench", config, "--steps", 1, "--warm-up", 0, **options,
                           env={"OMP_NUM_THREADS": variable})["threads"]

    def on(cpus):
        return {"preexec_fn": lambda: os.sched_setaffinity(0, cpus)}

    short = {"time.end": "1 h"}
    assert threads("tiny.yaml", "2", set={"numerics.threads": 3}) == 3
    assert threads("tiny.yaml", "2") == 1  # Its grid is too small to share.
    assert threads("E1", "1", set=short) == 1
    assert threads("E1", set=short, ranks=2) == 1
    cpus = list(one_cpu_of_each_core())
    assert threads("E1", set=short, **on(cpus[:1])) == 1
    if len(cpus) > 1 and not has_small_quota():
        assert threads("E1", set=short, **on(cpus[:2])) == 2
        assert threads("E1", "64", set=short, **on(cpus[:2])) == 2
        assert threads("E1", "64", set=short, ranks=2, **on(cpus[:2])) == 1


def test_a_job_asks_for_the_cores_of_its_threads(stiles):
    words = "submit", "tiny.yaml", "--ranks", 2, "--walltime", "1h", "--dry-run"
    assert "#SBATCH --cpus-per-task=8\n" in stiles(*words, set={"numerics.threads": 8}).stdout
    assert "--cpus-per-task" not in stiles(*words).stdout


@pytest.mark.skipif(platform.machine() != "x86_64" or not shutil.which("qemu-x86_64"),
                    reason="needs an emulator of x86-64")
def test_on_an_older_processor_the_program_says_so(stiles):
    bench = stiles.json("bench", "tiny.yaml", "--steps", 1, "--warm-up", 0)
    if "avx" not in bench["instruction_set"]:
        pytest.skip("this build runs on the older processor")
    result = stiles("--version", through=["qemu-x86_64", "-cpu", "Nehalem"], status=1)
    assert "built for a newer processor" in result.stderr and " avx " in result.stderr
