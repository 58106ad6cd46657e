"""A member is the same run here, submitted, and from the study's folder, and runs only once."""
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
import yaml
from conftest import DAY, TINY, read_series, snapshots

SHORT = "set: {time.end: 1 d, output.snapshot_every: 4 h, initial.amplitude: 300}\n"
TOOLS = {
    "python": "import json, sys\nopen(json.load(sys.stdin)['folder'] + '/report.html', 'w')",
    "sbatch": "",
    # It notes how Open MPI would bind, and starts one rank.
    "mpirun": "import os, sys\n"
              "words = sys.argv[sys.argv.index('-n') + 2:]\n"
              "policy = os.environ.get('OMPI_MCA_hwloc_base_binding_policy')\n"
              "print(words[1], policy, file=open('mpirun.log', 'a'), flush=True)\n"
              "os.execv(words[0], words)"}


@pytest.fixture
def study(stiles):
    """Writes s.yaml. The cluster has stand-ins, and so has Python, whose figures are slow."""
    tools = stiles.folder / "bin"
    tools.mkdir()
    for name, text in TOOLS.items():
        (tools / name).write_text(f"#!/usr/bin/python3 -S\n{text}\n")
        (tools / name).chmod(0o755)
    for name in ("STILES_SITE", "OMPI_MCA_hwloc_base_binding_policy", "OMP_NUM_THREADS"):
        stiles.environment.pop(name, None)
    stiles.environment.update(PATH=f"{tools}:{os.environ['PATH']}", XDG_CONFIG_HOME=str(tools),
                              STILES_PYTHON=str(tools / "python"))
    return lambda text, base="tiny": (stiles.folder / "s.yaml").write_text(
        f"base: {base}\n{SHORT}{text}")


def write_star(path, rotation_rate):
    """A polytrope that is stable below 0.7 R."""
    x = np.linspace(0.6, 0.98, 77)
    t = 1 / x - 0.98
    columns = [7e10 * x, 0.7 * t**1.5, 5e6 * t, 2.7e4 / x**2, 3.4e8 + 0 * x,
               np.where(x < 0.7, 1e-7 * (0.7 - x), -1e-11), rotation_rate + 0 * x]
    path.parent.mkdir(exist_ok=True)
    np.savetxt(path, np.transpose(columns), header="r rho T g c_p N2 Omega")


def members(folder):
    """The keys of each, but for the place of its model."""
    configs = {path.parent.name: yaml.safe_load(path.read_text())
               for path in folder.glob("*/config.yaml")}
    for config in configs.values():
        config["star"].get("table", {}).pop("path", None)
    return configs


def planned(stiles, *words, **options):
    """What the dry run says of each member: "ended", or the basis of its estimate."""
    lines = stiles("study", *words, "--dry-run", **options).stdout.split("\nall ")[0].splitlines()
    return {cells[0]: cells[6] for cells in (re.split(r"  +", line) for line in lines[1:])}


def test_members_are_the_same_here_submitted_and_from_the_folder(stiles, study):
    here = stiles.folder
    write_star(here / "slow.txt", 3e-6)
    write_star(here / "models/fast.txt", 1.3e-5)
    # The base uses neither the viscosity that it inherits, nor a rotation of its own.
    (here / "viscous.yaml").write_text(
        TINY + "solver: spectral\ndissipation.viscosity.value: 3e13")
    (here / "base.yaml").write_text("extends: viscous\nsolver: mpdata\nstar.table.path: slow.txt")
    study("each: {star.table.path: [models/fast.txt]}\ncases: {twin: {solver: spectral}}", "base")
    stiles("study", "s.yaml", "--out", "direct")
    stiles("study", "s.yaml", "--out", "folder", "--walltime", "1e-9", status=75)
    stiles("study", "s.yaml", "--out", "job", "--submit", "--walltime", "1h",
           "--launcher", "mpirun")
    for name in ("s.yaml", "base.yaml", "viscous.yaml", "models/fast.txt"):
        (here / name).unlink()
    write_star(here / "slow.txt", 9e-6)
    subprocess.run(["bash", "job/slurm/job.sh"], cwd=here, env=stiles.environment, check=True)
    (here / "folder").rename(here / "moved")
    stiles("study", "moved")

    direct = members(here / "direct")
    assert {name: float(config["star"]["rotation_rate"]) for name, config in direct.items()} == (
        pytest.approx({"control": 3e-6, "star.table.path=models_fast.txt": 1.3e-5, "twin": 3e-6}))
    assert float(direct["twin"]["dissipation"]["viscosity"]["value"]) == 3e13
    assert members(here / "job") == members(here / "moved") == direct
    for name in ("direct", "job", "moved"):
        assert "==" not in (errors := stiles("study", name).stderr) and "Warning" not in errors


