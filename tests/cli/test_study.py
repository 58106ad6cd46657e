"""`stiles study`: what it plans, how it resumes, and what a failure costs."""
import os
import re
import shutil
import signal
import subprocess

import pytest
import yaml

from conftest import DAY, MPIRUN, ROOT, Stiles, contents, output

SHORT = "base: tiny\nset: {time.end: 2 d, output.snapshot_every: 8 h}\n"
SHIPPED = sorted(path.stem for path in (ROOT / "configs").glob("*.yaml")
                 if "\nbase:" in path.read_text())


@pytest.fixture
def study(stiles):
    """Writes s.yaml. Figures are slow, so a stand-in for Python writes an empty page."""
    python = stiles.folder / "python"
    python.write_text("#!/usr/bin/python3\nimport json, sys\n"
                      "open(json.load(sys.stdin)['folder'] + '/report.html', 'w')\n")
    python.chmod(0o755)
    stiles.environment["STILES_PYTHON"] = str(python)

    def write(text):
        (stiles.folder / "s.yaml").write_text(SHORT + text)
        return stiles.folder / "runs" / "s"
    return write


def planned(stiles, *words):
    """The cells of each member's row in a dry run."""
    lines = stiles("study", *words, "--dry-run").stdout.split("\nall ")[0].splitlines()[1:]
    return {cells[0]: cells[1:] for cells in (re.split(r"  +", line) for line in lines)}


def steps_taken(result):
    return re.findall(r"^== (?:\[\d+/\d+\] )?(.*)", result.stderr, re.MULTILINE)


def config_of(run):
    return yaml.safe_load((run / "config.yaml").read_text())


@pytest.fixture(scope="module")
def miniature(tmp_path_factory):
    stiles = Stiles(tmp_path_factory.mktemp("study"))
    stiles("study", "miniature")
    return stiles


def test_a_finer_level_is_the_run_that_one_would_start_by_hand(miniature, stiles):
    folder = miniature.folder / "runs/miniature"
    by_hand = stiles.run("fine", "--from", folder / "coarse", config=folder / "coarse/config.yaml",
                         set={"name": "fine", "grid": "{radius: 17, latitude: 24, longitude: 32}",
                              "time.step": "1h", "time.end": "2d", "output.snapshots_from": 0})
    assert output(by_hand) == output(folder / "fine")


def test_a_study_plans_a_twin_with_the_measured_table(stiles):
    words = "study", "miniature", "--dry-run", "--set", "twin_table=true"
    assert "17 x 12 x 24" in stiles(*words).stdout  # L ≤ 7, as measured, without aliasing
    error = stiles(*words, "--set", "set_twins.dissipation.viscosity.value=1", status=2).stderr
    assert "has no effect beside the table" in error


def test_a_measured_table_gets_as_many_radii_as_its_steepest_step_needs(miniature, stiles):
    run = shutil.copytree(miniature.folder / "runs/miniature/fine", stiles.folder / "run")
    refusal = stiles("fit", run, "--table", set={"grid.radius": 33}, status=2).stderr
    assert "take more radii" in refusal
    stiles("fit", run, "--table")
    assert yaml.safe_load(stiles("check", run / "twin.yaml").stdout)["grid"]["radius"] > 33


def test_a_twin_runs_the_fit_from_the_fitted_state(miniature):
    folder = miniature.folder / "runs/miniature"
    twin = config_of(folder / "twin")
    fitted = yaml.safe_load((folder / "coarse/twin.yaml").read_text())
    assert twin["solver"] == "spectral" and twin["dissipation"] == fitted["dissipation"]
    assert twin["time"]["end"] == "1 d"
    assert f"Starting from {folder}/coarse/" in (folder / "twin/log.txt").read_text()
    assert (folder / "twin/analysis.nc").exists()


def test_the_paper_study_has_the_papers_grids_in_either_precision(stiles):
    rows = planned(stiles, "paper", "--set", "set.numerics.precision=single", "--ranks", 500)
    assert {name: row[0] for name, row in rows.items()} == {
        "E1": "51 x 64 x 128", **dict.fromkeys(["E2", "A14", "A17", "A20"], "101 x 128 x 256")}
    assert (rows["E2"][2], rows["A20"][2]) == ("500", "86")  # A twin's rank needs a degree.


def test_the_report_stands_alone(miniature):
    page = (miniature.folder / "runs/miniature/report.html").read_text()
    assert "<h1>Study: miniature</h1>" in page and "coarse / fine" in page
    assert page.count(">finished<") == len(planned(miniature, "miniature"))
    sources = re.findall(r'src="(.{10})', page)
    assert len(sources) > 5 and set(sources) == {"data:image"}


def test_a_finished_study_does_nothing_again_wherever_it_is_moved(miniature, stiles):
    folder = shutil.copytree(miniature.folder / "runs/miniature", stiles.folder / "moved")
    before = contents(folder)
    assert steps_taken(stiles("study", "miniature", "--out", folder)) == []
    assert contents(folder) == before
    assert planned(stiles, "miniature", "--out", folder)["fine"][5] == "ended"


