"""The forms in which stellar codes write a star, against toy stars that are known exactly."""
import re

import numpy as np
import pytest
from conftest import output
from toy_stars import DEFAULT_COLUMNS, LSUN, RSUN, checked, toy


def take(stiles, path, **keys):
    keys = {f"star.table.{key}": value for key, value in dict(keys, path=path).items()}
    return checked(stiles, "tiny.yaml", set=keys)


def miss(star, taken, name, exact):
    """The largest relative error at the nodes."""
    return np.max(abs(taken[name] / star.value(exact, taken["radius"]) - 1))


def buoyancy_miss(star, taken):
    exact = star.value("cp", taken["radius"]) / star.value("delta", taken["radius"])
    return np.max(abs(taken["heat_capacity"] / exact - 1))


def write_table(path, star, headings, x=np.linspace(0.002, 1, 600), **options):
    """`headings` has, for each column, the quantity and the size of its unit, or a function."""
    columns = [how(star.value(name, x)) if callable(how) else star.value(name, x) / how
               for name, how in headings.values()]
    np.savetxt(path, np.transpose(columns), header=options.get("delimiter", " ").join(headings),
               **options)
    return path


@pytest.mark.parametrize("extra, knows_delta", [
    ("chiT chiRho cp", True), ("grada cp", True), ("gamma1 gamma3", False),
    ("chiT chiRho cv", True), ("chiT chiRho csound", True), ("cp cv gamma1", True),
    ("grada_face log_CpT", True), ("gradr gradr_sub_grada", False), ("cp", False),
    ("gamma1", False), ("", False)])
def test_a_planets_buoyancy_has_its_delta_once(stiles, extra, knows_delta):
    star = toy("planet")
    text, taken = take(stiles, star.write_mesa(stiles.folder / "p", extra), bottom=0.3, top=0.9)
    assert star.value("delta", 0.5) < 0.2
    # An adiabat's value comes from the slope of a spline.
    assert buoyancy_miss(star, taken) < 0.005
    assert "radiative below" not in text
    assert ("delta" in taken) == knows_delta
    assert not knows_delta or miss(star, taken, "delta", "delta") < 0.005


@pytest.mark.parametrize("extra, error", [
    *[(name, 0.005) for name in ["brunt_A", "brunt_N", "log_brunt_N2", "brunt_N2_dimensionless",
                                 "brunt_frequency", "log_brunt_nu"]],
    *[(names, 0.02) for names in ["gradr_sub_grada", "mix_type", "log_conv_vel", "sch_stable",
                                  "conv_L_div_L", "lum_conv", "gradT grada_face"]]])
def test_each_form_of_the_stratification_gives_the_radiative_zone(stiles, extra, error):
    star = toy("sun")
    _, taken = take(stiles, star.write_mesa(stiles.folder / "p", extra), bottom=0.5)
    # The points are 0.003 R apart there.
    assert taken["base"] == pytest.approx(star.edges[0][0], abs=0.005)
    assert taken["n2"][0] == pytest.approx(star.value("N2", 0.5), rel=error)


@pytest.mark.parametrize("names", [
    "r_div_R log_mass logT_face logRho log_P_face log_omega", "logR xq logT logRho v_rot",
    "logR g_div_r logT logRho j_rot"])
def test_other_forms_of_the_structure_and_the_rotation(stiles, names):
    star = toy("sun")
    _, taken = take(stiles, star.write_mesa(stiles.folder / "p", "brunt_N2", names))
    for name, exact in [("density", "rho"), ("temperature", "T"), ("gravity", "g")]:
        assert miss(star, taken, name, exact) < 1e-3
    assert taken["rotation_rate"] == pytest.approx(3e-6, rel=1e-4)


def test_a_column_that_was_not_computed_is_absent(stiles):
    star = toy("sun")
    path = star.write_mesa(stiles.folder / "p", "brunt_N2 log_brunt_N2 cp grada gradr log_omega",
                           brunt_N2=0, log_brunt_N2=0, cp=-99, log_omega=-99)
    text, taken = take(stiles, path)
    assert "brunt_N2 holds only zeros" in text
    assert taken["base"] == pytest.approx(star.edges[0][0], abs=0.005)
    assert buoyancy_miss(star, taken) < 1e-3 and taken["rotation_rate"] == 0


