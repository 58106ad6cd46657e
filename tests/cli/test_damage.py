"""Damaged checkpoints and failing disks: a clear message, and the last good checkpoint stays."""
import os
import resource
import shutil
import subprocess

import h5py
import pytest
from conftest import checkpoints, contents, output

RUN = ("run", "tiny.yaml", "--out", "out")
ONE_STEP = ("--walltime", "1e-9")


def cut_short(path):
    os.truncate(path, path.stat().st_size // 2)


def flip_a_byte(path):
    with h5py.File(path) as file:
        place = file["state_entropy"].id.get_offset() + 800
    data = bytearray(path.read_bytes())
    data[place] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize("damage, ranks", [
    (cut_short, 1), (flip_a_byte, 2), (lambda path: path.write_bytes(b""), 1)])
def test_a_damaged_checkpoint_gives_way_to_the_one_before(stiles, damage, ranks):
    run = stiles.run("out", ranks=ranks)
    unbroken = output(run)
    last = checkpoints(run)[-1]
    damage(last)
    with open(run / "series.csv", "ab") as series:
        series.write(b"\0\0\0\n12,")
    message = stiles(*RUN, ranks=ranks).stderr
    assert "damaged" in message and last.name in message
    assert output(run) == unbroken


def test_with_no_sound_checkpoint_nothing_is_touched(stiles, tiny_run):
    run = shutil.copytree(tiny_run, stiles.folder / "out")
    for path in checkpoints(run):
        flip_a_byte(path)
    before = contents(run)
    assert "every checkpoint" in stiles(*RUN, status=1).stderr
    assert contents(run) == before
    assert "snapshots" in stiles("run", "tiny.yaml", "--out", "new", "--from", "out").stderr


def test_a_checkpoint_of_a_later_format_is_not_discarded(stiles, tiny_run):
    run = shutil.copytree(tiny_run, stiles.folder / "out")
    with h5py.File(checkpoints(run)[-1], "r+") as file:
        file.attrs["format_version"] = 99
    before = contents(run)
    assert "format_version is 99" in stiles(*RUN, status=2).stderr
    assert contents(run) == before


def test_a_limit_on_file_size_fails_cleanly(stiles, tiny_run):
    run = stiles.run("out", *ONE_STEP, status=75)
    before = contents(run / "checkpoints")
    size = checkpoints(run)[-1].stat().st_size * 3 // 4
    result = stiles(*RUN, status=1,
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
    assert "File too large" in result.stderr and "checkpoints/step" in result.stderr
    assert contents(run / "checkpoints") == before
    assert output(stiles.run("out")) == output(tiny_run)


@pytest.mark.parametrize("ranks, spare_kb", [(1, 0), (1, 200), (2, 60), (2, 600)])
def test_a_full_disk_fails_cleanly(stiles, ranks, spare_kb):
    # The small disk is a tmpfs that only this command sees.
    private = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run([*private, "mount", "-t", "tmpfs", "none", stiles.folder]).returncode != 0:
        pytest.skip("this system does not let a test mount a tmpfs")
    run = stiles.run("out", *ONE_STEP, ranks=ranks, status=75)
    before = contents(run / "checkpoints")
    script = f"""mkdir disk && mount -t tmpfs -o size=4m none disk && mv out disk/ || exit 99
        fallocate -l $(($(df -k --output=avail disk | tail -1) - {spare_kb}))k disk/filler
        "$@"; status=$?; mv disk/out .; exit $status"""
    result = stiles("run", "tiny.yaml", "--out", "disk/out", ranks=ranks, status=1,
                    through=[*private, "sh", "-c", script, "sh"])
    assert "No space left on device" in result.stderr
    assert contents(run / "checkpoints") == before and not list(run.rglob("*.tmp"))
    assert output(stiles.run("out", ranks=ranks)) == output(stiles.run("unbroken", ranks=ranks))


@pytest.mark.parametrize("part", [".", "snapshots", "checkpoints"])
def test_an_unwritable_folder_fails_cleanly(stiles, tiny_run, part):
    # Root, too, must heed permissions here.
    plain = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    run = stiles.run("out", *ONE_STEP, status=75)
    before = contents(run / "checkpoints")
    (run / part).chmod(0o555)
    assert "Permission denied" in stiles(*RUN, through=plain, status=1).stderr
    new = stiles("run", "tiny.yaml", "--out", run / part / "new", through=plain, status=1)
    assert "Permission denied" in new.stderr
    (run / part).chmod(0o755)
    assert contents(run / "checkpoints") == before
    assert output(stiles.run("out")) == output(tiny_run)
