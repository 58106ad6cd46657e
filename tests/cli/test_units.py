"""The files claim the CF conventions, so UDUNITS must know every unit in them."""
import shutil
import subprocess

import h5py
import netCDF4
import numpy as np
import pytest
from conftest import fields, snapshots

EVERYTHING = {"magnetic.enabled": True, "time.end": "1 d", "initial.amplitude": 300,
              "output.snapshot_every": "6 h", "output.means_every": "12 h",
              "output.slices.every": "12 h"}


def is_known(units):
    words = ["udunits2", "-H", units, "-W", ""]
    return subprocess.run(words, capture_output=True, stdin=subprocess.DEVNULL).returncode == 0


@pytest.mark.skipif(not shutil.which("udunits2"), reason="needs the program of UDUNITS")
def test_udunits_accepts_every_unit_in_every_file(stiles):
    for name, keys in [("mpdata", {"output.tendencies": True, "scalars.helium.buoyancy": -1e-9,
                                   "forcing": {"luminosity": "1 Lsun", "cooling_layer": 0.3}}),
                       ("spectral", {"solver": "spectral"})]:
        run = stiles.run(name, set=EVERYTHING | keys)
        stiles("analyze", run, "--window", "0:", "--transfers")
    paths = list(stiles.folder.rglob("*.nc"))
    assert {path.parent.name for path in paths} == {
        "mpdata", "spectral", "snapshots", "checkpoints", "means", "slices"}
    units = set()
    for path in paths:
        with netCDF4.Dataset(path) as file:
            units |= {array.units for array in file.variables.values() if hasattr(array, "units")}
    assert len(units) > 20 and not is_known("dyn cm-2")
    assert [one for one in sorted(units) if not is_known(one)] == []


@pytest.mark.parametrize("units", ["dyn cm-2", "erg cm-3"])
def test_an_initial_file_may_spell_the_pressure_either_way(stiles, tiny_run, units):
    path = shutil.copy(snapshots(tiny_run)[-1], stiles.folder / "start.nc")
    with h5py.File(path, "r+") as file:
        file["pressure"].attrs["units"] = units
    run = stiles.run("out", set={"initial.kind": "file", "initial.path": path, "time.end": "1 min"})
    np.testing.assert_allclose(fields(snapshots(run)[0])["pressure"], fields(path)["pressure"],
                               rtol=1e-12)
