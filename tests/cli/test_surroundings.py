"""The program among its surroundings: memory, other readers, and files of earlier releases."""
import os
import resource
import shutil
import socket

import numpy as np
import pytest
from conftest import DAY, ROOT, contents, fields, read_series, snapshots
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIONetCDF import vtkNetCDFCFReader

FORMAT_1 = ROOT / "tests" / "cli" / "format_1"


def test_selftest_passes_on_two_ranks_and_leaves_nothing(stiles):
    before = contents(stiles.folder)
    lines = stiles("selftest", "--scratch", ".", ranks=2).stdout.splitlines()
    assert [line.split()[0] for line in lines] == ["ok"] * 5
    assert contents(stiles.folder) == before


def test_a_grid_beyond_the_memory_is_refused_at_once(stiles):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2**33, 2**33))

    huge = {"grid.radius": 1000, "grid.latitude": 1000, "grid.longitude": 2000}
    assert "of memory" in stiles("run", "tiny.yaml", set=huge, status=2, preexec_fn=limit).stderr
    assert not (stiles.folder / "runs").exists()


def test_a_lone_run_does_not_need_the_temporary_folder_that_other_runs_share(stiles):
    # Runs that start and end side by side race for this folder. A file in its place loses the race
    # every time.
    host = socket.gethostname().split(".")[0]
    shared = stiles.folder / f"ompi.{host}.{os.getuid()}" / "jf.0" / "1"
    shared.parent.mkdir(parents=True)
    shared.touch()
    run = stiles.run("out", env={"OMPI_MCA_orte_tmpdir_base": str(stiles.folder)})
    assert read_series(run)["time"][-1] == 10 * DAY


def test_vtk_reads_a_closed_spherical_shell(stiles):
    path = snapshots(stiles.run("out", set={"grid.latitude": 32, "grid.longitude": 64,
                                            "time.end": "1 h"}))[-1]
    reader = vtkNetCDFCFReader()
    reader.SetFileName(str(path))
    reader.UpdateMetaData()
    reader.SetDimensions("(radius, latitude, longitude)")
    sizes = vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    shell = sizes.GetOutput()
    np.testing.assert_array_equal(vtk_to_numpy(shell.GetCellData().GetArray("entropy")),
                                  fields(path)["entropy"].ravel())
    corners = vtk_to_numpy(shell.GetPoints().GetData()).reshape(10, 33, 65, 3) / 6.9599e10
    # Single precision: the seam meets itself, and all corners at a pole lie on the axis.
    np.testing.assert_allclose(corners[:, :, 0], corners[:, :, -1], atol=1e-6)
    np.testing.assert_allclose(corners[:, [0, -1], :, :2], 0, atol=1e-6)
    volume = np.abs(vtk_to_numpy(shell.GetCellData().GetArray("Volume"))).sum() / 6.9599e10**3
    # Flat faces cut off Δ²(1/6 + 1/4) = 0.4%.
    assert volume == pytest.approx(4 / 3 * np.pi * (1 - 0.7**3), rel=0.006)


def test_a_checkpoint_of_format_1_resumes(stiles):
    run = shutil.copytree(FORMAT_1, stiles.folder / "out")
    stiles.run("out", config=run / "config.yaml", set={"time.end": "1.001 d"})
    series = read_series(run)
    assert series["time"][-2] == DAY
    # The flow takes days to change, and the step is a thousandth of one.
    assert series["kinetic_energy"][-1] == pytest.approx(series["kinetic_energy"][-2], rel=0.01)


def test_a_snapshot_of_format_1_starts_a_run(stiles):
    old = snapshots(FORMAT_1)[-1]
    run = stiles.run("out", "--from", old, config=FORMAT_1 / "config.yaml",
                     set={"output.snapshots_from": 0})
    np.testing.assert_allclose(fields(snapshots(run)[0])["entropy"], fields(old)["entropy"],
                               atol=1e-9)
