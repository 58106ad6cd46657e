"""`stiles submit`, with stand-ins for Slurm. tests/slurm/run.sh tries the real one."""
import os
import subprocess

import pytest

from conftest import contents

JOB = ("tiny.yaml", "--ranks", 2, "--walltime", "2h")


@pytest.fixture
def tool(stiles):
    """Writes a program on the PATH. sbatch notes its calls, and no site file is in force."""
    folder = stiles.folder / "bin"
    folder.mkdir()
    stiles.environment.pop("STILES_SITE", None)
    stiles.environment.update(PATH=f"{folder}:{os.environ['PATH']}",
                              XDG_CONFIG_HOME=str(stiles.folder / "settings"))

    def write(name, text):
        (folder / name).write_text(f"#!/bin/bash\n{text}\n")
        (folder / name).chmod(0o755)

    write("sbatch", 'echo "$1" >>submitted')
    return write


def submissions(stiles):
    return len((stiles.folder / "submitted").read_text().splitlines())


def run_job(stiles, out="runs/tiny"):
    return subprocess.run(["bash", f"{out}/slurm/job.sh"], cwd=stiles.folder, timeout=120,
                          env=stiles.environment, capture_output=True, text=True)


def test_a_dry_run_prints_a_clean_script_and_writes_nothing(stiles, tool):
    before = contents(stiles.folder)
    script = stiles("submit", *JOB, "--dry-run", "--module", "gcc/12").stdout
    assert contents(stiles.folder) == before
    for line in ["--job-name=tiny", "--ntasks=2", "--time=02:00:00", "--signal=B:USR1@600"]:
        assert f"\n#SBATCH {line}\n" in script
    subprocess.run(["shellcheck", "-"], input=script, text=True, check=True)


@pytest.mark.parametrize("typed, time", [("90 min", "01:30:00"), ("0:10:05", "00:10:05"),
                                         ("2-12", "60:00:00"), ("1-00:30", "24:30:00")])
def test_wall_limits(stiles, tool, typed, time):
    assert f"--time={time}\n" in stiles("submit", *JOB[:-1], typed, "--dry-run").stdout


def test_flags_replace_a_sites_values_and_add_to_its_lists(stiles, tool):
    site = stiles.folder / "settings/stiles/site.yaml"
    site.parent.mkdir(parents=True)
    site.write_text("partition: long\naccount: stars\nmodules: [gcc]\nmargin: 5 min\n"
                    "options: [--exclusive, -C a&b]\n")
    script = stiles("submit", *JOB, "--dry-run", "--partition", "short", "--module", "petsc",
                    "--option=--qos=high").stdout
    for part in ["--partition=short\n", "--account=stars\n", "--exclusive\n", '-C "a&b"\n',
                 "--qos=high\n", "USR1@300\n", "load gcc || exit 1\nmodule load petsc "]:
        assert part in script
    site.write_text("\npartiton: long\n")
    error = stiles("submit", *JOB, status=2).stderr
    assert "site.yaml:2" in error and "nearest valid key is partition" in error


@pytest.mark.parametrize("words, cause", [
    (["--ranks", 1, "--walltime", "30"], "counts seconds"),
    (["--ranks", 1, "--walltime", "12:00"], "H:MM:SS"),
    (["--ranks", 0, "--walltime", "1h"], "--ranks"),
    (["--ranks", 999, "--walltime", "1h"], "999 ranks"),
    ([*JOB[1:], "--margin", "3h"], "margin"),
    ([*JOB[1:], "--option=--time=5"], "--walltime"),
    ([*JOB[1:], "--partition", "a\nb"], "one line"),
    ([*JOB[1:], "--out", "a\nb"], "control character"),
    ([*JOB[1:], "--from", "nowhere"], "nowhere"),
    ([*JOB[1:], "--site", "none.yaml"], "none.yaml"),
])
def test_bad_input_is_refused_before_the_queue(stiles, tool, words, cause):
    before = contents(stiles.folder)
    assert cause in stiles("submit", "tiny.yaml", *words, status=2).stderr
    assert contents(stiles.folder) == before


def test_a_missing_or_refusing_sbatch_is_reported(stiles, tool):
    assert "sbatch" in stiles("submit", *JOB, env={"PATH": "/nowhere"}, status=2).stderr
    tool("sbatch", "echo invalid partition >&2; exit 1")
    assert "invalid partition" in stiles("submit", *JOB, status=1).stderr


def test_a_job_runs_what_was_submitted_and_names_stay_text(stiles, tool):
    out = "it's $(touch expanded) `touch expanded` \"é\" *"
    job = (*JOB, "--out", out, "--launcher", "env", "--set", "name=$(touch expanded)")
    stiles("submit", *job)
    original = (stiles.folder / "tiny.yaml").read_text()
    (stiles.folder / "tiny.yaml").write_text("edited: later")
    result = run_job(stiles, out)
    assert result.returncode == 0, result.stderr
    assert stiles.json("info", out)["status"] == "finished"
    assert not (stiles.folder / "expanded").exists()

    (stiles.folder / "tiny.yaml").write_text(original)
    assert "has ended" in stiles("submit", *job).stderr
    assert "grid.radius" in stiles("submit", *job, set={"grid.radius": 11}, status=2).stderr
    assert submissions(stiles) == 1
    stiles("submit", *job, set={"time.end": "20 d"})
    assert submissions(stiles) == 2


@pytest.mark.parametrize("launcher, status, resubmits", [
    ('"$@"; exit 75', 0, True),
    ('"$@"; trap "exit 75" USR1; kill -USR1 $PPID; sleep 10 >&- 2>&- & wait; exit 3', 0, True),
    ('"$@"; kill -TERM $PPID; sleep 0.2; exit 75', 75, False),
    ('"$@"; exit 1', 1, False),
    ("exit 75", 1, False),
], ids=["stopped", "warned", "cancelled", "failed", "no progress"])
def test_only_a_clean_stop_with_progress_resubmits(stiles, tool, launcher, status, resubmits):
    tool("launch", launcher)
    stiles("submit", *JOB, "--launcher", "launch")
    assert run_job(stiles).returncode == status
    assert submissions(stiles) == 1 + resubmits
