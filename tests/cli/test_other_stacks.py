"""File systems, schedulers and libraries that differ from those of the machine at hand."""
import os
import subprocess

import pytest
from conftest import ROOT, contents, output

ONE_STEP = ("--walltime", "1e-9")
NO_FALLOCATE = """#include <errno.h>
int fallocate(int file, int mode, long offset, long length) { errno = EOPNOTSUPP; return -1; }
"""


@pytest.mark.parametrize("ranks, spare_kb", [(1, 40), (1, 200), (2, 24), (2, 100), (2, 400),
                                             (3, 240)])
def test_a_full_disk_that_cannot_reserve_space_ends_all_ranks(stiles, ranks, spare_kb):
    # The small disk is a tmpfs that only this command sees.
    private = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run([*private, "mount", "-t", "tmpfs", "none", stiles.folder]).returncode != 0:
        pytest.skip("this system does not let a test mount a tmpfs")
    stub = stiles.folder / "stub.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", stub], input=NO_FALLOCATE,
                   text=True, check=True)
    keys = {"time.end": "3 d", "output.snapshot_every": "1 d"}
    run = stiles.run("out", *ONE_STEP, ranks=ranks, set=keys, status=75)
    before = contents(run / "checkpoints")
    script = f"""mkdir disk && mount -t tmpfs -o size=4m none disk && mv out disk/ || exit 99
        fallocate -l $(($(df -k --output=avail disk | tail -1) - {spare_kb}))k disk/filler
        LD_PRELOAD=$PWD/stub.so timeout 120 "$@"; status=$?; mv disk/out .; exit $status"""
    result = stiles("run", "disk/out", ranks=ranks, status=1,
                    through=[*private, "sh", "-c", script, "sh"])
    assert any("stiles: error" in line and "No space left on device" in line
               for line in result.stderr.splitlines()), result.stderr
    assert contents(run / "checkpoints") == before and not list(run.rglob("*.tmp"))
    unbroken = stiles.run("unbroken", ranks=ranks, set=keys)
    assert contents(run / "snapshots").items() <= contents(unbroken / "snapshots").items()
    stiles("run", run, ranks=ranks, env={"LD_PRELOAD": str(stub)})
    assert output(run) == output(unbroken)


def test_a_job_takes_its_resources_from_its_script_alone(stiles):
    tools = {"sbatch": "env >sbatch.env", "launch": 'env >job.env; "$@"; exit 75'}
    for name, text in tools.items():
        (stiles.folder / name).write_text(f"#!/bin/sh\n{text}\n")
        (stiles.folder / name).chmod(0o755)
    (stiles.folder / "site.yaml").write_text("options: [--export=NONE, --mem=2G, -q long]")
    harmful = dict.fromkeys(["SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_CPU_BIND",
                             "SLURM_NTASKS_PER_NODE", "SBATCH_TIMELIMIT", "SBATCH_PARTITION",
                             "SBATCH_MEM_PER_NODE", "SBATCH_QOS", "SLURM_EXPORT_ENV"], "NONE")
    wanted = dict.fromkeys(["SLURM_CONF", "SBATCH_ACCOUNT"], "site")
    stiles.environment.update(harmful | wanted, PATH=f"{stiles.folder}:{os.environ['PATH']}")

    def seen(name):
        lines = (stiles.folder / name).read_text().splitlines()
        (stiles.folder / name).unlink()
        return dict(line.split("=", 1) for line in lines if line.split("=")[0] in harmful | wanted)

    stiles("submit", "tiny.yaml", "--ranks", 1, "--walltime", "1h", "--site", "site.yaml",
           "--partition", "long", "--launcher", "launch", set={"time.end": "1 h"})
    assert seen("sbatch.env") == wanted
    subprocess.run(["bash", "runs/tiny/slurm/job.sh"], cwd=stiles.folder, env=stiles.environment,
                   check=True, timeout=120)
    assert seen("job.env") == harmful | wanted | {"SLURM_EXPORT_ENV": "ALL"}
    assert seen("sbatch.env") == wanted


def test_fmt_is_included_as_its_later_versions_need():
    for path in [*ROOT.glob("*/**/*.[ch]pp")]:
        if path.relative_to(ROOT).parts[0].startswith("build"):
            continue
        source = path.read_text()
        assert "<fmt/core.h>" not in source, f"{path}: from fmt 12 on, format is in fmt/format.h"
        assert "fmt::join" not in source or "<fmt/ranges.h>" in source, path


STAND_INS = {
    "Threads": "",
    "xsimd": "set(xsimd_VERSION 13.2.0)\nadd_library(xsimd INTERFACE IMPORTED)",
    "HDF5": "set(HDF5_PROVIDES_PARALLEL ON)",
    "yaml-cpp": "add_library(yaml-cpp::yaml-cpp INTERFACE IMPORTED)",
    "petscconf.h": "#define PETSC_USE_REAL_DOUBLE 1\n",
    "library": "set(STILES_HAS_LIBSTDCXX ON)",
    **dict.fromkeys(["MPI", "fmt", "LAPACK", "CLI11", "nlohmann_json"], ""),
}


@pytest.mark.parametrize("other, cause", [
    ({}, None),
    ({"HDF5": ""}, "parallel build of HDF5"),
    ({"xsimd": STAND_INS["xsimd"].replace("13.2", "7.6")}, "xsimd 8 or later"),
    ({"petscconf.h": STAND_INS["petscconf.h"] + "#define PETSC_USE_COMPLEX 1\n"}, "real scalars"),
    ({"library": 'set(STILES_HAS_LIBSTDCXX "")'}, "Linux and libstdc++"),
])
def test_cmake_takes_later_libraries_and_refuses_unfit_ones_by_name(tmp_path, other, cause):
    parts = STAND_INS | other
    for name, text in parts.items():
        (tmp_path / (name if "." in name else f"Find{name}.cmake")).write_text(text)
    (tmp_path / "PETSc.pc").write_text(
        f"Name: PETSc\nDescription: a stand-in\nVersion: 3.25.0\nCflags: -I{tmp_path}\n")
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.20)
        project(trial NONE)
        set(CMAKE_MODULE_PATH {tmp_path})
        {parts["library"]}
        include({ROOT}/cmake/core_dependencies.cmake)
        include({ROOT}/cmake/dependencies.cmake)
        get_target_property(linked yaml-cpp INTERFACE_LINK_LIBRARIES)
        message("It links ${{linked}}")""")
    done = subprocess.run(["cmake", "-S", tmp_path, "-B", tmp_path / "build"], capture_output=True,
                          text=True, env=dict(os.environ, PKG_CONFIG_PATH=str(tmp_path)))
    assert (done.returncode == 0) == (cause is None), done.stderr
    assert (cause or "It links yaml-cpp::yaml-cpp") in " ".join(done.stderr.split())
