"""The tutorial's commands in miniature, and the checks of scripts/manual.py."""
import re
import runpy
import shlex
import shutil

import numpy as np
from conftest import PROGRAM, ROOT, read_series
from toy_stars import toy

manual = runpy.run_path(str(ROOT / "scripts/manual.py"))

TINY = {"grid.radius": 9, "grid.latitude": 12, "grid.longitude": 24}
DRIVEN = {"grid.radius": 17, "grid.latitude": 8, "grid.longitude": 16, "time.end": "2turnovers"}
# By what is run. The tutorial's own --set comes later, and wins.
MINIATURE = {
    "sun": DRIVEN,
    "runs/sun": {"output.means_every": "5turnovers", "output.snapshot_every": "20turnovers"},
    "profile12.data": DRIVEN,
    "quickstart": TINY | {"output.snapshot_every": "25d"},
    "runs/quickstart/twin.yaml": {},
    "cycle": TINY | {"time.end": "60d"},
    "fast.yaml": TINY | {"time.end": "10d"},
}


def commands(page):
    """The arguments of each call of the program. Anything else in a page's scripts is known."""
    for script in re.findall(r"```sh\n(.*?)```", page, re.DOTALL):
        for line in script.replace("\\\n", "").splitlines():
            words = shlex.split(line, comments=True)
            if words[0] in ("stiles", "./setup"):
                yield words[1:]
            else:
                assert words in (["export", "PATH=$PWD/build:$PATH"], ["./check"])


def test_the_tutorial_runs_in_miniature(stiles):
    page = (ROOT / "docs/tutorial.md").read_text()
    name, text = re.search(r"Save this as `(.*?)`.*?```yaml\n(.*?)```", page, re.DOTALL).groups()
    (stiles.folder / name).write_text(text)
    toy("sun").write_mesa(stiles.folder / "profile12.data")
    for words in commands(page):
        keys = MINIATURE[words[1]] | {"numerics.threads": 1} if words[0] == "run" else None
        # Drawing takes longer than all the runs, and test_figures.py covers it.
        drawing = {} if words == ["plot", "runs/sun"] else {"STILES_PYTHON": "true"}
        stiles(*words, set=keys, env=drawing)

    named = set(re.findall(r"`(runs/\S+)`", page)) - {"runs/both/report.html"}
    assert len(named) >= 3 and [path for path in named if not (stiles.folder / path).exists()] == []
    runs = list((stiles.folder / "runs").glob("*/series.csv"))
    assert len(runs) == 7
    for series in runs:
        energy = read_series(series.parent)["kinetic_energy"]
        assert np.isfinite(energy).all() and energy[-1] > 0


def test_the_tutorial_has_the_readme_s_commands():
    readme, tutorial = (list(commands((ROOT / name).read_text()))
                        for name in ("README.md", "docs/tutorial.md"))
    assert readme and [words for words in readme if words not in tutorial] == []


def test_the_equations_list_every_term_in_order():
    header = (ROOT / "physics/equations.hpp").read_text()
    terms = re.findall(r"^  (\w+),", header.split("enum class Term {")[1].split("};")[0], re.M)
    section = (ROOT / "docs/equations.md").read_text().split("## The terms")[1].split("\n## ")[0]
    assert terms and re.findall(r"^\| `(\w+)`", section, re.M) == terms


def test_a_stale_reference_is_found(tmp_path):
    (tmp_path / "docs").mkdir()
    for name, text in manual["generated_pages"](PROGRAM).items():
        (tmp_path / name).write_text(text.replace("--overwrite", "--replace"))
    assert [fault.split()[0] for fault in manual["stale_pages"](tmp_path, PROGRAM)] == [
        "docs/commands.md"]


def test_a_message_that_names_a_missing_page_or_heading_is_found(tmp_path):
    (tmp_path / "docs").mkdir()
    shutil.copy(ROOT / "docs/files.md", tmp_path / "docs")
    wrong = ["file" + ".md", "files.md" + "#snapshot"]
    (tmp_path / "a.cpp").write_text(f'"see docs/files.md#seriescsv, {wrong[0]} or {wrong[1]}."')
    assert list(manual["missing_pages"](tmp_path)) == [
        f"a.cpp names {name}, which does not exist" for name in wrong]