def test_members_that_an_earlier_release_named_are_found(stiles, study):
    here = stiles.folder
    write_star(here / "star.txt", 3e-6)
    write_star(here / "fast/star.txt", 1.3e-5)
    study("vary: {star.table.path: [star.txt, fast/star.txt]}")
    stiles("study", "s.yaml", "--out", "s")
    typed, absolute = "star.table.path=star.txt", "star.table.path=_once_here_fast_star.txt"
    (here / "s/star.table.path=fast_star.txt").rename(here / "s" / absolute)
    ended = {typed: "ended", absolute: "ended"}
    assert planned(stiles, "s.yaml", "--out", "s") == planned(stiles, "s") == ended
    # It kept absolute paths, and no copies of the models. These have since gone.
    (here / "s/.study/study.yaml").write_text(
        f"base: base.yaml\n{SHORT}"
        "vary.star.table.path: [/once/here/star.txt, /once/here/fast/star.txt]")
    stiles("study", "s", set={"time.end": "2 d"})
    assert planned(stiles, "s") == ended
    assert [read_series(here / "s" / name)["time"][-1] for name in ended] == [2 * DAY] * 2


def test_new_keys_leave_the_names_of_members_alone(stiles, study):
    study("each: {walls.velocity: no_slip, walls.entropy: fixed, star.rotation_rate: 1e-5,\n"
          "  forcing.stable_layer.width: 0.1, forcing.stable_layer.buoyancy_frequency: none,\n"
          "  forcing.cooling_time: 9 d, grid.stretch: 0.1, initial.seed: 2, star.mass: 2 Msun}")
    assert set(planned(stiles, "s.yaml", set={"solver": "spectral"})) == {
        "control", "velocity=no_slip", "entropy=fixed", "star.rotation_rate=1e-5", "width=0.1",
        "buoyancy_frequency=none", "cooling_time=9d", "stretch=0.1", "seed=2", "mass=2Msun"}


def test_a_study_may_be_moved_with_the_run_that_it_starts_from(stiles, study, tiny_run):
    study("from: calm", base="../tiny.yaml")
    shutil.copytree(tiny_run, stiles.folder / "old/calm")
    shutil.move(stiles.folder / "s.yaml", stiles.folder / "old")
    stiles("study", "old/s.yaml", "--out", "old/s")
    (stiles.folder / "old").rename(stiles.folder / "new")
    assert planned(stiles, "new/s") == planned(stiles, "new/s.yaml", "--out", "new/s") == {
        "tiny": "ended"}


def test_a_doubling_refines_the_degree_and_the_longest_step(stiles, study):
    study("doublings: 1")
    keys = {"solver": "spectral", "grid.max_degree": 5, "time.max_step": "2 h"}
    stiles("study", "s.yaml", "--out", "s", set=keys)
    fine = members(stiles.folder / "s")["tiny_x2"]
    assert (fine["grid"]["max_degree"], fine["time"]["max_step"]) == (10, "1 h")
    assert len(stiles.json("compare", "s/tiny", "s/tiny_x2", "--no-figures")["doublings"]) == 1

    # As an earlier release ran it: it stays, with a warning, and counts as no doubling.
    stiles("run", "s/tiny_x2/config.yaml", "--out", "s/tiny_x2", "--overwrite", set=keys)
    assert stiles.json("compare", "s/tiny", "s/tiny_x2", "--no-figures")["doublings"] == []
    assert "tiny_x2 has grid.max_degree: 5" in stiles("study", "s", "--dry-run").stderr
    assert set(planned(stiles, "s").values()) == {"ended"}


FIELD = {"magnetic.enabled": True}


