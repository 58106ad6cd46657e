"""With each term of the equations, analyze gives a spectral run's known coefficients back."""
import numpy as np
import pytest
import xarray
import yaml
from conftest import Stiles
from package import package

NU, KAPPA, HELIUM, LITHIUM = 2e13, 1e13, 4e12, 3e13
SPECTRAL = {
    "solver": "spectral", "grid": {"radius": 25, "latitude": 16, "longitude": 32, "stretch": 0.5},
    "dissipation.viscosity.value": NU, "dissipation.diffusivity.value": KAPPA,
    "initial.amplitude": 300, "time.end": "14d", "time.step": "2h",
    "output.snapshots_from": "10d", "output.snapshot_every": "8h"}
SCALARS = {
    "scalars.helium": {"buoyancy": -1e-3, "ambient_drop": -3e-3, "amplitude": 2e-4,
                       "diffusivity": {"value": HELIUM}},
    "scalars.Li7": {"amplitude": 1e-9, "diffusivity": {"value": LITHIUM}}, "scalars.blank": {}}
# The radial differences and the trapezoids in time differ from the solver's by less.
TOLERANCE = 0.02


def analysis_of(stiles, keys):
    run = stiles.run("out", set=SPECTRAL | keys)
    summary = stiles.json("analyze", run)
    return summary, xarray.load_dataset(run / "analysis.nc").isel(radius=slice(4, -4))


def assert_recovered(data, name, truth, term, residual, where={"set": 1, "degree": slice(2, -1)}):
    """The term must be large enough that leaving it out would fail the test."""
    part = data.isel(where)
    assert abs(part[term]).sum() > 5 * TOLERANCE * abs(part[residual]).sum()
    assert np.median(abs(part[name] / truth - 1)) < TOLERANCE


def test_coriolis_buoyancy_ambient_and_relaxation(stiles):
    summary, data = analysis_of(stiles, {"forcing.cooling_time": "10d"})
    for term in ("coriolis_transfer", "buoyancy_work"):
        assert_recovered(data, "nu_eff", NU, term, "kinetic_residual")
    for term in ("ambient_advection", "cooling"):
        assert_recovered(data, "kappa_eff", KAPPA, term, "entropy_residual")
    assert summary["left_in_residuals"] == "none"


def test_heating_by_dissipation_is_named(stiles):
    summary, data = analysis_of(stiles, {
        "magnetic.enabled": True, "dissipation.viscous_heating": True,
        "dissipation.ohmic_heating": True})
    assert data.left_in_residuals == "viscous_heat ohmic_heat"
    assert sum("towards kappa_eff" in warning for warning in summary["warnings"]) == 2
    # So weak a flow heats little.
    assert [summary["nu_eff"], summary["kappa_eff"]] == pytest.approx([NU, KAPPA], rel=TOLERANCE)


@pytest.mark.parametrize("viscous_heating", [False, True])
def test_a_source_and_the_heat_that_returns(stiles, viscous_heating):
    run = package.open(stiles.run("out", set=SPECTRAL | {
        "star": {"density_scale_heights": 2, "rotation_rate": 0}, "initial.amplitude": 3000,
        "forcing": {"luminosity": "30 Lsun", "cooling_layer": 0.4, "cooling_time": "20d",
                    "accelerate": False},
        "dissipation.viscous_heating": viscous_heating, "time.step": "auto",
        "time.end": "5turnovers", "output.snapshots_from": "4turnovers",
        "output.snapshot_every": "0.04turnovers"}), "4turnovers:")
    summary = stiles.json("analyze", run.path, "--window", "4turnovers:")
    assert summary["nu_eff"] == pytest.approx(NU, rel=TOLERANCE)
    terms = package.balances.luminosities(run)
    if viscous_heating:  # Energy is then conserved, so each flux must be right for none to be lost.
        least = min(abs(terms[name]).max() for name in ("viscous", "kinetic", "pressure"))
        assert abs(terms.lost).max(skipna=False) < 0.2 * least and "unresolved" not in terms
        return
    assert summary["kappa_eff"] == pytest.approx(KAPPA, rel=TOLERANCE)
    mean = run.analysis.isel(set=0, degree=0, radius=slice(2, -2))
    miss = abs(mean.entropy_residual + KAPPA * mean.unit_diffusive).sum()
    for term in (mean.heating, mean.returned_heat, 2 * mean.entropy_spectrum / run.seconds("20d")):
        assert miss < 0.2 * abs(term).sum()
    assert abs(terms.unresolved).max(skipna=False) < TOLERANCE * terms.imposed.max()


@pytest.fixture(scope="module")
def with_scalars(tmp_path_factory):
    stiles = Stiles(tmp_path_factory.mktemp("scalars"))
    return stiles, *analysis_of(stiles, SCALARS | {"output.slices.every": "7d"})


def test_each_scalar_gets_its_own_diffusivity(with_scalars):
    stiles, summary, data = with_scalars
    assert_recovered(data, "nu_eff", NU, "helium_buoyancy_work", "kinetic_residual")
    assert_recovered(data, "helium_kappa_eff", HELIUM, "helium_ambient_advection",
                     "helium_residual")
    assert summary["Li7_kappa_eff"] == pytest.approx(LITHIUM, rel=TOLERANCE)
    assert summary["blank_kappa_eff"] is None and "Li7_buoyancy_work" not in data

    assert "blank_diffusivity" in " ".join(stiles.json("fit", "out", "--order", 2)["warnings"])
    twin = yaml.safe_load((stiles.folder / "out/twin.yaml").read_text())
    for name, truth in (("helium", HELIUM), ("Li7", LITHIUM), ("blank", KAPPA)):
        found = package.laws.coefficient(twin, name + "_diffusivity", np.array([0.85, 1]),
                                         np.arange(5, 8), blended=False)[0]
        assert found == pytest.approx(truth, rel=0.05)


def test_info_python_and_the_figures_show_the_scalars(with_scalars):
    stiles = with_scalars[0]
    run = package.open(stiles.folder / "out", "10d:")
    info = stiles.json("info", run.path, "--window", "10d:")
    assert run.scalars == ["Li7", "blank", "helium"] and run.series.Li7_flux.units == "g s-1"
    assert info["Li7_rms"] / float(package.time_mean(run.in_window(run.series).Li7_rms)) == (
        pytest.approx(1, rel=1e-12))
    state = run.mean_state
    flux = (2 * np.pi * state.density * state.radius**2 * state.latitude_weight
            * (state.u_r_helium + state.mean_u_r_helium)).sum("latitude")
    # The snapshots and the rows are at different times.
    assert info["helium_flux"] == pytest.approx(float(flux[12]), rel=TOLERANCE)
    assert (run.coefficient("Li7_diffusivity", np.arange(3)) == LITHIUM).all()
    for name in ("scalars", "scalar_maps", "slices", "spectra", "budgets", "dissipation"):
        labels = [axes.get_xlabel() + axes.get_ylabel()
                  for axes in getattr(package.figures, name)(run).axes]
        assert all(scalar in " ".join(labels) for scalar in run.scalars), name
