"""Explicit dissipation in the MPDATA solver, and coefficients from a table in both solvers."""
import json
import re

import h5py
import numpy as np
import pytest
import yaml

from conftest import FIELDS, final_fields, output, read_series
from package import package

EXPLICIT = {"dissipation.explicit": True}
TABLE = {"radii": [0.7, 1], "values": [1e12, 2e12]}
# Settled convection that a small grid resolves.
CONVECTION = {"star.rotation_rate": 3e-6, "forcing.entropy_drop": 6000,
              "forcing.cooling_time": "100d", "time.end": "300d", "output.series_every": "10d",
              "output.snapshots_from": "200d", "output.snapshot_every": "4d"}


@pytest.mark.parametrize("keys, cause", [
    ({"dissipation.viscosity.value": 1e12}, "only with dissipation.explicit: true"),
    (EXPLICIT | {"dissipation.viscosity.slope": 0.1}, "but not on the degree"),
    (EXPLICIT | {"dissipation.viscous_heating": True}, "no viscous heating"),
    (EXPLICIT | {"dissipation.ohmic_heating": True}, "no Ohmic heating"),
    (EXPLICIT | {"dissipation.diffusivity.polynomial": [-0.8, 1]}, "must be positive"),
    (EXPLICIT | {"dissipation.viscosity.value": 0, "walls.velocity": "no_slip"}, "above 0"),
    (EXPLICIT | {"walls.entropy": "fixed", "numerics.mpdata.impose_walls": True}, "zero_gradient"),
    ({"solver": "spectral", "dissipation.viscosity.value": 0}, "must be positive"),
    ({"solver": "spectral", "numerics.mpdata.impose_walls": True}, "key of the mpdata solver"),
    (EXPLICIT | {"dissipation.viscosity.table": TABLE | {"values": [1]}}, "needs 2 values"),
    (EXPLICIT | {"dissipation.viscosity.table": TABLE | {"values": [1, 0]}}, "above 0"),
    (EXPLICIT | {"dissipation.viscosity.table": TABLE | {"radii": [1, 0.7]}}, "must ascend"),
    (EXPLICIT | {"dissipation.viscosity.table": TABLE | {"radii": [5e10, 7e10]}}, "fractions"),
    ({"solver": "spectral", "dissipation.diffusivity.table": TABLE | {"values": [1, 99]}}, "-fold"),
    (EXPLICIT | {"dissipation.viscosity": {"table": TABLE, "value": 1}}, "has no effect"),
])
def test_what_cannot_work_is_refused_by_name(stiles, keys, cause):
    assert cause in stiles("check", "tiny.yaml", set=keys, status=2).stderr


def test_a_table_replaces_an_inherited_polynomial_and_a_benchmark_changes_its_solver(stiles):
    law = yaml.safe_load(stiles("check", "A20", set={"dissipation.viscosity.table": TABLE}).stdout)
    assert set(law["dissipation"]["viscosity"]) == {"table", "large_scales", "small_scales"}
    text = stiles("check", "christensen0", set=EXPLICIT | {"solver": "mpdata"}).stdout
    assert "# Rayleigh number: 100000 " in text and "# Ekman number: 0.001 " in text
    assert "boussinesq" not in stiles("check", "christensen0", set={"solver": "mpdata"}).stdout


def test_coefficients_of_zero_give_the_implicit_run(stiles):
    off = EXPLICIT | {"dissipation.viscosity.value": 0, "dissipation.diffusivity.value": 0}
    plain, zero = final_fields(stiles.run("plain")), final_fields(stiles.run("zero", set=off))
    assert all((plain[name] == zero[name]).all() for name in FIELDS)


def test_a_run_with_all_three_coefficients_resumes_bitwise_and_starts_its_twin(stiles):
    keys = EXPLICIT | {"magnetic.enabled": True, "walls.velocity": "no_slip",
                       "walls.entropy": "fixed", "dissipation.viscosity.table": TABLE}
    whole = stiles.run("out", set=keys).rename(stiles.folder / "whole")
    for _ in range(2):
        stiles("run", "tiny.yaml", "--out", "out", "--walltime", "1e-9", set=keys, status=75)
    assert output(stiles.run("out", set=keys)) == output(whole)
    assert all((final_fields(whole)[name][[0, -1]] == 0).all() for name in FIELDS[:4])
    twin = stiles.run("twin", "--from", whole, config=whole / "config.yaml",
                      set={"solver": "spectral", "time.end": "1 d"})
    assert read_series(twin)["kinetic_energy"][0] > 0


