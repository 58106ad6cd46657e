"""The full sphere, through the commands."""
import h5py
import numpy as np
import pytest

from conftest import fields, final_fields, read_series, snapshots

SPHERE = {"solver": "spectral", "star.aspect_ratio": 0, "grid.radius": 12, "grid.longitude": 24,
          "dissipation.viscosity.value": 1e14, "dissipation.diffusivity.value": 1e14}
EVERYTHING = SPHERE | {
    "grid.radius": 16, "forcing.luminosity": "1 Lsun", "forcing.cooling_layer": 0.3,
    "forcing.stable_layer_above": {"bottom": 0.8, "buoyancy_frequency": 1e-4},
    "magnetic.enabled": True, "magnetic.seed.amplitude": "1 kG", "scalars.dye.amplitude": 1,
    "dissipation.resistivity.value": 1e14, "time.end": "4 d", "output.snapshot_every": "1 d"}


def test_a_sphere_with_all_terms_resumes_with_the_same_bits_and_is_analysed(stiles):
    whole = stiles.run("whole", set=EVERYTHING | {"numerics.threads": 2})
    stiles.run("parts", "--walltime", "1e-3", set=EVERYTHING, status=75, ranks=3)
    stiles("run", "parts")
    for name, values in final_fields(whole).items():
        assert np.abs(values).max() > 0
        np.testing.assert_array_equal(final_fields(stiles.folder / "parts")[name], values)
    assert "inner_wall" not in (whole / "config.yaml").read_text()
    with h5py.File(snapshots(whole)[-1]) as file:
        radius = file["radius"][:]
        assert file["radius_bounds"][0, 0] == 0
        assert radius[1] == pytest.approx(3 * radius[0])
        mass = 4 * np.pi * np.sum(file["radius_weight"][:] * radius**2 * file["density"][:])
    assert mass == pytest.approx(1.99e33, rel=1e-4)
    stiles("analyze", whole)
    assert np.isfinite(stiles.json("info", whole)["turnover_time"])


def test_a_run_starts_from_a_shell_in_a_sphere_and_back(stiles):
    smooth = {"grid.radius": 21, "grid.latitude": 16, "grid.longitude": 32, "time.end": "1d"}
    shell = smooth | {"star.aspect_ratio": 0.15, "star.gravity": "lane_emden"}
    first = stiles.run("first", set=shell | {
        "initial.kind": "harmonics", "initial.degrees": "[0, 2]", "initial.orders": "[0, 1]"})
    sphere = stiles.run("sphere", "--from", first, set=SPHERE | smooth)
    finer = stiles.run("finer", "--from", sphere, set=SPHERE | smooth | {"grid.radius": 30})
    back = stiles.run("back", "--from", finer, set=shell)
    for source, run, tolerance in [(first, sphere, 0.05), (sphere, finer, 1e-3),
                                   (finer, back, 0.05)]:
        assert read_series(run)["kinetic_energy"][0] == pytest.approx(
            read_series(source)["kinetic_energy"][-1], rel=tolerance)


def test_a_finer_sphere_gets_values_within_the_first_radius(stiles):
    keys = SPHERE | {"time.end": 1}
    source = stiles.run("source", set=keys | {
        "initial.kind": "harmonics", "initial.degrees": 0, "initial.orders": 0})
    run = stiles.run("out", "--from", source, set=keys | {"grid.radius": 30})
    exact = 2000 / np.sqrt(4 * np.pi) * (1 - (0.5 / 29.5)**2)
    np.testing.assert_allclose(fields(snapshots(run)[0])["entropy"][0], exact, rtol=1e-5)


def test_the_same_grid_keeps_the_flow(stiles):
    source = stiles.run("source", set=SPHERE)
    run = stiles.run("out", "--from", source, set=SPHERE | {"time.end": "1h"})
    for name, values in final_fields(source).items():
        np.testing.assert_allclose(fields(snapshots(run)[0])[name], values, rtol=0,
                                   atol=1e-9 * abs(values).max())


@pytest.mark.parametrize("keys, message", [
    ({"walls.inner.velocity": "no_slip"}, "walls.inner.velocity"),
    ({"magnetic.inner_wall": "radial"}, "no inner wall"),
    ({"scalars.dye.walls.inner": "fixed"}, "no inner wall"),
    ({"star.inner_density": 1}, "holds its own mass"),
    ({"star.gravity": "point_mass"}, "no point mass"),
    ({"star.polytropic_index": 6, "star.density_scale_heights": 40}, "must give a polytrope"),
    ({"forcing.stable_layer": {"top": 0.5, "buoyancy_frequency": 1e-3}}, "reach the centre"),
    ({"magnetic.enabled": True, "magnetic.seed.kind": "jackson"}, "need a shell"),
    ({"initial.kind": "marti"}, "Boussinesq sphere with a magnetic field"),
])
def test_what_a_sphere_lacks_is_refused_by_name(stiles, keys, message):
    assert message in stiles("check", "tiny.yaml", set=SPHERE | keys, status=2).stderr


def test_the_mpdata_solver_names_both_ways_out(stiles):
    message = stiles("check", "tiny.yaml", set={"star.aspect_ratio": 0}, status=2).stderr
    assert "solver: spectral" in message and "hole" in message


def test_martis_dynamo_starts_with_the_energies_of_its_formulas(stiles):
    run = stiles.run("out", config="marti2", set={
        "grid.latitude": 8, "grid.longitude": 16, "time.end": 100})
    first = read_series(run)[0]
    unit = 1e34  # ρη²R
    assert first["kinetic_energy"] / unit == pytest.approx(224661.57, rel=2e-4)
    assert first["magnetic_energy"] / unit == pytest.approx(1321.43, rel=2e-4)
