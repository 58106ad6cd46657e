"""The balances close where the dissipation is known, and agree with independent sums elsewhere."""
import numpy as np
import pytest
import xarray as xr
from conftest import DAY
from package import package

balances = package.balances
SMALL = {"grid.radius": 33, "grid.latitude": 32, "grid.longitude": 64, "time.step": 2e4,
         "walls.velocity": "stress_free", "output.series_every": 1e7}


def misfits(balance):
    """Each residual as a share of its largest term."""
    return [float(abs(balance[residual]).max(skipna=False) / abs(balance[terms]).max())
            for residual, terms in (("residual", "torque"), ("residual_below", "through_spheres"),
                                    ("residual_south", "through_cones"))]


def test_a_settled_spectral_run_closes_its_balances(stiles):
    run = package.open(stiles.run("out", config="christensen0", set={
        **SMALL, "time.end": 6e7, "output.means_every": 1e6, "forcing.cooling_time": 1e7,
        "dissipation.viscosity.slope": 0.1, "dissipation.viscosity.intercept": 0.5,
        "dissipation.viscosity.polynomial": "[0.5, 1]"}), "5e7:")
    balance = balances.angular_momentum(run)
    assert list(balance.term) == ["reynolds", "circulation", "viscous"]
    assert abs(balance.tendency).max() < 0.01 * abs(balance.torque).max()
    assert np.max(misfits(balance)) < 0.05
    # A Boussinesq fluid's heat is conserved by itself.
    terms = balances.luminosities(run)
    heat = (terms.convective + terms.diffusive + terms.cooling).values
    assert np.ptp(heat) < 0.02 * terms.convective.max() < abs(terms.cooling).max() / 5


def test_the_field_s_torques_close_the_balance_of_a_changing_run(stiles):
    run = package.open(stiles.run("out", config="christensen1", set={
        **SMALL, "grid.radius": 65, "time.step": "auto", "time.end": 3e6,
        "output.means_every": 2e4}), "2e6:")
    balance = balances.angular_momentum(run)
    for term in ("maxwell", "mean_field"):
        carried = abs(balance.through_spheres.sel(term=term)).max()
        assert abs(balance.residual_below).max() < 0.05 * carried
    assert np.max(misfits(balance)) < 0.05


def test_means_and_snapshots_give_one_balance_and_the_sums_of_the_series(stiles):
    folder = stiles.run("out", set={"output.means_every": "1 d", "output.snapshot_every": "1 d",
                                    "time.max_step": "5 h",
                                    "magnetic.enabled": "true"})
    run, plain = package.open(folder), package.open(folder)
    plain.means = xr.Dataset()
    for name, values in plain.mean_state.items():
        assert abs(values - run.mean_state[name]).max(skipna=False) <= 1e-9 * abs(values).max()

    series = run.in_window(run.series)
    assert np.ptp(np.diff(series.time)) > 0.001 * DAY
    momentum, time = series.angular_momentum_z.values, series.time.values
    assert balances.angular_momentum(run).residual_below[-1] == pytest.approx(
        (momentum[-1] - momentum[0]) / (time[-1] - time[0]), rel=1e-8)
    assert float(balances.luminosities(run).convective[4]) == pytest.approx(
        float(series.convective_luminosity.integrate("time")) / (time[-1] - time[0]), rel=1e-10)


def test_an_exact_thermal_wind_has_no_departure(tiny_run):
    run = package.open(tiny_run)
    state = run.mean_state
    r, latitude = state.radius, np.radians(state.latitude)
    arm, z, omega = r * np.cos(latitude), r * np.sin(latitude), run.rotation_rate
    # Ω² = Ω★² + a z² is balanced by g S/c_p = a r³ sin²θ.
    a = 0.3 * omega**2 / float(r[-1])**2
    state["u_phi"] = arm * (np.sqrt(omega**2 + a * z**2) - omega)
    state["mean_u_phi_u_phi"] = state.u_phi**2
    state["entropy"] = a * r * arm**2 / state.buoyancy
    wind = balances.thermal_wind(run)
    # Centred differences over 15° give sin(30°)/(π/6) of the slope of cos 2θ.
    np.testing.assert_allclose(wind.baroclinic, 2 * a * arm * z * 3 / np.pi, rtol=1e-9)
    assert abs(wind.departure).max(skipna=False) < 0.05 * abs(wind.rotation).max()