def test_a_large_table_resumes_and_one_beyond_the_limit_is_refused(stiles):
    def write(radii, values):
        table = {"radii": np.linspace(0.7, 1, radii).tolist(), "degrees": list(range(500)),
                 "values": [1.2345678901234567e12] * values}
        (stiles.folder / "large.yaml").write_text(json.dumps(
            {"extends": "tiny.yaml", "solver": "spectral", "time": {"end": "1 h"},
             "dissipation": {"viscosity": {"table": table}}}))

    write(100, 50000)
    run = stiles.run("out", config="large.yaml")
    # A file may have 20 MB, which must hold three tables of five times this size.
    assert 1e6 < (run / "config.yaml").stat().st_size < 20e6 / 15
    stiles("run", run, set={"time.end": "2 h"})
    write(501, 1)
    assert "at most 250000 values" in stiles("check", "large.yaml", status=2).stderr


def test_a_weak_flow_decays_in_a_stable_layer_with_strong_diffusion(stiles):
    # Its divergence is far below the tolerance, so only the solve's least reduction holds it.
    keys = EXPLICIT | {
        "grid": {"radius": 17, "latitude": 12, "longitude": 24}, "initial.amplitude": 1e-3,
        "forcing": {"entropy_drop": 0, "cooling_time": "none"}, "time.end": "300 d",
        "forcing.stable_layer": {"top": 0.85, "width": 0.06, "buoyancy_frequency": 1e-3},
        "dissipation.viscosity.value": 1e13, "dissipation.diffusivity.value": 1e14,
        "output": {"series_every": "30 d", "snapshot_every": "1000 d"}}
    usual = read_series(stiles.run("usual", set=keys))["kinetic_energy"]
    keys["numerics.pressure.tolerance"] = 1e-14
    exact = read_series(stiles.run("exact", set=keys))["kinetic_energy"]
    assert (np.diff(usual[1:]) < 0).all()
    np.testing.assert_allclose(usual, exact, rtol=0.05)


def test_the_log_gives_the_step_that_diffusion_allows(stiles):
    run = stiles.run("out", set=EXPLICIT | {"dissipation.viscosity.value": 1e16, "time.end": "1 h"})
    decay_time = (0.3 * 6.9599e10 / np.pi)**2 / 1e16
    assert read_series(run)["dt"].max() <= decay_time / 20
    logged = re.search(r"The step adapts, up to (\S+) s", (run / "log.txt").read_text())
    assert float(logged[1]) == pytest.approx(decay_time / 20, rel=1e-3)


def test_the_papers_walls_take_the_gradients_out_of_convection(stiles):
    def jumps(out, **keys):
        """Of u/r and S from each wall to the next level, relative to their size."""
        run = stiles.run(out, set=keys | {"grid": {"radius": 17, "latitude": 24, "longitude": 48},
                                          "time.end": "60 d", "output.snapshots_from": "60 d"})
        fields = final_fields(run)
        radius = np.linspace(0.7, 1, 17)[:, None, None]
        return np.array([(values[wall] - values[inside]).std() / values[wall].std()
                         for values in (fields["u_phi"] / radius, fields["u_theta"] / radius,
                                        fields["entropy"]) for wall, inside in [(0, 1), (-1, -2)]])

    # What is left comes from the correction by the pressure, which follows the mixing.
    assert jumps("mixed", **{"numerics.mpdata.impose_walls": True}).max() < 0.03
    assert jumps("free").min() > 0.1


