"""cmake --install, and find_package. tests/installation.sh tries the package and FetchContent."""
import subprocess

from conftest import PROGRAM


def test_an_installed_program_and_library_work_away_from_the_checkout(stiles):
    def call(*words):
        return subprocess.run(words, cwd=stiles.folder, env=stiles.environment, check=True,
                              stdout=subprocess.PIPE, text=True).stdout

    call("cmake", "--install", PROGRAM.parent, "--prefix", stiles.folder / "first")
    prefix = (stiles.folder / "first").rename(stiles.folder / "moved")
    call(prefix / "bin/stiles", "run", "quickstart", "--set", "time.end=1 d")
    assert stiles.json("info", "runs/quickstart")["status"] == "finished"
    [package] = prefix.glob("lib*/python3*/*-packages/stiles")
    assert (package / "py.typed").exists()
    assert call("env", f"PYTHONPATH={package.parent}", "/usr/bin/python3", "-c",
                "import stiles; print(stiles.__file__, stiles.open('runs/quickstart').end)"
                ) == f"{package}/__init__.py 86400.0\n"
    # The program draws with that copy, as a stand-in for Python shows.
    spy = stiles.folder / "spy"
    spy.write_text('#!/bin/sh\nrealpath "$2" > script\n')
    spy.chmod(0o755)
    call("env", f"STILES_PYTHON={spy}", prefix / "bin/stiles", "plot", "runs/quickstart")
    assert (stiles.folder / "script").read_text() == f"{package}/plot_main.py\n"

    call("cmake", "-S", prefix / "share/stiles/examples/advect", "-B", "example",
         f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", "example")
    # The step has moved 16 cells, so cells 0 and 32 have swapped values, far from either front.
    assert call("example/advect") == "1.000 2.000\n"
