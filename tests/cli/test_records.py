"""Time is a record dimension, so the netCDF operators join and average a run's files."""
import subprocess

import numpy as np
import pytest
import xarray as xr
from conftest import FIELDS, checkpoints, fields, snapshots


@pytest.mark.parametrize("ranks, files_of", [(1, snapshots), (1, checkpoints), (3, snapshots)])
def test_ncrcat_joins_and_ncra_averages(stiles, tiny_run, ranks, files_of):
    files = files_of(tiny_run if ranks == 1 else stiles.run("out", ranks=ranks))
    for tool in ("ncrcat", "ncra"):
        done = subprocess.run([tool, *files, stiles.folder / f"{tool}.nc"], capture_output=True,
                              text=True)
        assert (done.returncode, done.stderr) == (0, "")
    with xr.open_dataset(stiles.folder / "ncrcat.nc") as joined, \
            xr.open_dataset(stiles.folder / "ncra.nc") as mean:
        assert joined.time.size == len(files) and np.all(np.diff(joined.time) > 0)
        for name in FIELDS:
            records = np.array([fields(path)[name] for path in files])
            np.testing.assert_array_equal(joined[name], records)
            np.testing.assert_allclose(mean[name][0], records.mean(axis=0), rtol=0,
                                       atol=1e-14 * np.abs(records).max())
