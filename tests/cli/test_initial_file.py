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


def with_attributes(data=None, factor=1, name="entropy", **attributes):
    data = dataset() if data is None else data
    data[name] = (data[name] * factor).assign_attrs(attributes)
    return data


def from_the_pole(path, prefix=""):
    """As a spectral code stores it: from the top, from the north, and longitude first."""
    with_h5py(path, entropy=ENTROPY[::-1, ::-1].T, **{
        prefix + "r": AXES["radius"][::-1] / AXES["radius"][-1],
        prefix + "theta": np.radians(90 - AXES["latitude"][::-1]),
        prefix + "phi": np.radians(AXES["longitude"])})


def closed_circle():
    data = dataset().isel(longitude=[*range(16), 0]).rename(latitude="lat", longitude="lon")
    return data.assign_coords(lon=22.5 * np.arange(17))


def half_written(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("entropy", ENTROPY.shape, "f4", fillvalue=-77777)[:4] = ENTROPY[:4]


def cut_short(path):
    dataset().to_netcdf(path, engine="scipy")
    path.write_bytes(path.read_bytes()[:-8])


UNMARKED = {"entropy": {"_FillValue": None}}
GOOD = {
    "SI": lambda path: with_attributes(factor=1e-4, units="J/(kg K)").to_netcdf(path),
    "km": lambda path: with_attributes(factor=1e-5, name="radius", units="km").to_netcdf(path),
    "Rsun": lambda path: with_attributes(factor=1 / 6.9599e10, name="radius",
                                         units="R_sun").to_netcdf(path),
    "from the pole": from_the_pole,
    "coordinates in a group": lambda path: from_the_pole(path, "grid/"),
    "theta as latitude": lambda path: dataset().rename(latitude="theta").to_netcdf(path),
    "closed circle": lambda path: closed_circle().to_netcdf(path),
    "netCDF-3": lambda path: scrambled().to_netcdf(path, engine="scipy"),
    "netCDF-3 with records": lambda path: dataset().expand_dims("time").to_netcdf(
        path, format="NETCDF3_CLASSIC", unlimited_dims=["time"]),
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
    "missing at radius 6.9599e+10": lambda path: with_attributes(
        with_hole(-9.9), missing_value=[7e7, -9.9]).astype("f4").to_netcdf(path, encoding=UNMARKED),
    "missing at radius 6.9599e+10 cm": lambda path: with_attributes(
        with_hole(500), valid_range=[-100, 100]).to_netcdf(path, engine="scipy"),
    "or missing at": half_written,
    "like a missing value": lambda path: with_hole(1e20).to_netcdf(path),
    "pole to pole": lambda path: dataset().isel(latitude=slice(6, 12)).to_netcdf(path),
    "whole circle": lambda path: dataset().isel(longitude=slice(8)).to_netcdf(path),
    "cover the shell": lambda path: dataset().isel(radius=slice(3, 9)).to_netcdf(path),
    "either pole": lambda path: dataset().drop_vars("latitude").rename(
        latitude="theta").to_netcdf(path),
    "(radius, y, longitude)": lambda path: dataset().rename(latitude="y").to_netcdf(path),
    "disagree": lambda path: with_h5py(path, entropy=ENTROPY, lat=AXES["latitude"],
                                       theta=AXES["latitude"] + 90),
    "cannot convert": lambda path: with_attributes(units="K").to_netcdf(path),
    "cut short": cut_short,
    "only [flow/entropy]": lambda path: with_h5py(path, **{"flow/entropy": ENTROPY}),
    "magnetic.enabled": lambda path: with_h5py(path, b_r=ENTROPY),
    "only [S]": lambda path: with_h5py(path, S=ENTROPY),
    "real numbers": lambda path: with_h5py(path, entropy=ENTROPY + 0j),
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


def test_the_log_gives_each_range_and_names_all_that_is_not_read(stiles):
    with_h5py(stiles.folder / "start.nc", entropy=ENTROPY, uphi=ENTROPY, b_phi=ENTROPY, age=3.0,
              **{"flow/u_r": ENTROPY})
    log = (stiles.run("out", set=KEYS) / "log.txt").read_text()
    for words in ["flow/u_r, uphi", "not read: age", "(b_phi) is left out",
                  f"entropy: {ENTROPY.min():g} to {ENTROPY.max():g} erg"]:
        assert words in log


def smooth(radius, latitude, longitude):
    x, b, angle = np.meshgrid(radius / 6.9599e10, np.radians(latitude), np.radians(longitude),
                              indexing="ij")
    return x**3 * (np.sin(b) + np.cos(b) * np.cos(angle + 1))


@pytest.mark.parametrize("axes", [
    {"radius": 6.9599e10 * (0.85 + 0.15 * np.cos(np.pi * (np.arange(12) + 0.5) / 12)),
     "latitude": np.degrees(np.arcsin(np.polynomial.legendre.leggauss(24)[0])),
     "longitude": -175 + 40 * np.arange(9)},
    {"radius": 6.9599e10 * np.linspace(0.5, 1, 6), "latitude": np.linspace(90, -90, 19),
     "longitude": np.linspace(0, 360, 37)}], ids=["spectral", "deeper, with poles"])
def test_another_grid_is_interpolated(stiles, axes):
    xr.Dataset({"entropy": (tuple(axes), smooth(**axes))}, axes).to_netcdf(
        stiles.folder / "start.nc")
    with h5py.File(snapshots(stiles.run("out", set=KEYS))[0]) as start:
        # A cubic errs by h⁴/24 beside an end, with h = 10°. Radius and longitude are exact.
        np.testing.assert_allclose(start["entropy"][0], smooth(**AXES), atol=1e-4)


def test_a_field_in_tesla_arrives_in_gauss(stiles):
    toroidal = np.cos(np.radians(AXES["latitude"]))[:, None] * np.ones_like(ENTROPY)
    xr.Dataset({"b_phi": (tuple(AXES), toroidal, {"units": "T"})}, AXES).to_netcdf(
        stiles.folder / "start.nc")
    run = stiles.run("out", set={**KEYS, "magnetic.enabled": True})
    with h5py.File(snapshots(run)[0]) as start:
        np.testing.assert_allclose(start["b_phi"][0, 1:-1], 1e4 * toroidal[1:-1], rtol=1e-6)
    assert "magnetic.enabled is false" in stiles(
        "run", "tiny.yaml", "--from", run, set={"time.end": "1 h"}).stderr


def test_a_snapshot_is_an_initial_file(stiles, tiny_run):
    last = snapshots(tiny_run)[-1]
    run = stiles.run("out", set={**KEYS, "initial.path": last})
    with h5py.File(snapshots(run)[0]) as start, h5py.File(last) as source:
        for name in ["u_r", "u_theta", "u_phi", "entropy"]:
            # The flow is projected again, and was free of divergence to 1e-5 per step.
            values = source[name][...]
            np.testing.assert_allclose(start[name], values, atol=1e-3 * np.abs(values).max())