@pytest.mark.parametrize("text, keys, cause", [
    ("spin_up: 1 d\nvary: {magnetic.seed.amplitude: [1, 2]}", FIELD, "start brings a field"),
    ("spin_up: 1 d\ncases: {other: {initial.seed: 2}}", FIELD, "start from a run"),
    ("each: {magnetic.seed.kind: dipole}", {}, "without a magnetic field"),
    ("doublings: 1\nset_finer: {initial.seed: 2}", {}, "start from a run"),
    ("twins: {other: {magnetic.seed.amplitude: 9}}", FIELD, "start brings a field"),
    ("vary: {initial.seed: [1, 2]}",
     {"initial": {"kind": "harmonics", "degrees": [2], "orders": [1]}}, "without noise"),
    ("doublings: 2\nset_finer: {grid.radius: 11}", {}, "no doublings"),
    ("spin_up: 1 d\ncases: {dynamo: {magnetic: {enabled: true, seed.amplitude: 9}}}", {}, None),
    ("doublings: 1\nset_finer: {magnetic.enabled: true, initial.seed: 2}", {}, None),
])
def test_a_key_that_cannot_do_what_it_seems_to_gets_a_warning(stiles, study, text, keys, cause):
    study(text)
    errors = stiles("study", "s.yaml", "--dry-run", set=keys).stderr
    assert re.search(f"Warning: s.yaml:[34]: .*{cause}", errors) if cause else errors == ""


def test_seeds_choose_the_field_unless_the_start_has_one(stiles, study, tiny_run):
    study("vary: {initial.seed: [1, 2]}")
    stiles("study", "s.yaml", "--out", "s", "--from", tiny_run, set=FIELD)
    one, two = (stiles.folder / f"s/seed={seed}" for seed in (1, 2))
    assert read_series(one)["axial_dipole"][0] != read_series(two)["axial_dipole"][0]
    assert "no effect" in stiles("study", "s.yaml", "--from", one, set=FIELD, status=2).stderr
    from_file = FIELD | {"initial.kind": "file", "initial.path": snapshots(one)[-1]}
    assert "no effect" in stiles("study", "s.yaml", "--dry-run", set=from_file).stderr


@pytest.mark.parametrize("threads, launcher, policy", [
    (2, "mpirun", "none"), (1, "mpirun", "None"), (2, "mpirun --map-by slot:PE=2", "None")])
def test_mpirun_leaves_the_threads_of_a_rank_their_cores(stiles, study, threads, launcher, policy):
    study("")
    keys = {"numerics.threads": threads}
    stiles("study", "s.yaml", "--ranks", 2, "--launcher", launcher, set=keys)
    assert (stiles.folder / "mpirun.log").read_text().startswith(f"run {policy}\n")
    script = stiles("submit", "tiny.yaml", "--ranks", 2, "--walltime", "1h", "--dry-run",
                    "--launcher", launcher, set=keys).stdout
    assert ("binding_policy:-none}" in script) == (policy == "none")


def test_a_study_varies_the_keys_of_a_scalar_and_counts_in_turnovers(stiles, study):
    study("vary: {scalars.helium.buoyancy: [0, -1e-9]}\nset_finer: {time.end: 0.05 turnovers}\n"
          "doublings: 1")
    keys = {"scalars.lithium": "{}", "forcing.luminosity": "1 Lsun", "grid.radius": 5,
            "forcing.cooling_layer": 0.3, "grid.latitude": 8, "output.snapshots_from": 0}
    stiles("study", "s.yaml", "--out", "s", "--walltime", "1e-9", set=keys, status=75)
    stiles("study", "s")
    found = members(stiles.folder / "s")
    assert set(found) == {f"scalars.helium.buoyancy={value}{level}"
                          for value in ("0", "-1e-9") for level in ("", "_x2")}
    last = "scalars.helium.buoyancy=-1e-9_x2"
    assert set(found[last]["scalars"]) == {"helium", "lithium"}
    assert float(found[last]["scalars"]["helium"]["buoyancy"]) == -1e-9
    info = stiles.json("info", stiles.folder / "s" / last)
    assert info["time"] == pytest.approx(0.05 * info["turnover_time"])


def test_the_levels_of_a_stellar_model_solve_one_problem(stiles, study):
    write_star(stiles.folder / "star.txt", 3e-6)
    study("doublings: 1", base="star.txt")
    keys = {"forcing": {"luminosity": "1 Lsun", "cooling_layer": 0.3}, "star.table.bottom": 0.72,
            "grid": {"radius": 9, "latitude": 8}, "dissipation.explicit": True,
            "output.snapshots_from": 0, "time.max_step": "4 h"}
    stiles("study", "s.yaml", "--out", "s", "--walltime", "1e-9", set=keys, status=75)
    (stiles.folder / "star.txt").unlink()
    stiles("study", "s")
    assert members(stiles.folder / "s")["star_x2"]["grid"]["longitude"] == 32
    assert len(stiles.json("compare", "s/star", "s/star_x2", "--no-figures")["doublings"]) == 1