@pytest.mark.parametrize("names", [DEFAULT_COLUMNS, DEFAULT_COLUMNS.replace("zone", "")])
def test_a_thinned_profile_keeps_its_cells_centres(stiles, names):
    star = toy("sun")
    path = star.write_mesa(stiles.folder / "p", "brunt_N2", names, rows=slice(0, None, 3))
    # Taking the rows for neighbours would be off by a cell, or 3% at the top.
    assert miss(star, take(stiles, path)[1], "density", "rho") < 3e-3
    star.write_mesa(path, "brunt_N2", names, rows=slice(0, 300))
    assert "truncated" in stiles("check", path, status=2).stderr


@pytest.mark.parametrize("kind, extra", [("sun", ""), ("core", ""), ("giant", ""), ("shell", ""),
                                         ("core", "grada"), ("sun", "csound")])
def test_the_gradients_show_the_zone_where_no_column_does(stiles, kind, extra):
    star = toy(kind)
    _, taken = checked(stiles, star.write_mesa(stiles.folder / "p", extra))
    base, top = star.edges[0]
    assert taken["base"] == pytest.approx(base, abs=0.015)
    assert taken.get("ceiling", 1) == pytest.approx(top, abs=0.015)


@pytest.mark.parametrize("kind, extra, source", [
    ("sun", "luminosity lum_conv", None), ("core", "logL conv_L_div_L", None),
    ("sun", "pp log_Lrad_div_L", "burning"), ("sun", "luminosity gradr grada", "∇/∇_rad"),
    ("core", "pp gradT_div_gradr", "the file's rates"),
    ("core", "luminosity opacity", "the file's opacity")])
def test_convection_carries_what_radiation_does_not(stiles, kind, extra, source):
    star = toy(kind)
    text, taken = checked(stiles, star.write_mesa(stiles.folder / "p", extra + " brunt_N2"))
    exact = star.value("carried", taken["luminosity_radius"])
    # An edge is known to one point, and the luminosity is steep beside it.
    np.testing.assert_allclose(taken["luminosity"][4:-4], exact[4:-4], atol=0.01 * exact.max())
    assert taken["luminosity"][-1 if kind == "core" else 0] == 0
    assert source is None or source in text


def test_a_luminosity_that_must_be_estimated_says_so(stiles):
    star = toy("sun")
    text, taken = checked(stiles, star.write_mesa(stiles.folder / "p"))
    assert "Kramers" in text and "textbook rates" in text
    assert taken["luminosity"][-1] == pytest.approx(LSUN, rel=0.01)
    assert (np.diff(taken["luminosity"][:20]) > 0).all()


def test_other_programs_names_and_units(stiles):
    star = toy("sun")
    clean = {"r": ("r", 1), "rho": ("rho", 1), "T": ("T", 1), "P": ("P", 1), "N2": ("N2", 1)}
    _, expected = take(stiles, write_table(stiles.folder / "t", star, clean))
    for headings, options in [
        ({"r(RJ)": ("r", 7.1492e9), "rho(g/cc)": ("rho", 1), "T(K)": ("T", 1),
          "P(GPa)": ("P", 1e10), "N2 [rad2 s-2]": ("N2", 1)}, {}),
        ({"log(r/km)": ("r", lambda r: np.log10(r / 1e5)), "log rho": ("rho", np.log10),
          "ln(T)": ("T", np.log), "lgP": ("P", np.log10), "N2 [rad²/s²]": ("N2", 1)}, {}),
        ({"$r/R_{earth}$": ("r", 6.3781e8), r"$\rho$": ("rho", 1),
          "$T$": ("T", 1), "$P$": ("P", 1), "$N^2$": ("N2", 1)}, {"delimiter": ","}),
        ({"1:r": ("r", 1), "2:rho": ("rho", 1), "[3]T": ("T", 1), "4:P": ("P", 1),
          "N2 [(deg/s)^2]": ("N2", np.radians(1)**2)}, {}),
    ]:
        _, taken = take(stiles, write_table(stiles.folder / "t", star, headings, **options))
        for name in ["model_radius", "density", "temperature", "gravity", "n2"]:
            np.testing.assert_allclose(taken[name], expected[name], rtol=1e-6, err_msg=name)
    in_si = clean | {"rho": ("rho", 1e-3), "P": ("P", 10), "r": ("r", 100)}
    assert "misses hydrostatic balance" in take(stiles, write_table(stiles.folder / "t", star,
                                                                    in_si))[0]


