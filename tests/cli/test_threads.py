"""Threads within a rank, and the processor that the program runs on."""
import os
import pathlib
import platform
import re
import shutil

import h5py
import pytest

from conftest import snapshots

STRESS = {"STILES_STRESS_THREADS": "1"}  # see core/thread_stress.hpp
# Eight steps or so. The rows end in a partial pack, and the tiles have rows to trade.
SHORT = {"grid": {"radius": 11, "latitude": 24, "longitude": 22}, "time.end": "8 h",
         "time.max_step": "1 h", "output.series_every": "4 h", "output.means_every": "4 h",
         "magnetic.enabled": True, "numerics.conserve_angular_momentum": True,
         "forcing.stable_layer": {"top": 0.78, "buoyancy_frequency": 1e-4}}
DRIVEN = {"forcing.luminosity": "1 Lsun", "forcing.cooling_layer": 0.3}
SPECTRAL = {"solver": "spectral", "grid": {"radius": 35, "latitude": 12, "longitude": 24}}
CASES = {
    "explicit": {"dissipation.explicit": True, "output.tendencies": True, "grid.stretch": 0.3,
                 "scalars": {"helium": {"buoyancy": -1e-9, "amplitude": 1}}} | DRIVEN,
    "single": {"numerics.precision": "single", "numerics.mpdata.passes": 3,
               "numerics.mpdata.impose_walls": True},
    "spectral": SPECTRAL | DRIVEN | {"scalars": {"helium": {"buoyancy": -1e-9, "amplitude": 1}}},
}


def last_arrays(run):
    with h5py.File(snapshots(run)[-1]) as file:
        return {name: array[...].tobytes() for name, array in file.items() if array.ndim > 1}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("ranks", [1, 2])
def test_threads_under_stress_resume_and_give_the_bits_of_one(stiles, case, ranks):
    def run(out, threads, *words, **options):
        return stiles("run", "tiny.yaml", "--out", out, *words, ranks=ranks, **options,
                      set=SHORT | CASES[case] | {"numerics.threads": threads})

    run("one", 1)
    run("many", 2, "--walltime", "1e-9", env=STRESS, status=75)
    counts = re.findall(r"(\d+) calls, (\d+) moved cuts", run("many", 3, env=STRESS).stderr)
    assert len(counts) == ranks
    for calls, moved_cuts in counts:
        assert int(calls) > 10 and (int(moved_cuts) > 10 or case.startswith("spectral"))
    one, many = stiles.folder / "one", stiles.folder / "many"
    assert "of 2 threads" in (many / "log.txt").read_text()
    assert (many / "series.csv").read_text() == (one / "series.csv").read_text()
    assert len(last_arrays(one)) >= 8 and last_arrays(many) == last_arrays(one)


@pytest.mark.parametrize("keys", [
    {"grid": {"radius": 9, "latitude": 96, "longitude": 192}, "dissipation.explicit": True},
    {"grid": {"radius": 48, "latitude": 24, "longitude": 48}, "solver": "spectral"}],
    ids=["mpdata", "spectral"])
def test_threads_at_their_own_pace_change_no_bit(stiles, keys):
    # The parts are long enough to overlap by themselves.
    one, three = (stiles.run(f"on{count}", set=SHORT | keys | {"numerics.threads": count})
                  for count in (1, 3))
    assert last_arrays(three) == last_arrays(one)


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
