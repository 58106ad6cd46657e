"""Driving by a luminosity: its keys, the profile, what the flow carries, and the acceleration."""
import numpy as np
import pytest
import xarray as xr
import yaml
from scipy.integrate import cumulative_trapezoid

from conftest import final_fields, output, read_series, snapshots

SUN = 3.846e33
DRIVEN = """\
name: driven
star: {density_scale_heights: 3, rotation_rate: 2.6e-6}
forcing: {luminosity: 1 Lsun}
grid: {radius: 17, latitude: 12, longitude: 24}
"""
BRIEF = {"time.end": "0.01turnovers"}
SPECTRAL = {"solver": "spectral", "dissipation.viscosity.value": 3e13,
            "dissipation.diffusivity.value": 3e13}
EXPLICIT = {"dissipation.explicit": True, "dissipation.diffusivity.value": 1e13}
CONDUCTING = {"forcing.cooling_layer": "none", "walls.outer.entropy": "fixed"}
ABOVE = {"forcing.stable_layer_above": {"bottom": 0.92, "buoyancy_frequency": 1e-3}}
BELOW = {"forcing.stable_layer": {"top": 0.77, "buoyancy_frequency": 1e-3}}


@pytest.fixture
def driven(stiles):
    (stiles.folder / "driven.yaml").write_text(DRIVEN)
    return lambda out, keys, **options: stiles.run(out, config="driven.yaml", set=keys, **options)


def last_snapshot(run):
    return xr.load_dataset(snapshots(run)[-1], decode_times=False)


def late_flux(run):
    """L(r), and the luminosity of the eddies' heat in the second half of the run."""
    star = last_snapshot(run)
    means = xr.load_dataset(next((run / "means").glob("*.nc")), decode_times=False)
    late = means.sel(time=slice(float(star.time[0]) / 2, None))
    mean = late.entropy.weighted(late.latitude_weight).mean("latitude")
    flux = (late.u_r_entropy + late.u_r * (late.entropy - mean)).mean("time")
    area = 4 * np.pi * star.radius**2
    return star, area * star.density * star.temperature * flux.weighted(
        late.latitude_weight).mean("latitude")


@pytest.mark.parametrize("heating", ["rho_t", "uniform"])
def test_the_luminosity_is_the_sum_of_the_heat_beneath(driven, heating):
    star = last_snapshot(driven("out", BRIEF | EXPLICIT | CONDUCTING | {
        "forcing.heating": heating, "forcing.luminosity_boost": 3, "grid.radius": 129}))
    heat = star.radius**2 * (star.density * star.temperature if heating == "rho_t" else 1)
    beneath = cumulative_trapezoid(heat, star.radius, initial=0)
    assert np.allclose(star.luminosity, 3 * SUN * beneath / beneath[-1], rtol=0, atol=3e-4 * SUN)
    middle = star.isel(radius=64)
    speed = np.cbrt(middle.luminosity / (4 * np.pi * middle.radius**2 * middle.density))
    turnover = float((star.radius[-1] - star.radius[0]) / speed)
    assert star.turnover_time == pytest.approx(turnover, rel=1e-10)
    assert float(star.time[0]) == pytest.approx(0.01 * turnover, rel=1e-10)


@pytest.mark.parametrize("layers", [{}, BELOW, ABOVE, BELOW | ABOVE])
def test_the_flow_carries_the_luminosity_and_the_layers_stay_quiet(driven, layers):
    run = driven("out", layers | {"grid.radius": 33 if layers else 25, "time.end": "14turnovers"})
    star, carried = late_flux(run)
    height = (star.radius - star.convection_base) / (star.convection_top - star.convection_base)
    bulk = (height > 0.3) & (height < 0.7)
    # On this coarse grid, the scheme's own diffusion carries several percent.
    assert np.allclose(carried[bulk], star.luminosity[bulk], rtol=0.15, atol=0)
    assert star.luminosity.max() == pytest.approx(SUN, rel=0.05)
    assert not star.luminosity[(height < -1e-9) | (height > 1 + 1e-9)].any()
    speed = abs(star.u_r).max(["time", "latitude", "longitude"])
    assert (speed[(height < -0.15) | (height > 1.15)] < 1e-3 * speed.max()).all()


def test_the_source_adds_no_entropy_and_cooling_spares_the_mean(driven):
    keys = {"initial.amplitude": 0, "forcing.accelerate": False, "time.end": "0.2turnovers",
            "time.step": "0.002turnovers"}
    free = last_snapshot(driven("free", keys))
    cooled = last_snapshot(driven("cooled", keys | {"forcing.cooling_time": "0.5turnovers"}))
    mass = free.density * free.radius**2 * free.radius_weight * free.latitude_weight
    assert abs((mass * free.entropy).sum()) < 1e-10 * (mass * abs(free.entropy)).sum()
    # The mean lags by half a step, or 0.002 cooling times. Cooling it would take 18%.
    assert abs(cooled.entropy - free.entropy).max() < 3e-3 * abs(free.entropy).max()


