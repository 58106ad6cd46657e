"""The spectral solver's magnetic field, stable layer and three-step scheme, through commands."""
import h5py
import numpy as np
import pytest

from conftest import FIELDS, checkpoints, read_series, snapshots

MAGNETIC = ["b_r", "b_theta", "b_phi"]
SEEDED = {"magnetic.enabled": True, "magnetic.seed.amplitude": "3 kG"}
TWIN = {"solver": "spectral", "grid.longitude": 24, "dissipation.viscosity.value": 1e13,
        "dissipation.diffusivity.value": 1e13}
LAYER = {"forcing.stable_layer.top": 0.8, "forcing.stable_layer.width": 0.08,
         "forcing.stable_layer.buoyancy_frequency": 1e-3, "grid.radius": 17}


def read(path, names):
    with h5py.File(path) as file:
        return np.array([file[name][0] for name in names])


@pytest.mark.parametrize("more", [{"magnetic.outer_wall": "insulator"}, LAYER])
def test_a_dynamo_resumed_on_other_ranks_has_the_same_bits(stiles, more):
    keys = TWIN | SEEDED | more | {"dissipation.ohmic_heating": True}
    whole = stiles.run("whole", set=keys)
    stiles.run("parts", "--walltime", "1e-3", set=keys, status=75, ranks=3)
    parts = stiles.run("parts", set=keys)
    expected = read(snapshots(whole)[-1], FIELDS + MAGNETIC)
    assert np.abs(expected).max(axis=(1, 2, 3)).min() > 0
    np.testing.assert_array_equal(read(snapshots(parts)[-1], FIELDS + MAGNETIC), expected)


def test_a_field_passes_between_the_solvers_and_their_grids(stiles):
    keys = SEEDED | {"magnetic.seed.kind": "dipole", "grid.radius": 21, "grid.latitude": 32,
                     "grid.longitude": 64, "time.end": "1d", "initial.amplitude": 0}
    first = stiles.run("first", set=keys)
    keys["magnetic.seed.amplitude"] = 1  # which would show if the source's field were dropped
    twin = stiles.run("twin", "--from", first, set=TWIN | keys | {"grid.stretch": 0.5})
    finer = stiles.run("finer", "--from", twin, set=TWIN | keys | {"grid.radius": 30})
    back = stiles.run("back", "--from", finer, set=keys)
    for source, run in [(first, twin), (twin, finer), (finer, back)]:
        # MPDATA's differences are of second order.
        for column in ["magnetic_energy", "axial_dipole"]:
            assert read_series(run)[column][0] == pytest.approx(read_series(source)[column][-1],
                                                                rel=0.02)


def test_a_flow_without_a_field_gets_the_seed(stiles):
    keys = TWIN | {"time.end": "1d", "grid.radius": 25, "grid.latitude": 14, "grid.longitude": 28}
    run = stiles.run("field", "--from", stiles.run("flow", set=keys), set=keys | SEEDED)
    volume = 4 * np.pi / 3 * 6.9599e10**3 * (1 - 0.7**3)
    assert read_series(run)["magnetic_energy"][0] == pytest.approx(9e6 / (8 * np.pi) * volume,
                                                                   rel=1e-3)


def test_a_two_step_checkpoint_resumes_with_three(stiles):
    keys = TWIN | {"time.step": "30 min", "initial.kind": "harmonics", "initial.degrees": 3,
                   "initial.orders": 2}
    three = keys | {"time.scheme": "three_step"}
    stiles.run("mixed", set=keys | {"time.end": "5d"})
    mixed, whole = stiles.run("mixed", set=three), stiles.run("whole", set=three)
    found, expected = (read(checkpoints(run)[-1], FIELDS[:3]) for run in [mixed, whole])
    # Both are of second order, and (2Ω dt)² 2Ωt/3 is 2e-3.
    assert np.abs(found - expected).max() < 2e-3 * np.abs(expected).max()


def test_the_shipped_christensen_dynamo_starts_as_in_magic(stiles):
    table = stiles.json("reproduce", "christensen1", status=1, set={
        "grid.radius": 32, "grid.latitude": 26, "grid.longitude": 56, "time.end": 1e7,
        "time.step": 1e4, "grid.max_degree": 16})
    # Stored with samples/dynamo_benchmark of magic-sph/magic, at a tenth of the viscous time.
    assert table["magnetic_energy"]["value"] == pytest.approx(858.30, rel=0.01)
    assert table["kinetic_energy"]["value"] == pytest.approx(5.7051, rel=0.01)


def test_the_shipped_jackson_dynamo_starts_with_half_the_published_field(stiles):
    table = stiles.json("reproduce", "jackson2014", status=1, set={
        "grid.latitude": 14, "grid.longitude": 32, "time.step": 1, "time.end": 1})
    # The integral of the published formulas.
    assert table["magnetic_energy"]["value"] == pytest.approx(882.254 / 4, rel=1e-4)


def test_a_benchmark_is_measured_on_the_state_of_a_run(stiles):
    case = "jones2011-dynamo"
    keys = {"grid.radius": 16, "grid.latitude": 14, "grid.longitude": 28, "time.step": 200,
            "time.end": 1000}
    direct = stiles.json("reproduce", case, status=1, set=keys | {"time.end": 2000})
    run = stiles.run("out", config=case, set=keys)
    later = stiles.json("reproduce", case, "--from", run, status=1, set=keys)
    # A start from rest has a quarter of this energy after half the time.
    assert later["kinetic_energy"]["value"] == pytest.approx(direct["kinetic_energy"]["value"],
                                                             rel=0.02)
