"""series.csv after a spreadsheet has had it: understood or refused by cause, and nothing lost."""
import random
import shutil
import signal
import time

import numpy as np
import pytest
from conftest import ENDLESS, Stiles, contents, read_series

LONGER = {"time.end": "12 d"}


def text(rows, separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in rows)


def cells(rows, change, columns=slice(None)):
    changed = [list(row) for row in rows]
    for row in changed[1:]:
        row[columns] = map(change, row[columns])
    return changed


def shuffled(items):
    return random.Random(3).sample(items, len(items))


def commas(rows):
    return cells(rows, lambda cell: cell.replace(".", ","))


def quoted(rows):
    return [[f'"{cell}"' for cell in row] for row in rows]


SAVED = {
    "descending, with no last line end": lambda r: text(r[:1] + r[:0:-1], end="\r\n")[:-2].encode(),
    "header among the rows": lambda r: text(shuffled(r)).encode(),
    "semicolons": lambda r: ("sep=;\n" + text(commas(r), ";")).encode("utf-8-sig"),
    "quoted decimal commas": lambda r: text(quoted(commas(r)), end="\r").encode(),
    "unicode text": lambda r: text(r, "\t", "\r\n").encode("utf-16"),
    "other columns": lambda r: text([shuffled([*row, '"é, or\n""not"""' if n else "notes", ""])
                                     for n, row in enumerate(r)]).encode("latin-1"),
    "names in words": lambda r: text([[name.replace("_", " ").title() for name in r[0]],
                                      *r[1:]]).encode(),
    "title and blank rows": lambda r: text([["My run"], *r[:4], [""], [""] * 17, *r[3:]]).encode(),
}
REFUSED = {
    "thousands separators": lambda r: text(quoted(cells(r, lambda c: f"{float(c):,}"))),
    "expected 17 values": lambda r: text(commas(r)),
    "sorted without": lambda r: text(r[:1] + [a[:1] + b[1:] for a, b in zip(r[1:], r[:0:-1])]),
    "steps rounded": lambda r: text(cells(r, lambda c: f"{float(c):.0e}", slice(1, 2))),
    "is not a number": lambda r: text(r[:1] + r[:1:-1] + [[*r[1][:-1], "01. Mai"]]),
    "no line names": lambda r: text(r[1:]),
    "two columns": lambda r: text([row + row[:1] for row in r]),
    "never closed": lambda r: text(r[:3] + [['"note']] + r[3:]),
}


def save(stiles, source, form):
    run = shutil.copytree(source, stiles.folder / "out")
    data = form([line.split(",") for line in (run / "series.csv").read_text().splitlines()])
    (run / "series.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    return run, data


@pytest.fixture(scope="module")
def untouched(tmp_path_factory, tiny_run):
    """What info says of the tiny run, and its series once it is extended."""
    stiles = Stiles(tmp_path_factory.mktemp("untouched"))
    run = shutil.copytree(tiny_run, stiles.folder / "out")
    info = stiles.json("info", run)
    stiles("run", run, set=LONGER)
    assert not list(run.glob("series.*.csv"))
    return info, run


@pytest.mark.parametrize("form", SAVED)
def test_it_reads_and_resumes_like_the_clean_file(stiles, tiny_run, untouched, form):
    run, data = save(stiles, tiny_run, SAVED[form])
    assert stiles.json("info", run) == untouched[0]
    assert "series.edited-1.csv" in stiles("run", run, set=LONGER).stderr
    assert (run / "series.csv").read_text() == (untouched[1] / "series.csv").read_text()
    assert (run / "series.edited-1.csv").read_bytes() == data


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_ambiguous_is_refused_and_left_alone(stiles, tiny_run, cause):
    run, _ = save(stiles, tiny_run, REFUSED[cause])
    before = contents(run)
    assert cause in stiles("run", run, set=LONGER, status=2).stderr
    assert contents(run) == before


def test_a_column_or_a_row_that_was_deleted_is_named(stiles, tiny_run):
    run, _ = save(stiles, tiny_run, lambda r: text([row[:-1] for row in r[:-1]]))
    log = stiles("run", run, set=LONGER).stderr
    last = read_series(tiny_run)["step"][-1]
    assert "lacks angular_momentum_z" in log and f"lacks the row of step {last:.0f}" in log
    assert np.isnan(read_series(run)["angular_momentum_z"]).tolist() == [True] * 10 + [False] * 2


def test_rounded_digits_keep_every_row_in_order(stiles):
    keys = {"magnetic.enabled": True, "time.end": 99600, "output.series_every": 100}
    source = stiles.run("source", set=keys)
    run, _ = save(stiles, source, lambda r: text(cells(r, lambda c: f"{float(c):.1E}")))
    stiles("run", run, set={"time.end": 99700})  # The last time was rounded to beyond this.
    old, new = read_series(source), read_series(run)
    assert new.dtype == old.dtype and new["time"][-2:].tolist() == [99600, 99700]
    for name in old.dtype.names:
        np.testing.assert_allclose(new[name][:-1], old[name], rtol=0.05)  # two digits


def test_a_stale_copy_that_is_saved_over_a_live_file_loses_no_row(stiles):
    series = stiles.folder / "runs/tiny/series.csv"

    def wait_for_rows(count):
        while not series.exists() or series.read_text().count("\n") < count:
            assert run.poll() is None
            time.sleep(0.005)

    with stiles.background("run", "tiny.yaml", set=ENDLESS) as run:
        wait_for_rows(6)
        run.send_signal(signal.SIGSTOP)
        stale = "".join(series.read_text().replace(",", ";").splitlines(True)[:3])
        series.write_text(stale)
        run.send_signal(signal.SIGCONT)
        wait_for_rows(8)
        run.send_signal(signal.SIGUSR1)
        assert run.wait(60) == 75
    days = np.floor(read_series(series.parent)["time"] / 86400 + 1e-9).tolist()
    assert days == list(range(len(days))) and len(days) >= 7
    assert (series.parent / "series.edited-1.csv").read_text().startswith(stale)