def test_without_rotation_a_luminosity_only_sets_the_units(driven):
    """u goes as L^(1/3), so nothing may depend on a day or on the Sun."""
    keys = {"star.rotation_rate": 0, "time.end": "1turnover"}
    faint = driven("faint", keys | {"forcing.luminosity": "1e-6Lsun"})
    bright = driven("bright", keys | {"forcing.luminosity": "1e6Lsun"})
    assert list(read_series(faint)["step"]) == list(read_series(bright)["step"])
    slow, fast = final_fields(faint)["u_r"], final_fields(bright)["u_r"]
    assert np.allclose(1e4 * slow, fast, rtol=0, atol=1e-3 * fast.max())


@pytest.mark.parametrize("solver", [{}, EXPLICIT | CONDUCTING, SPECTRAL | ABOVE])
def test_a_run_resumes_bitwise_while_it_accelerates(driven, solver):
    keys = solver | {"time.step": "4h", "output.series_every": "10d", "time.end": "80d"}
    whole = driven("whole", keys)
    driven("parts", keys | {"time.end": "60d"})
    parts = driven("parts", keys | {"numerics.threads": 2})
    assert output(parts)[0] == output(whole)[0]
    assert read_series(whole)["acceleration"].max() == 8


def test_acceleration_ends_by_itself_near_the_conductive_state(driven):
    keys = EXPLICIT | CONDUCTING | {"initial.amplitude": 0, "grid.latitude": 4, "grid.longitude": 8,
                                    "dissipation.diffusivity.value": 1e15,
                                    "dissipation.viscosity.value": 1e15, "time.end": "4turnovers"}
    run = driven("out", keys)
    series = read_series(run)
    assert series["acceleration"].max() == 8 and series["acceleration"][-1] == 1
    assert "The acceleration ends at" in (run / "log.txt").read_text()
    imposed = float(last_snapshot(run).luminosity[8])
    assert series["diffusive_luminosity"][-1] == pytest.approx(imposed, rel=0.01)
    assert read_series(driven("plain", keys | {"forcing.accelerate": False}))[
        "acceleration"].max() == 1


def test_a_luminosity_sets_aside_only_what_it_inherits(stiles):
    def forcing(config, keys):
        found = yaml.safe_load(stiles("check", config, set=keys).stdout)["forcing"]
        return found["entropy_drop"], found["cooling_time"]

    assert forcing("quickstart", {"forcing.luminosity": "1Lsun"}) == (0, "none")
    (stiles.folder / "both.yaml").write_text(
        "extends: quickstart\nforcing: {luminosity: 1 Lsun, entropy_drop: 5, cooling_time: 9 d}\n")
    assert forcing("both.yaml", {"forcing.luminosity": "2Lsun"}) == (5, "9 d")


def test_coefficients_that_are_not_given_follow_from_the_luminosity(driven):
    star = last_snapshot(driven("out", BRIEF | {"solver": "spectral", "scalars.dye": {},
                                                "dissipation.viscosity.value": 3e13}))
    depth = star.convection_top - star.convection_base
    assert np.allclose(star.viscosity, 3e13, rtol=1e-14)
    for law in star.diffusivity, star.dye_diffusivity:
        assert np.allclose(law, depth**2 / (50 * star.turnover_time), rtol=1e-14)


def test_a_period_gives_the_rotation_rate(stiles):
    star = yaml.safe_load(stiles("check", "E1", set={"star.rotation_period": "8d"}).stdout)["star"]
    assert star["rotation_rate"] == pytest.approx(2 * np.pi / (8 * 86400), rel=1e-15)


@pytest.mark.parametrize("keys, cause", [
    ({"forcing.cooling_layer": "none"}, "the heat has no way out"),
    (SPECTRAL | {"forcing.cooling_layer": "none"}, "walls.outer.entropy: fixed"),
    ({"forcing.cooling_layer": 0.01}, "the cooling layer is thinner than its cells"),
    ({"forcing.stable_layer_above": {"bottom": 0.995, "buoyancy_frequency": 1}}, "thinner than"),
    ({"forcing.stable_layer_above.bottom": 0.9}, "needs forcing.stable_layer_above.buoyancy"),
    ({"forcing.stable_layer_above.buoyancy_frequency": 1}, "needs forcing.stable_layer_above.bot"),
    (BELOW | {"forcing.stable_layer_above": {"bottom": 0.75, "buoyancy_frequency": 1}}, "base"),
    ({"forcing.luminosity": "table"}, "needs a star.table"),
    ({"forcing.luminosity": -1}, "above 0"),
    ({"forcing.luminosity": "none", "forcing.luminosity_boost": 2}, "needs forcing.luminosity"),
    ({"forcing.luminosity": "none", "time.end": "3turnovers"}, "cannot be in turnovers"),
    ({"star.rotation_period": "8d", "star.rotation_rate": 1e-6}, "give one of them"),
])
def test_what_cannot_work_is_refused_with_what_to_change(stiles, driven, keys, cause):
    assert cause in stiles("check", "driven.yaml", set=keys, status=2).stderr
