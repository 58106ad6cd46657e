"""The checkout's Python package, under a name that the fixture `stiles` does not hide."""
import importlib
import sys

from conftest import ROOT

sys.path.insert(0, str(ROOT / "python"))
package = importlib.import_module("stiles")
