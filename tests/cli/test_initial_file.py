"""initial.kind: file, with files as people write them."""
import h5py
import numpy as np
import pytest
import xarray as xr
from conftest import snapshots

AXES = {"radius": np.linspace(0.7, 1, 9) * 6.9599e10, "latitude": -82.5 + 15 * np.arange(12),
        "longitude": 22.5 * np.arange(16)}
# Whole numbers, which every type of storage holds exactly.
ENTROPY = np.random.default_rng(1).integers(-99, 99, (9, 12, 16)).astype(float)
KEYS = {"initial.kind": "file", "initial.path": "start.nc", "time.end": "1 h"}


def dataset():
    return xr.Dataset({"entropy": (tuple(AXES), ENTROPY.copy())}, AXES)


def with_h5py(path, labels=(), **arrays):
    with h5py.File(path, "w") as file:
        for name, values in arrays.items():
            file[name] = values
        for axis, label in enumerate(labels):
            file["entropy"].dims[axis].label = label


def scrambled():
    data = dataset().roll(longitude=8, roll_coords=True)
    data["longitude"] = (data.longitude + 180) % 360 - 180
    backwards = slice(None, None, -1)
    return data.isel(latitude=backwards, radius=backwards).expand_dims(time=[0.0]).transpose(
        "longitude", "time", "radius", "latitude")


def with_hole(value):
    data = dataset()
    data.entropy[8, 11, 1] = value
    return data


GOOD = {
    "bare h5py": lambda path: with_h5py(path, entropy=ENTROPY),
    "h5py with time": lambda path: with_h5py(path, entropy=ENTROPY[None].astype(">f4"), **AXES),
    "h5py descending": lambda path: with_h5py(path, entropy=ENTROPY[:, ::-1].astype(int),
                                              latitude=AXES["latitude"][::-1]),
    "h5py labels": lambda path: with_h5py(path, list(AXES)[::-1], entropy=ENTROPY.T),
    "float32": lambda path: dataset().to_netcdf(
        path, encoding={name: {"dtype": "f4"} for name in ["entropy", *AXES]}),
    "packed": lambda path: dataset().to_netcdf(path, encoding={"entropy": {
        "dtype": "i2", "scale_factor": 0.5, "add_offset": 3.0, "_FillValue": -999, "zlib": True}}),
    "no coordinates": lambda path: dataset().drop_vars(AXES).transpose().to_netcdf(path),
    "scrambled": lambda path: scrambled().to_netcdf(path, engine="h5netcdf"),
}

BAD = {
    "entropy has the shape (9, 12, 15)": lambda path: with_h5py(path, entropy=ENTROPY[..., 1:]),
    "u_phi has the shape (12, 16)": lambda path: with_h5py(path, u_phi=ENTROPY[0]),
    "at most one time": lambda path: with_h5py(path, entropy=[ENTROPY, ENTROPY]),
    "entropy is NaN": lambda path: with_hole(np.nan).to_netcdf(path),
    "entropy is infinite": lambda path: with_hole(np.inf).to_netcdf(path),
    "missing at": lambda path: with_hole(np.nan).to_netcdf(
        path, encoding={"entropy": {"_FillValue": -999.0}}),
    "latitude runs from": lambda path: with_h5py(path, entropy=ENTROPY,
                                                 latitude=np.radians(AXES["latitude"])),
    "(radius, theta, longitude)": lambda path: dataset().rename(latitude="theta").to_netcdf(path),
    "only [S]": lambda path: with_h5py(path, S=ENTROPY),
    "real numbers": lambda path: with_h5py(path, entropy=ENTROPY + 0j),
    "netCDF-4": lambda path: dataset().to_netcdf(path, format="NETCDF3_CLASSIC"),
}


@pytest.mark.parametrize("kind", GOOD)
def test_the_run_starts_from_the_file(stiles, kind):
    GOOD[kind](stiles.folder / "start.nc")
    run = stiles.run("out", set=KEYS, ranks=4 if kind == "scrambled" else 1)
    with h5py.File(snapshots(run)[0]) as start:
        np.testing.assert_allclose(start["entropy"][0], ENTROPY, rtol=1e-14)
        assert not start["u_phi"][...].any()


@pytest.mark.parametrize("cause", BAD)
def test_a_faulty_file_is_refused_by_name(stiles, cause):
    BAD[cause](stiles.folder / "start.nc")
    # Only one of two ranks sees the NaN.
    result = stiles("run", "tiny.yaml", set=KEYS, status=2, ranks=2 if "NaN" in cause else 1)
    assert cause in result.stderr and "start.nc" in result.stderr
    assert not (stiles.folder / "runs").exists()


def test_a_misspelt_field_gets_a_warning(stiles):
    with_h5py(stiles.folder / "start.nc", entropy=ENTROPY, uphi=ENTROPY)
    assert "uphi" in (stiles.run("out", set=KEYS) / "log.txt").read_text()


def test_a_snapshot_is_an_initial_file(stiles, tiny_run):
    last = snapshots(tiny_run)[-1]
    run = stiles.run("out", set={**KEYS, "initial.path": last})
    with h5py.File(snapshots(run)[0]) as start, h5py.File(last) as source:
        for name in ["u_r", "u_theta", "u_phi", "entropy"]:
            # The flow is projected again, and was free of divergence to 1e-5 per step.
            values = source[name][...]
            np.testing.assert_allclose(start[name], values, atol=1e-3 * np.abs(values).max())
