"""A run's folder is the truth about that run, wherever it is copied or moved."""
import shutil

import pytest
import yaml
from conftest import DAY, ROOT, checkpoints, contents, output, read_series

ONE_STEP = ("--walltime", "1e-9")


@pytest.fixture
def original(stiles, tiny_run):
    """Where the name in a copy's config.yaml points."""
    return shutil.copytree(tiny_run, stiles.folder / "runs/tiny")


@pytest.mark.parametrize("source", ["copy", "copy/", "copy/config.yaml", "link.yaml",
                                    "copy/snapshots/../config.yaml", "copy/slurm/config.yaml"])
def test_a_copy_never_acts_on_the_original(stiles, tiny_run, original, source):
    copy = shutil.copytree(original, stiles.folder / "copy")
    (stiles.folder / "link.yaml").symlink_to("copy/config.yaml")
    (copy / "slurm").mkdir()
    (copy / "slurm/job.sh").touch()
    shutil.copy(copy / "config.yaml", copy / "slurm")
    stiles("run", source, "--overwrite", set={"time.end": "1 h"})
    assert read_series(copy)["time"].tolist() == [0, 3600]
    assert contents(original) == contents(tiny_run)


def test_what_may_mean_another_folder_is_refused(stiles, original):
    (stiles.folder / "part").mkdir()
    for name in ("config.yaml", "series.csv"):
        shutil.copy(original / name, stiles.folder / "part")
    (stiles.folder / "empty").mkdir()
    before = contents(stiles.folder)
    assert "--out" in stiles("run", "part/config.yaml", "--overwrite", status=2).stderr
    assert "--out" in stiles("run", original / "config.yaml", "--overwrite", set={"name": "new"},
                             status=2).stderr
    assert "neither a run" in stiles("run", "empty", status=2).stderr
    assert contents(stiles.folder) == before


@pytest.mark.parametrize("ranks, has_config", [(1, False), (2, True)])
def test_a_moved_run_resumes_with_its_own_keys(stiles, ranks, has_config):
    keys = {"numerics.precision": "single", "time.end": "2 d"}
    unbroken = stiles.run("unbroken", set=keys, ranks=ranks)
    run = stiles.run("out", *ONE_STEP, set=keys, ranks=ranks, status=75)
    moved = run.rename(stiles.folder / "E1")  # The name of a shipped configuration, too.
    if not has_config:
        (moved / "config.yaml").unlink()
    assert "Changed" not in stiles("run", "E1", ranks=ranks).stderr
    assert output(moved) == output(unbroken)
    assert not (stiles.folder / "runs").exists()


def test_a_resume_logs_each_key_that_changed(stiles, original):
    keys = {"time.end": "12 d", "time.max_step": "1 h", "time.courant": 0.5,
            "numerics.pressure.tolerance": 1e-7, "magnetic.inner_wall": "radial"}
    ignored = {"initial.seed": 5, "magnetic.seed.amplitude": 7}
    last = checkpoints(original)[-1]
    with stiles.background("run", original, set=keys | ignored | {"time.end": "1000 yr"}) as run:
        while checkpoints(original)[-1] == last:  # One comes at once, long before it is due.
            assert run.poll() is None
    assert stiles.json("info", original)["end_time"] == 1000 * 365.25 * DAY
    log = (original / "log.txt").read_text().splitlines()
    assert {line.split()[1] for line in log if line.startswith("Changed:")} == set(keys)
    assert "Changed: time.max_step was auto, and is now 1 h" in log
    assert {line.split()[1] for line in log if "no effect" in line} == set(ignored)
    config = yaml.safe_load((original / "config.yaml").read_text())
    assert config["initial"]["seed"] == 1 and config["magnetic"]["seed"]["amplitude"] == 1


@pytest.mark.parametrize("failing, advice", [
    ({"time.step": "3 d"}, {"time.step": "auto"}),
    ({"numerics.pressure.tolerance": 1e-30, "numerics.pressure.max_iterations": 9},
     {"numerics.pressure.tolerance": 1e-5}),
])
def test_the_advice_after_a_failure_can_be_followed(stiles, failing, advice):
    message = stiles("run", "tiny.yaml", set=failing | {"time.end": "20 d"}, status=1).stderr
    assert all(key in message for key in advice)
    stiles("run", "runs/tiny", set=advice)
    assert stiles.json("info", "runs/tiny")["status"] == "finished"