def test_only_what_is_missing_or_stale_is_done(miniature, stiles, study):
    folder = shutil.copytree(miniature.folder / "runs/miniature", stiles.folder / "copy")
    again = ("study", "miniature", "--out", folder)
    (folder / "coarse/analysis.nc").unlink()
    assert steps_taken(stiles(*again)) == ["coarse: analysing"]
    assert steps_taken(stiles(*again, set={"set_finer.time.end": "2.5d"})) == [
        "fine: running", "fine: analysing", "fine: fitting", "Writing the report"]
    before = contents(folder)
    assert "star.mass" in stiles(*again, set={"star.mass": "2 Msun"}, status=2).stderr
    assert "began from its initial" in stiles(*again, "--from", folder / "fine", status=2).stderr
    assert contents(folder) == before


def test_members_are_each_change_times_the_product_on_every_level(stiles, study):
    study("doublings: 2\nspin_up: 3 d\neach: {time.step: [1 h]}\n"
          "cases: {both: {numerics.mpdata: {passes: 1, limiter: no}}}\n"
          "vary: {star.mass: [1 Msun, 2 Msun], grid.radius: [5, 9]}\n"
          "set_finer: {time.end: 4 d, time.step: 2 h}\n")
    before = contents(stiles.folder)
    rows = planned(stiles, "s.yaml", "--ranks", 1000)
    assert contents(stiles.folder) == before
    assert list(rows) == ["spin-up"] + [
        f"{case}_grid.radius={radius}_mass={mass}Msun{level}"
        for case in ("control", "step=1h", "both") for radius in (5, 9) for mass in (1, 2)
        for level in ("", "_x2", "_x4")]
    # A rank needs two radii and two latitudes. Steps: 4 d over 2 h halved, and 1 h halved twice.
    assert rows["spin-up"][:3] == ["9 x 12 x 16", "3", "24"]
    assert rows["control_grid.radius=5_mass=1Msun_x4"][:4] == ["17 x 48 x 64", "4", "192", "96"]
    assert rows["step=1h_grid.radius=9_mass=2Msun_x4"][3] == "384"
    assert {row[1] for row in planned(stiles, "s.yaml", "--set", "time.end=5d").values()} == {
        "3", "5"}


@pytest.mark.parametrize("name", SHIPPED)
def test_shipped_studies_are_valid_and_are_not_taken_for_runs(stiles, name):
    assert len(planned(stiles, name)) > 1
    for word in (name, ROOT / "configs" / f"{name}.yaml"):
        assert f"stiles study {word}" in stiles("check", word, status=2).stderr


@pytest.mark.parametrize("text, words, cause", [
    ("dublings: 1", [], "s.yaml:3: .*nearest valid key is doublings"),
    ("doublings: -1", [], "s.yaml:3: doublings"),
    ("doublings: 8", [], "doubling tiny_x.*at most"),
    ("vary: {star.mas: [1]}", [], "s.yaml:3: .*vary.star.mass"),
    ("vary: {grid.longitude: [16, 15]}", [], "s.yaml:3: grid.longitude: .*even"),
    ("vary: {time.end: [2 d]}", [], "s.yaml:2: set.time.end: has no effect"),
    ("each: {time.step: []}", [], "s.yaml:3: .*must list a value"),
    ("each: {time.step: [1h, 1 h]}", [], "step=1h.* twice"),
    ("cases: {../up: {time.step: 1h}}", [], "folder name"),
    ("cases: [a, b]", [], "s.yaml:3: cases: must be a section"),
    ("spin_up: 1 d\nvary: {initial.seed: [1, 2]}", [], "s.yaml:4: .*no effect"),
    ("spin_up: soon", [], "s.yaml:3"),
    ("twin_level: 1", [], "at most doublings"),
    ("window: 9d:10d", [], "s.yaml:3: window: for tiny, the run covers only"),
    ("window: 1.5d:2d", [], "2 of the 3 snapshots"),
    ("", ["--from", "nowhere"], "--from: .*nowhere"),
    ("", ["--set", "base=E9"], "E9"),
    ("", ["--out", "tiny.yaml"], "not a folder"),
    ("", ["--ranks", 0], "--ranks"),
    ("", ["--launcher", "no-such-launcher"], "not on the PATH"),
    ("", ["--partition", "long"], "need --submit"),
    ("", ["--submit"], "needs --walltime"),
])
def test_bad_input_is_refused_before_any_work(stiles, study, text, words, cause):
    study(text)
    before = contents(stiles.folder)
    assert re.search(cause, stiles("study", "s.yaml", *words, status=2).stderr)
    assert contents(stiles.folder) == before


def test_a_configuration_or_a_foreign_report_is_refused(stiles, study):
    study("")
    for word in ("tiny.yaml", "E1"):
        assert f"stiles run {word}" in stiles("study", word, status=2).stderr
    (stiles.folder / "report.html").write_text("mine")
    assert "report.html" in stiles("study", "s.yaml", "--out", ".", status=2).stderr


