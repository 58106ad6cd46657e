"""What info, Python and the report say of a run that a luminosity drives."""
import re
import shutil

import numpy as np
import pytest
import xarray as xr
from conftest import Stiles, read_series
from package import package
from toy_stars import toy

DRIVEN = """\
star: {density_scale_heights: 2, rotation_rate: 2.6e-6}
forcing:
  luminosity: 1 Lsun
  luminosity_boost: 8
  stable_layer_above: {bottom: 0.925, width: 0.03, buoyancy_frequency: 1.0e-3}
grid: {radius: 25, latitude: 12, longitude: 24}
time: {end: 30 turnovers}
output: {snapshots_from: 20 turnovers, snapshot_every: 2 turnovers}
"""


@pytest.fixture(scope="module")
def driven(tmp_path_factory):
    stiles = Stiles(tmp_path_factory.mktemp("driven"))
    (stiles.folder / "driven.yaml").write_text(DRIVEN)
    return stiles.run("out", config="driven.yaml")


def edited(stiles, run, **columns):
    """A copy with steady energies, and columns that are functions of the time in turnovers."""
    copy = shutil.copytree(run, stiles.folder / "copy", dirs_exist_ok=True)
    series = read_series(run)
    turnovers = series["time"] / package.open(run).turnover_time
    for name in series.dtype.names:
        if "energy" in name or name == "acceleration":
            series[name] = 1e38 if "energy" in name else 1
        if name in columns:
            series[name] = columns[name](turnovers)
    np.savetxt(copy / "series.csv", series, "%.17g", ",", header=",".join(series.dtype.names),
               comments="")
    return copy


def test_info_sets_the_flow_beside_what_is_imposed(stiles, driven):
    info, run = stiles.json("info", driven), package.open(driven)
    assert np.divide(run.convection_zone, run.star_radius) == pytest.approx([0.7, 0.925])
    middle = package.balances.luminosities(run).isel(radius=9)
    assert info["imposed_luminosity"] == pytest.approx(float(middle.imposed), rel=1e-12)
    # The means are written less often than the rows.
    assert info["convective_luminosity"] == pytest.approx(float(middle.convective), rel=0.02)
    assert info["stored_share"] == pytest.approx(middle.stored_heat / middle.imposed, abs=0.005)
    assert (info["luminosity_boost"], info["turnover_time"]) == (8, run.turnover_time)
    assert run.window == (info["window_begin"], info["window_end"])
    assert 0 < run.accelerated_until == info["accelerated_until"] <= run.window[0]
    assert stiles.json("info", driven, "--window", "20turnovers:")["window_begin"] == pytest.approx(
        20 * run.turnover_time)
    early = stiles.json("info", driven, "--window", ":2turnovers")
    assert not early["settled"] and "2 turnovers" in early["unsettled_because"]


def test_mid_depth_and_the_fit_keep_beneath_a_stable_layer(stiles, driven):
    run = shutil.copytree(driven, stiles.folder / "run")
    assert stiles.json("analyze", run)["left_in_residuals"] == "checkerboard_support"
    data = xr.load_dataset(run / "analysis.nc")
    assert data.mid_depth_radius == data.radius[9]
    assert stiles.json("fit", run, "--table")["viscosity"]["radii"] == 18


@pytest.mark.parametrize("until, begin", [(10, 15), (21, 21), (40, 15)])
def test_accelerated_time_is_left_out_or_named(stiles, driven, until, begin):
    path = edited(stiles, driven, acceleration=lambda time: np.where(time < until, 8, 1))
    info, run = stiles.json("info", path), package.open(path)
    assert info["window_begin"] / run.turnover_time == pytest.approx(begin, abs=0.2)
    if until < 30:
        assert info["settled"] and run.window[0] == info["window_begin"]
        assert stiles.json("analyze", path)["window_begin"] >= info["window_begin"]
    else:
        assert info["accelerated_until"] is None and "accelerated" in info["unsettled_because"]
        assert "acceleration" in stiles.json("analyze", path)["left_in_residuals"]
    for words in (["info"], ["compare", "--no-figures"]):
        result = stiles(*words, path, "--window", "5turnovers:")
        assert "holds accelerated time, which" in result.stdout + result.stderr
    with pytest.warns(package.RunWarning, match="accelerated time"):
        assert package.open(path, "5turnovers:").window