def test_a_profile_that_pandas_wrote_has_mesas_units(stiles):
    star = toy("giant")
    columns = star.mesa_columns()
    names = DEFAULT_COLUMNS.split() + ["brunt_N2"]
    np.savetxt(stiles.folder / "t", np.transpose([columns[name] for name in ["zone"] + names]),
               delimiter=",", header="," + ",".join(names), comments="")
    _, taken = take(stiles, "t")
    # Without the header, the Sun's radius is that of old versions.
    assert taken["model_radius"] == pytest.approx(star.radius, rel=5e-4)
    assert miss(star, taken, "density", "rho") < 1e-3


def test_a_table_that_stops_below_the_surface(stiles):
    star = toy("sun")
    short = np.linspace(0.002, 0.95, 500)
    others = {"Temp": ("T", 1), "Rho": ("rho", 1), "Pres": ("P", 1)}
    write_table(stiles.folder / "t", star, {"R/Rsun": ("r", RSUN), **others}, short)
    assert "Warning: the table seems to stop below the surface" in take(stiles, "t")[0]
    (stiles.folder / "star.yaml").write_text(
        f"star: {{radius: {star.radius}, table: {{path: t, top: 0.9}}}}")
    text, taken = checked(stiles, "star.yaml", set={"star.table.path": "./t"})
    assert taken["model_radius"] == pytest.approx(star.radius) and "seems to stop" not in text
    write_table(stiles.folder / "t", star, {"Radius": ("r", star.radius), **others}, short)
    assert take(stiles, "t", top=0.9)[1]["model_radius"] == pytest.approx(star.radius, rel=1e-3)


def test_a_jump_in_the_density_is_spread_and_a_spike_refused(stiles):
    star = toy("giant")
    columns = star.mesa_columns()
    edge = star.edges[0][0]
    step = np.log10(1.5) * (columns["r_div_R"] < edge)
    path = star.write_mesa(stiles.folder / "p", "brunt_N2", logRho=columns["logRho"] + step)
    text, taken = take(stiles, path, bottom=0.5 * edge)
    assert float(re.search(r"density jumps by (\d+)%", text)[1]) == pytest.approx(50, abs=3)
    assert (np.diff(taken["density"]) < 0).all()
    ratio = taken["density"] / star.value("rho", taken["radius"])
    assert ratio[0] == pytest.approx(1.5, rel=0.01)
    np.testing.assert_allclose(ratio[taken["radius"] > edge + 0.12], 1, atol=0.01)
    star.write_mesa(path, "brunt_N2", logRho=columns["logRho"] + 0.3 * (columns["zone"] == 200))
    assert "mend the file" in stiles("check", path, set={"star.table.top": 0.9}, status=2).stderr


def test_a_star_that_convects_throughout_may_have_a_prescribed_layer(stiles):
    keys = {"star.table.path": toy("dwarf").write_gyre(stiles.folder / "m"),
            "star.table.bottom": 0.3, "forcing.stable_layer.top": 0.5,
            "forcing.stable_layer.buoyancy_frequency": 1e-3}
    text = stiles("check", "tiny.yaml", set=keys).stdout
    assert "reaches the model's innermost point" in text and "Stable layer: below 0.48" in text


def test_the_fingerprint_ignores_columns_that_a_run_did_not_read(stiles):
    """A run that began while chiT and chiRho were not read goes on with its own background."""
    star = toy("planet")
    keys = {"star.table.path": "p", "star.table.bottom": 0.5, "initial.amplitude": 1,
            "time.step": "1 h", "time.end": "4 h", "output.series_every": "1 h"}
    star.write_mesa(stiles.folder / "p", "cp")
    unbroken = stiles.run("unbroken", set=keys)
    run = stiles.run("out", set=keys | {"time.end": "2 h"})
    star.write_mesa(stiles.folder / "p", "cp chiT chiRho")
    stiles("run", run, set={"time.end": "3 h"})
    stiles.run("out", set=keys)
    assert output(run)[0] == output(unbroken)[0]
    stiles.run("new", set=keys)
    star.write_mesa(stiles.folder / "p", "cp chiT chiRho", chiT=0.1)
    assert "has changed" in stiles("run", "new", status=2).stderr
