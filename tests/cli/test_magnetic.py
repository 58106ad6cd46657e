"""A magnetic field and a stable layer in the MPDATA solver, from the command line."""
import h5py
import numpy as np
import pytest

from conftest import output, read_series, snapshots

FIELD = {"magnetic.enabled": "true", "magnetic.seed.amplitude": "2kG"}
LAYER = {"forcing.stable_layer.top": 0.82, "forcing.stable_layer.width": 0.08,
         "forcing.stable_layer.buoyancy_frequency": 1e-3}
COMPONENTS = ["b_r", "b_theta", "b_phi"]


def field(path):
    with h5py.File(path) as file:
        return np.array([file[name][0] for name in COMPONENTS])


def test_the_series_has_the_energies_of_the_snapshots(stiles):
    run = stiles.run("out", set=FIELD)
    last = read_series(run)[-1]
    b = field(snapshots(run)[-1])
    with h5py.File(snapshots(run)[-1]) as file:
        volume = 2 * np.pi * np.outer(file["radius"][:] ** 2 * file["radius_weight"][:],
                                      file["latitude_weight"][:])
    for column, squares in (("magnetic_energy", (b ** 2).mean(-1)),
                            ("mean_poloidal_magnetic_energy", b[:2].mean(-1) ** 2),
                            ("mean_toroidal_magnetic_energy", b[2].mean(-1) ** 2)):
        assert last[column] == pytest.approx((volume * squares).sum() / (8 * np.pi), rel=1e-12)
    assert 0 < last["magnetic_divergence"] < 1e-13
    assert not b[0, 0].any() and b[0, -1].any() and not b[1:, -1].any()  # the walls


@pytest.mark.parametrize("ranks, precision", [(1, "single"), (2, "double")])
def test_a_resumed_run_is_the_unbroken_one(stiles, ranks, precision):
    case = {**FIELD, **LAYER, "numerics.precision": precision}
    whole = stiles.run("whole", set=case, ranks=ranks)
    for _ in range(2):
        stiles.run("parts", "--walltime", "0.001s", set=case, ranks=ranks, status=75)
    assert output(stiles.run("parts", set=case, ranks=ranks)) == output(whole)


def test_from_carries_a_field_across_grids_and_solvers(stiles):
    smooth = {**FIELD, "magnetic.seed.kind": "dipole", "time.end": "1h", "initial.amplitude": 0}
    first = read_series(stiles.run("coarse", set=smooth))[-1]
    source = "coarse"
    for name, solver, radii in (("fine", "mpdata", 17), ("twin", "spectral", 17),
                                ("back", "mpdata", 13)):
        run = stiles.run(name, "--from", source, set={
            **smooth, "magnetic.seed.amplitude": 1, "solver": solver, "grid.radius": radii,
            "grid.latitude": 24, "grid.longitude": 32})
        start = read_series(run)[0]
        # Means between nodes and faces are of second order, on 12 latitudes at first.
        for column in ("magnetic_energy", "axial_dipole"):
            assert start[column] == pytest.approx(first[column], rel=0.05)
        assert start["magnetic_divergence"] < 1e-12
        source = name


def test_a_start_without_a_field_gets_the_seed(stiles, tiny_run):
    short = {**FIELD, "time.end": "1h"}
    seeded = stiles.run("seeded", "--from", tiny_run, set=short)
    fresh = stiles.run("fresh", set=short)
    other = stiles.run("other", set={**short, "initial.seed": 2})
    a, b, c = (field(snapshots(run)[0]) for run in (seeded, fresh, other))
    assert np.array_equal(a, b) and abs(a - c).max() > 0.5 * abs(a).max() > 1000


def test_the_mpdata_solver_refuses_an_insulator(stiles):
    error = stiles("check", "tiny.yaml", set={**FIELD, "magnetic.outer_wall": "insulator"},
                   status=2).stderr
    assert "magnetic.outer_wall" in error and "insulator" in error


def test_bench_times_the_field(stiles):
    phases = stiles.json("bench", "tiny.yaml", "--steps", 3, "--warm-up", 0, set=FIELD)["phases"]
    assert phases["magnetic"] > 0