def test_settled_needs_the_heat_to_pass_and_allows_a_slow_zonal_flow(stiles, driven):
    info = stiles.json("info", driven)
    heat = info["imposed_luminosity"] * info["turnover_time"]

    def verdict(**columns):
        return stiles.json("info", edited(stiles, driven, **columns), "--window", "0:")

    assert verdict(thermal_energy_below=lambda time: 0.1 * heat * time)["settled"]
    assert "beneath mid-depth still gain heat at 20%" in verdict(
        thermal_energy_below=lambda time: 0.2 * heat * time)["unsettled_because"]
    assert "above mid-depth still lose" in verdict(
        thermal_energy=lambda time: -0.2 * heat * time)["unsettled_because"]
    slow = verdict(zonal_kinetic_energy=lambda time: 0.008e38 * time)
    assert slow["settled"] and "zonal_kinetic_energy still drifts" in " ".join(slow["warnings"])
    assert not verdict(zonal_kinetic_energy=lambda time: 0.02e38 * time)["settled"]


def test_wandering_is_settled_and_a_transient_is_not(stiles, driven):
    def settled(energy):
        path = edited(stiles, driven, convective_kinetic_energy=lambda time: 1e38 * energy(time))
        return stiles.json("info", path, "--window", "20turnovers:")["settled"]

    def red_noise(seed, size):
        """Its memory is 3 turnovers, which is nearly a third of the window."""
        white = np.random.default_rng(seed).normal(size=400)
        red = np.convolve(white, np.exp(-np.arange(100) / 30), "valid") * np.sqrt(2 / 30)
        return lambda time: 1 + size * np.interp(time, np.linspace(0, 30, red.size), red)

    assert sum(settled(red_noise(seed, 0.12)) for seed in range(10)) >= 8
    for transient in (lambda time: time, lambda time: 1 + 20 * np.exp(-time / 8),
                      lambda time: 1 + np.tanh(time - 25)):
        assert not settled(lambda time: transient(time) * red_noise(1, 0.04)(time))


@pytest.mark.parametrize("at_edge", [0.5, -1])
def test_the_overshoot_ends_where_a_known_flux_has_faded(driven, at_edge):
    run = package.open(driven)
    state = run.mean_state
    nodes = np.interp(np.arange(25), [17, 18, 19, 20, 21, 22], [3, at_edge, 0, -1, -0.4, 0])
    state["mean_u_r_entropy"] = 0 * state.u_r
    state["u_r_entropy"] = 0 * state.u_r + nodes / (state.density * state.temperature
                                                    * state.radius**2)
    found = package.convection.overshoot(run)
    assert list(found.side) == ["above"] and not found.reaches_wall
    assert [found.cells.item(), found.depth.item() / run.star_radius] == pytest.approx(
        [3.75, 3.75 * 0.0125])


def test_the_speeds_hold_the_kinetic_energy(stiles, driven):
    run = package.open(driven)
    speeds, star = package.convection.speeds(run), run.background
    mass = 4 * np.pi * star.radius**2 * star.density * star.radius_weight
    assert float((mass * (speeds.rms**2 + speeds.zonal**2)).sum()) / 2 == pytest.approx(
        stiles.json("info", driven)["kinetic_energy"], rel=0.01)
    assert np.ptp(run.convection_zone) / speeds.mixing_length[9].item() == pytest.approx(
        run.turnover_time)


def test_the_report_of_a_model_opens_with_its_star(stiles):
    star = toy("sun")
    model = star.write_mesa(stiles.folder / "a<b>.data", "luminosity lum_conv")
    run = stiles.run("out", config=model, set={
        "forcing.luminosity_boost": 1000, "time.end": "0.5turnovers", "grid.latitude": 12,
        "grid.longitude": 24, "output.means_every": "none", "output.slices.every": "none"})
    opened = package.open(run)
    # The model's points are 0.01 R apart there.
    assert opened.outline.zones[0, 0] / opened.star_radius == pytest.approx(star.edges[0][0],
                                                                            abs=0.015)
    *_, simulated = package.figures.structure(opened).axes[0].patches
    assert np.multiply([simulated.r - simulated.width, simulated.r], opened.star_radius
                       ) == pytest.approx(opened.background.radius.values[[0, -1]])
    stiles("plot", run)
    page = (run / "report.html").read_text()
    assert re.findall('<h2 id="(\\w+)"', page)[:4] == [
        "structure", "limits", "speeds", "luminosity"]
    for words in ("a&lt;b&gt;.data", "luminosity_boost of 1000", "mixing-length speed of",
                  "Overshoot depth below", "Rossby number", "the top is cut", "has not settled",
                  "R of r/R is the radius of the stellar model"):
        assert words in page
