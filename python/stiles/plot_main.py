"""The script behind `stiles plot` and `stiles compare`.

The program sends one JSON request on standard input; app/report/figures.cpp makes it.
"""
import importlib
import importlib.util
import json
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


def main() -> int:
    missing = [name for name in PACKAGES if importlib.util.find_spec(name) is None]
    if missing:
        debian = " ".join(f"python3-{name.lower()}" for name in missing)
        print(f"Figures need {', '.join(missing)} for {sys.executable}. Run ./setup or "
              f"`apt-get install {debian}`, or set STILES_PYTHON to a Python that has them.",
              file=sys.stderr)
        return 1
    import_own_package()
    from stiles import RunError, report
    try:
        report.write_report(json.load(sys.stdin.buffer))
    except (OSError, RunError) as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, RunError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