def test_a_failed_member_costs_only_what_starts_from_it(stiles, study, tiny_run):
    folder = study("doublings: 1\ncases:\n  a<b>&: {numerics.pressure.tolerance: 1e-30}\n"
                   "  sound:\n")
    errors = stiles("study", "s.yaml", "--from", tiny_run, status=1).stderr
    assert "a<b>&_x2: not run" in errors
    assert stiles.json("info", folder / "sound_x2")["time"] == 2 * DAY
    assert (folder / "sound_x2/analysis.nc").exists()
    assert str(tiny_run) in (folder / "sound/log.txt").read_text()
    page = (folder / "report.html").read_text()
    assert re.search("a&lt;b&gt;&amp;<.*failed: .*pressure", page) and "a<b>" not in page


# A launcher that passes signals on. After a command that matches $LINGER it waits for one, so the
# study cannot outrun the test. The lock lets the orphan of a killed study end first.
LINGERING = """#!/bin/bash
shift 2
exec 9>launcher.lock && flock 9
trap 'kill -USR1 $!; wait; exit 75' USR1 TERM
"$@" &
wait $! || exit
[[ $* =~ $LINGER ]] || exit 0
sleep 60 &
wait
"""


def test_a_study_that_is_stopped_and_killed_ends_as_an_unbroken_one(stiles, study):
    folder = study("spin_up: 20 d\n")
    stiles("study", "s.yaml", "--out", "unbroken")
    stiles("study", "s.yaml", "--walltime", "0.001", status=75)
    (stiles.folder / "launch").write_text(LINGERING)
    (stiles.folder / "launch").chmod(0o755)
    for sign, command, sent, status in [
            ("spin-up: running", " run ", signal.SIGTERM, 75),
            ("tiny: running", "--out [^ ]*/tiny", signal.SIGKILL, -signal.SIGKILL),
            ("tiny: analysing", " analyze [^ ]*/tiny", signal.SIGINT, 75)]:
        stiles.environment["LINGER"] = command
        with stiles.background("study", "s.yaml", "--launcher", "./launch") as process:
            assert any(sign in line for line in process.stderr)
            process.send_signal(sent)
            process.stderr.read()
            assert process.wait(60) == status
    assert not any("running" in step for step in steps_taken(stiles("study", "s.yaml")))
    assert output(folder / "tiny") == output(stiles.folder / "unbroken/tiny")


def test_members_run_on_ranks(stiles, study):
    folder = study("")
    stiles("study", "s.yaml", "--ranks", 2, "--launcher", " ".join(MPIRUN))
    assert stiles.json("info", folder / "tiny")["ranks"] == 2
    assert (folder / "tiny/analysis.nc").exists()


def test_slurm_jobs_run_what_was_submitted_until_it_ends(stiles, study):
    study("cases: {\"it's $(touch expanded)\": {}}\n")
    tools = stiles.folder / "bin"
    tools.mkdir()
    # The launcher drops "-n N", and reports its first run as stopped.
    for name, text in [("sbatch", "echo job >>submitted"),
                       ("launch", 'shift 2; "$@" || exit; mkdir once || exit 0; exit 75')]:
        (tools / name).write_text(f"#!/bin/bash\n{text}\n")
        (tools / name).chmod(0o755)
    stiles.environment.pop("STILES_SITE", None)
    stiles.environment.update(PATH=f"{tools}:{os.environ['PATH']}", XDG_CONFIG_HOME=str(tools))
    job = ("study", "s.yaml", "--submit", "--walltime", "1h", "--launcher", "launch", "--out", "o",
           "--set", "star.mass=2 Msun")
    script = stiles(*job, "--dry-run").stdout
    subprocess.run(["shellcheck", "-"], input=script, text=True, check=True)
    stiles(*job)
    for name in ("s.yaml", "tiny.yaml"):
        (stiles.folder / name).write_text("edited: later")
    for _ in range(2):
        subprocess.run(["bash", "o/slurm/job.sh"], cwd=stiles.folder, env=stiles.environment,
                       check=True, timeout=120)
        assert (stiles.folder / "submitted").read_text() == "job\njob\n"
    config = config_of(stiles.folder / "o/it's $(touch expanded)")
    assert config["grid"]["radius"] == 9 and float(config["star"]["mass"]) == 2 * 1.99e33
    assert (stiles.folder / "o/report.html").exists() and not (stiles.folder / "expanded").exists()


def test_a_run_linked_into_a_members_place_is_used(stiles, study, tiny_run):
    folder = study("")
    folder.mkdir(parents=True)
    (folder / "tiny").symlink_to(shutil.copytree(tiny_run, stiles.folder / "earlier"))
    result = stiles("study", "s.yaml", set={"time.end": "10d", "window": "0:"})
    assert steps_taken(result)[0] == "tiny: analysing"
    assert output(folder / "tiny") == output(tiny_run)