def test_an_edited_config_yaml_does_not_change_what_the_data_mean(stiles, tiny_run, original):
    config = yaml.safe_load((original / "config.yaml").read_text())
    config["star"]["rotation_rate"] = 1e-3
    (original / "config.yaml").write_text(yaml.safe_dump(config))
    checkpoints(original)[-1].write_bytes(b"damaged")
    assert stiles.json("info", original) == stiles.json("info", tiny_run)
    assert "star.rotation_rate" in stiles("run", original, status=2).stderr


def test_submit_takes_a_copy_for_itself(stiles, original):
    copy = shutil.copytree(original, stiles.folder / "copy")
    for source in (copy, copy / "config.yaml"):
        script = stiles("submit", source, "--ranks", 1, "--walltime", "1h", "--dry-run").stdout
        assert f"\nfolder={copy}\n" in script and "runs/tiny" not in script


def test_a_studys_folder_stands_for_the_study(stiles):
    (stiles.folder / "s.yaml").write_text(
        "base: tiny\nset: {time.end: 1 d, output.snapshot_every: 4 h}\n")
    stiles("study", "s.yaml", "--set", "time.step=2h", "--walltime", "1e-9", status=75)
    moved = (stiles.folder / "runs/s").rename(stiles.folder / "moved")
    for name in ("s.yaml", "tiny.yaml"):
        (stiles.folder / name).unlink()
    no_figures = {"env": {"STILES_PYTHON": "/bin/false"}, "status": 1}
    stiles("study", "moved", **no_figures)
    assert read_series(moved / "tiny")["step"][-1] == 12
    assert not (stiles.folder / "runs/s").exists()
    again = stiles("study", "moved", set={"time.step": "1 h"}, **no_figures).stderr
    assert "time.step is 2 h there, and 1 h here" in again


def test_a_spectral_checkpoint_of_the_first_release_resumes(stiles):
    old = ROOT / "tests/cli/format_1_spectral"
    run = shutil.copytree(old, stiles.folder / "out")
    stiles("run", run)
    unbroken = read_series(stiles.run("unbroken", config=old / "config.yaml"))
    resumed = read_series(run)
    assert len(read_series(old)) < len(resumed) == len(unbroken)
    # Round-off alone may differ between builds.
    for column in ("time", "kinetic_energy", "convective_luminosity"):
        assert resumed[column] == pytest.approx(unbroken[column], rel=1e-9)


def test_a_star_of_other_rates_gives_the_same_flow_and_a_readable_log(stiles, tiny_run):
    # Times shrink by a factor, speeds grow by it, and entropy by its square.
    f = 1024
    scaled = {"star.rotation_rate": 6.488e-6 * f, "forcing.entropy_drop": 2000 * f * f,
              "initial.amplitude": 2000 * f * f, "forcing.cooling_time": 600 * DAY / f,
              "time.end": 10 * DAY / f, "output.snapshot_every": 4 * DAY / f}
    log = stiles("run", "tiny.yaml", "--out", "out", set=scaled).stderr
    last, expected = read_series(stiles.folder / "out")[-1], read_series(tiny_run)[-1]
    assert last["step"] == expected["step"]
    assert last["kinetic_energy"] == pytest.approx(expected["kinetic_energy"] * f * f, rel=1e-4)
    assert "up to 24.6094 s" in log and "time  14.062 min" in log and "sun" not in log
    assert "output.series_every is 1 d, and would scale to 84.375 s" in log


def test_the_progress_shows_a_fields_energy(stiles, tiny_run):
    log = stiles("run", "tiny.yaml", set={"magnetic.enabled": True, "time.end": "1 d"}).stderr
    energy = read_series(stiles.folder / "runs/tiny")["magnetic_energy"][-1]
    assert f"magnetic {energy:.2e} erg" in log
    assert "erg  magnetic" not in (tiny_run / "log.txt").read_text()
