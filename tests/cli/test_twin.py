"""The spectral solver, through the commands that it shares with the MPDATA solver."""
import h5py
import numpy as np
import pytest

from conftest import DAY, checkpoints, fields, final_fields, output, read_series, snapshots

TWIN = {"solver": "spectral", "grid.longitude": 24, "dissipation.viscosity.value": 1e13,
        "dissipation.diffusivity.value": 1e13}


def test_a_run_resumed_on_other_ranks_has_the_same_bits(stiles):
    keys = TWIN | {"grid.symmetry": 2, "grid.stretch": 0.4, "time.step": "2h"}
    whole = stiles.run("whole", set=keys)
    stiles.run("parts", "--walltime", "1e-3", set=keys, status=75, ranks=3)
    parts = stiles.run("parts", set=keys)
    for name, values in final_fields(whole).items():
        assert np.abs(values).max() > 0
        np.testing.assert_array_equal(final_fields(parts)[name], values)
        np.testing.assert_array_equal(values[..., :12], values[..., 12:])


def test_a_resumed_run_keeps_its_step_and_angular_momentum(stiles):
    keys = TWIN | {"numerics.conserve_angular_momentum": True}
    stiles.run("parts", "--walltime", "1e-3", set=keys, status=75)
    assert output(stiles.run("parts", set=keys)) == output(stiles.run("whole", set=keys))


def test_either_solver_starts_from_the_other(stiles):
    smooth = {"grid.radius": 21, "grid.latitude": 32, "grid.longitude": 64, "time.end": "1d"}
    first = stiles.run("first", set=smooth | {
        "initial.kind": "harmonics", "initial.degrees": "[2, 3]", "initial.orders": "[1, 3]"})
    twin = stiles.run("twin", "--from", first, set=TWIN | smooth | {"grid.stretch": 0.5})
    back = stiles.run("back", "--from", twin, set=smooth)
    for source, run in [(first, twin), (twin, back)]:
        # MPDATA's differences are of second order: (3 Δφ)²/6 is 1.4% at order 3.
        assert read_series(run)["kinetic_energy"][0] == pytest.approx(
            read_series(source)["kinetic_energy"][-1], rel=0.03)


def test_the_boussinesq_snapshot_holds_the_benchmark_start(stiles):
    run = stiles.run("out", config="christensen0", set={
        "grid.radius": 9, "grid.latitude": 12, "grid.longitude": 32, "time.end": 1e4})
    with h5py.File(checkpoints(run)[0]) as file:
        r = file["radius"][:][:, None, None] / 1.3e10
        latitude, longitude = (np.radians(file[name][:]) for name in ["latitude", "longitude"])
        ambient = file["ambient_entropy"][:][:, None, None]
        assert np.ptp(file["density"][:]) == 0
        np.testing.assert_allclose(file["gravity"][:], 1.3e4 * r.ravel() * 13 / 20, rtol=1e-9)
    inner, outer = 7 / 13, 20 / 13
    published = inner * outer / r - inner + (
        21 / np.sqrt(17920 * np.pi) * (1 - (2 * r - inner - outer)**2)**3
        * np.cos(latitude[:, None])**4 * np.cos(4 * longitude))
    temperature = (ambient + fields(snapshots(run)[0])["entropy"]) / 1000
    np.testing.assert_allclose(temperature, published, atol=1e-13)


