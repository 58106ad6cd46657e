"""Fixtures that run the program, alone or under mpirun, in a folder of the test's own."""
import contextlib
import json
import os
import pathlib
import subprocess

import h5py
import numpy as np
import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
PROGRAM = pathlib.Path(os.environ.get("STILES", ROOT / "build" / "stiles")).resolve()
MPIRUN = ["mpirun", "--oversubscribe", "--bind-to", "none", "--mca", "mpi_yield_when_idle", "1",
          "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "odls_base_sigkill_timeout",
          "0"]
DAY = 86400.0
FIELDS = ["u_r", "u_theta", "u_phi", "entropy", "pressure"]

# A few dozen steps of a flow that is strong enough to set its own step.
TINY = """\
name: tiny
grid: {radius: 9, latitude: 12, longitude: 16}
time: {end: 10 d}
initial: {amplitude: 2000}
output: {series_every: 1 d, snapshot_every: 4 d, snapshots_from: 0}
"""
# Keys for a run that is still going, however long a test stalls.
ENDLESS = {"time.end": "1000 yr", "output.snapshot_every": "100 yr"}


class Stiles:
    """The program. Its working folder holds tiny.yaml."""

    def __init__(self, folder):
        self.folder = folder
        (folder / "tiny.yaml").write_text(TINY)
        self.environment = dict(os.environ, OMPI_ALLOW_RUN_AS_ROOT="1",
                                OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")

    def command(self, *words, ranks=1, set=None):
        """`set` is a dict of keys to override."""
        launcher = MPIRUN + ["-n", str(ranks)] if ranks > 1 else []
        overrides = [f"--set={key}={value}" for key, value in (set or {}).items()]
        words = [str(word) for word in words]
        return launcher + [str(PROGRAM)] + words[:1] + overrides + words[1:]

    def __call__(self, *words, ranks=1, set=None, status=0, env=None, through=(), **options):
        """Runs it to its end, `through` a wrapper if given, and checks the exit status."""
        command = [*through, *self.command(*words, ranks=ranks, set=set)]
        result = subprocess.run(command, cwd=self.folder,
                                env={**self.environment, **(env or {})}, capture_output=True,
                                stdin=subprocess.DEVNULL, text=True, timeout=300, **options)
        assert result.returncode == status, result.stdout + result.stderr
        return result

    @contextlib.contextmanager
    def background(self, *words, ranks=1, set=None):
        """The running process, which does not outlive the block."""
        with subprocess.Popen(self.command(*words, ranks=ranks, set=set), cwd=self.folder,
                              env=self.environment, stdin=subprocess.DEVNULL,
                              stderr=subprocess.PIPE, text=True) as process:
            try:
                yield process
            finally:
                process.kill()

    def json(self, *words, **options):
        return json.loads(self(*words, "--json", **options).stdout)

    def run(self, out, *words, config="tiny.yaml", **options):
        """Runs the tiny case into `out`, and returns that folder."""
        self("run", config, "--out", out, *words, **options)
        return self.folder / out


@pytest.fixture
def stiles(tmp_path):
    return Stiles(tmp_path)


@pytest.fixture(scope="session")
def tiny_run(tmp_path_factory):
    """The folder of a finished run of tiny.yaml, to be read only."""
    return Stiles(tmp_path_factory.mktemp("tiny")).run("out")


def read_series(run):
    return np.atleast_1d(np.genfromtxt(run / "series.csv", delimiter=",", names=True))


def snapshots(run):
    return sorted((run / "snapshots").glob("*.nc"))


def checkpoints(run):
    return sorted((run / "checkpoints").glob("*.nc"))


def fields(path):
    with h5py.File(path) as file:
        return {name: file[name][0] for name in FIELDS}


def final_fields(run):
    return fields(snapshots(run)[-1])


def output(run):
    """What must not depend on how often a run was stopped."""
    return (run / "series.csv").read_text(), contents(run / "snapshots")


def contents(folder):
    """Every file below a folder, to compare before and after."""
    return {str(path.relative_to(folder)): path.read_bytes() if path.is_file() else None
            for path in folder.rglob("*")}