def test_christensens_case_converges_at_second_order(stiles):
    def error(radii, step):
        table = stiles.json("reproduce", "christensen0", status=1, set=EXPLICIT | {
            "solver": "mpdata", "numerics.precision": "single", "numerics.mpdata.variant": "gauge",
            "grid": {"radius": radii + 1, "latitude": 4 * radii // 3, "longitude": 8 * radii // 3},
            "time.step": step, "time.end": 6e7})
        return table["kinetic_energy"]["difference"]

    coarse, fine = error(24, 6e4), error(36, 4e4)
    assert abs(fine) < 0.1 and np.log(coarse / fine) / np.log(1.5) == pytest.approx(2, abs=0.3)


def test_the_implicit_share_falls_as_the_viscosity_rises(stiles):
    def share(nu):
        run = stiles.run(f"run{nu:g}", set=CONVECTION | EXPLICIT | {
            "grid": {"radius": 17, "latitude": 24, "longitude": 48}, "output.means_every": "10d",
            "dissipation.viscosity.value": nu, "dissipation.diffusivity.value": nu})
        assert "viscous" in package.balances.angular_momentum(package.open(run)).term
        return [stiles.json("analyze", run, "--window", "200d:", *words)["momentum_implicit_share"]
                for words in ([], ["--unprojected"])]

    shares = np.array([share(nu) for nu in (1e11, 4e12, 3e13)])
    assert ((shares[0] > 0.9) & (0.9 > shares[1]) & (shares[1] > shares[2])).all()
    # On so coarse a grid the projection adds to the work of buoyancy, which counts as implicit.
    assert abs(shares[2, 1]) < 0.3


def test_the_loop_closes_for_coefficients_that_vary_with_radius_and_degree(stiles):
    spike = np.outer([3, 6, 21, 9, 6], [1, 1.33]) * 1e12  # sevenfold, like E1's κ
    run = stiles.run("out", set=CONVECTION | {
        "solver": "spectral",
        "grid": {"radius": 32, "latitude": 24, "longitude": 48, "stretch": 0.3},
        "dissipation.viscosity": {"value": 1.2e13, "polynomial": [-3.7, 6], "slope": 0.03},
        "dissipation.diffusivity.table": {"radii": [0.7, 0.78, 0.85, 0.92, 1], "degrees": [0, 15],
                                          "values": spike.ravel().tolist()}})
    stiles("analyze", run, "--window", "200d:")
    stiles("fit", run, "--table")
    opened = package.open(run)
    found = opened.analysis.sel(set=1)
    place = found.radius.values, found.degree.values
    inside = np.s_[4:-4, 5:-1]
    for name, law in [("nu_eff", "viscosity"), ("kappa_eff", "diffusivity")]:
        known = opened.coefficient(law, place[1])
        np.testing.assert_allclose(package.laws.coefficient(opened.config, law, *place), known,
                                   rtol=1e-12)
        known = known[inside]
        for values in found[name].values, package.laws.coefficient(opened.twin, law, *place):
            assert np.abs(values[inside] / known - 1).max() < 0.1
        # Without the gradient's term it would not.
        assert np.abs(found[name + "_uniform"].values[inside] / known - 1).max() > 0.15
    stiles.run("twin", "--from", run, config=run / "twin.yaml", set={"time.end": "2 d"})
    assert "--order" in stiles("fit", run, "--table", "--order", 3, status=2).stderr


def test_the_maps_in_latitude_hold_the_dissipation_of_all_degrees(stiles):
    run = stiles.run("out", set={"magnetic.enabled": True, "magnetic.seed.amplitude": "3 kG",
                                 "output.snapshot_every": "1 d"})
    stiles("analyze", run)
    with h5py.File(run / "analysis.nc") as file:
        sine, weight = np.polynomial.legendre.leggauss(file["latitude"].size)
        assert np.sin(np.radians(file["latitude"])) == pytest.approx(sine)
        for energy in "kinetic", "entropy", "magnetic":
            by_degree = file[f"{energy}_residual"][:].sum(2)
            by_latitude = 2 * np.pi * file[f"{energy}_dissipation_map"][:] @ weight
            assert np.abs(by_latitude - by_degree).max() < 1e-10 * np.abs(by_degree).max()
    stiles("plot", run)
    assert (run / "figures" / "dissipation_maps.png").exists()
