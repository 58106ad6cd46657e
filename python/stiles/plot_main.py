"""The script behind `stiles plot` and `stiles compare`.

The program sends one JSON request on standard input; app/report/figures.cpp makes it.
"""
import importlib
import importlib.util
import json
import mmap
import os
import pathlib
import sys

PACKAGES = ["numpy", "matplotlib", "h5py", "netCDF4", "xarray", "yaml"]


def import_own_package() -> None:
    """Without its parent on the path, which may hold another Python's numpy."""
    folder = pathlib.Path(__file__).resolve().parent
    sys.path[:] = [entry for entry in sys.path if pathlib.Path(entry).resolve() != folder]
    spec = importlib.util.spec_from_file_location("stiles", folder / "__init__.py")
    assert spec and spec.loader
    sys.modules["stiles"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["stiles"])


def reserve_blas_buffer() -> None:
    """OpenBLAS tries for ever to get its 128 MB, so it must take them while there is room."""
    numpy = importlib.import_module("numpy")
    try:
        mmap.mmap(-1, 140 << 20, flags=mmap.MAP_PRIVATE).close()
    except OSError:
        sys.exit("out of memory for the figures")
    numpy.linalg.inv(numpy.eye(2))


def import_plain_matplotlib() -> None:
    """Without a user's settings, which it seeks in the working folder too, and may fail to read."""
    os.environ.pop("MPLBACKEND", None)
    os.environ["MATPLOTLIBRC"] = os.devnull
    here = os.getcwd()
    os.chdir(pathlib.Path(__file__).resolve().parent)
    importlib.import_module("matplotlib")
    os.chdir(here)


def main() -> int:
    missing = [name for name in PACKAGES if importlib.util.find_spec(name) is None]
    if missing:
        debian = " ".join(f"python3-{name.lower()}" for name in missing)
        print(f"Figures need {', '.join(missing)} for {sys.executable}. Run ./setup or "
              f"`apt-get install {debian}`, or set STILES_PYTHON to a Python that has them.",
              file=sys.stderr)
        return 1
    reserve_blas_buffer()
    import_own_package()
    import_plain_matplotlib()
    from stiles import RunError, report
    try:
        report.write_report(json.load(sys.stdin.buffer))
    except (OSError, RunError) as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, RunError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