@pytest.mark.parametrize("keys, message", [
    ({"solver": "mpdata"}, "dissipation.viscosity.value"),
    ({"numerics.mpdata.passes": 3}, "numerics.mpdata.passes"),
    ({"dissipation.viscosity.value": 0}, "dissipation.viscosity.value"),
    ({"dissipation.diffusivity.slope": -0.2}, "dissipation.diffusivity must be positive"),
    ({"dissipation.viscosity.polynomial": "[1, -1.2]"}, "dissipation.viscosity.polynomial"),
    ({"dissipation.viscosity.small_scales.degree": 5}, "small_scales needs a value"),
    ({"dissipation.viscous_heating": True, "dissipation.viscosity.slope": 1}, "viscous_heating"),
    ({"walls.velocity": "no_slip", "numerics.conserve_angular_momentum": True}, "torque"),
    ({"dissipation.resistivity.slope": -0.2}, "dissipation.resistivity must be positive"),
    ({"dissipation.ohmic_heating": True, "dissipation.resistivity.slope": 1}, "ohmic_heating"),
    ({"dissipation.ohmic_heating": True, "star.boussinesq": True}, "no Ohmic heating"),
    ({"grid.max_degree": 8}, "alias"),
    ({"grid.symmetry": 5}, "multiple of the symmetry"),
    ({"grid.symmetry": 12}, "must reach the symmetry"),
    ({"grid.radius": 6}, "at least 7 radii"),
    ({"initial.degrees": 2}, "needs initial.kind: harmonics"),
    ({"initial.kind": "harmonics", "initial.degrees": 2}, "as many"),
    ({"initial.kind": "harmonics", "initial.degrees": 2, "initial.orders": 3}, "its degree"),
    ({"initial.kind": "harmonics", "initial.degrees": 8, "initial.orders": 3}, "highest, 7"),
])
def test_bad_keys_are_refused_by_name(stiles, keys, message):
    assert message in stiles("check", "tiny.yaml", set=TWIN | keys, status=2).stderr


def test_too_many_ranks_are_refused_with_the_most_that_fit(stiles):
    result = stiles("run", "tiny.yaml", set=TWIN | {"grid.max_degree": 1}, ranks=3, status=2)
    assert "the most that fit are 2" in result.stderr


def test_the_onset_of_convection_is_the_published_one(stiles):
    table = stiles.json("reproduce", "onset", set={
        "grid.radius": 20, "grid.latitude": 44, "time.end": 1.5e6, "time.step": 1000})
    assert table["rayleigh_number"]["value"] == pytest.approx(61621.682, rel=5e-3)
    assert table["frequency"]["value"] == pytest.approx(101.381, rel=5e-3)


# These grids are too coarse for the benchmarks' tolerances, and the command says so by its status.
# Their error falls at fourth order to that of docs/benchmarks.md.
def test_a_coarse_christensen_case_is_close(stiles):
    table = stiles.json("reproduce", "christensen0", status=1, set={
        "grid.radius": 28, "grid.latitude": 36, "grid.longitude": 64, "time.end": 6e7,
        "time.step": 3e4})
    for name, published in [("kinetic_energy", 58.348), ("temperature", 0.42812),
                            ("u_phi", -10.1571)]:
        assert table[name]["value"] == pytest.approx(published, rel=0.01)


def test_a_coarse_jones_case_is_close(stiles):
    table = stiles.json("reproduce", "jones2011", status=1, set={
        "grid.radius": 28, "grid.latitude": 90, "grid.longitude": 190, "time.end": 2.5e6,
        "time.step": 600})
    assert len(table) == 6 and all(abs(row["difference"]) < 0.03 for row in table.values())


def test_analysis_gives_back_the_coefficients_of_settled_convection(stiles):
    nu, kappa = 1.5e13, 1e13
    run = stiles.run("out", set={
        "solver": "spectral", "star.rotation_rate": 3e-6, "forcing.entropy_drop": 6000,
        "forcing.cooling_time": "100d", "grid.radius": 28, "grid.latitude": 24,
        "grid.longitude": 48, "grid.stretch": 0.5, "dissipation.viscosity.value": nu,
        "dissipation.diffusivity.value": kappa, "time.end": "300d", "output.series_every": "10d",
        "output.snapshots_from": "200d", "output.snapshot_every": "4d"})
    series = read_series(run)
    energy = series["convective_kinetic_energy"][series["time"] >= 200 * DAY]
    assert energy.min() > 0.5 * energy.max() > 1e37
    stiles("analyze", run, "--window", "200d:")
    with h5py.File(run / "analysis.nc") as file:
        inside = np.abs(file["radius"][:] / file["radius"][-1] - 0.85) < 0.12
        for name, known in [("nu_eff", nu), ("kappa_eff", kappa)]:
            error = np.abs(file[name][1][inside, 5:-1] / known - 1)
            assert np.isfinite(error).mean() > 0.8 and np.nanpercentile(error, 90) < 0.05
