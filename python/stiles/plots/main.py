"""Draws the figures and the report of `stiles plot` and `stiles compare`.

The program sends one JSON request on standard input; app/report/figures.cpp makes it.
"""
import importlib.util
import json
import sys

PACKAGES = ["numpy", "matplotlib", "h5py"]


def main() -> int:
    missing = [name for name in PACKAGES if importlib.util.find_spec(name) is None]
    if missing:
        debian = " ".join(f"python3-{name}" for name in missing)
        print(f"Figures need {', '.join(missing)} for {sys.executable}. Run ./setup or "
              f"`apt-get install {debian}`, or set STILES_PYTHON to a Python that has them.",
              file=sys.stderr)
        return 1
    from report import write_report
    try:
        write_report(json.load(sys.stdin.buffer))
    except OSError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
