"""`stiles run MODEL` and `stiles check MODEL`: a stellar model in place of a configuration."""
import gzip
import re

import numpy as np
import pytest
import yaml
from conftest import output, read_series
from toy_stars import LSUN, checked, toy

SMALL = {"grid.radius": 17, "grid.latitude": 12, "numerics.threads": 1}
SHORT = SMALL | {"time.end": "0.4 turnovers", "output.snapshots_from": 0}


def model(stiles, kind, **options):
    return toy(kind).write_gyre(stiles.folder / f"{kind}.mesa", **options).name


def configuration(stiles, source, **keys):
    return yaml.load(stiles("check", source, set=keys).stdout, yaml.CSafeLoader)


@pytest.mark.parametrize("kind", ["planet", "dwarf", "sun", "shell", "giant", "core"])
def test_each_kind_of_star_carries_its_own_luminosity(stiles, kind):
    """From 1e-8 to 1e4 Lsun."""
    star, path = toy(kind), model(stiles, kind)
    _, taken = checked(stiles, path)
    middle = np.mean(taken["luminosity_radius"][[0, -1]])
    keys = SMALL | {"time.end": "10 turnovers", "forcing.accelerate": "false"}
    run = stiles.run("out", config=path, set=keys)
    info = stiles.json("info", run, "--window", "5turnovers:")
    exact = star.value("carried", middle)
    assert info["imposed_luminosity"] == pytest.approx(exact, rel=0.02)
    assert info["convective_luminosity"] == pytest.approx(exact, rel=0.15)
    x = np.linspace(*taken["luminosity_radius"][[0, -1]], 100)
    mass = star.value("rho", x) * 4 * np.pi * (x * star.radius)**2 * (x[1] - x[0]) * star.radius
    expected = np.cbrt(exact / (4 * np.pi * (middle * star.radius)**2 * star.value("rho", middle)))
    assert 1 / 3 < np.sqrt(2 * info["kinetic_energy"] / mass.sum()) / expected < 3


def test_the_shell_follows_the_structure(stiles):
    def shell(kind, **keys):
        taken = checked(stiles, model(stiles, kind), set=keys)[1]
        return taken["radius"][0], taken["base"], taken.get("ceiling", 0), taken["radius"][-1]

    bottom, base, ceiling, top = shell("sun")
    assert bottom < base == pytest.approx(toy("sun").edges[0][0], abs=0.005) and ceiling == 0
    bottom, base, ceiling, top = shell("shell")
    np.testing.assert_allclose([base, ceiling], toy("shell").edges[0], atol=0.005)
    assert bottom < base < ceiling < top
    bottom, base, ceiling, top = shell("core")
    assert base == 0 and bottom == pytest.approx(0.15 * top, rel=0.01) and ceiling < top
    assert shell("core", **{"star.table.zone": "core"}) == (bottom, base, ceiling, top)
    thin = shell("core", **{"star.table.zone": "envelope"})
    np.testing.assert_allclose(thin[1:3], toy("core").edges[1], atol=0.005)
    assert shell("dwarf", **{"star.table.bottom": "centre"}) == shell("dwarf")
    assert shell("sun", **{"star.table.top": 0.9, "star.table.bottom": 0.5})[::3] == (0.5, 0.9)


def test_check_explains_each_choice_and_the_limits(stiles):
    text = stiles("check", model(stiles, "core")).stdout
    config = yaml.load(text, yaml.CSafeLoader)
    choices = dict(re.findall(r"^#   (\S+): (\S+) +\w", text, re.M))
    assert {"star.table.zone", "star.table.bottom", "star.table.top", "star.rotation_rate",
            "forcing.luminosity", "grid.radius", "time.end"} <= set(choices)
    assert "the core: the deepest zone" in text and config["star"]["rotation_rate"] == 0
    assert int(choices["grid.latitude"]) == config["grid"]["latitude"]
    other = re.search(r"Other convection zones: from (\S+) to (\S+) R", text).groups()
    np.testing.assert_allclose(np.array(other, float), toy("core").edges[1], atol=0.005)
    assert "no flow crosses a hole" in text and "Cost: about" in text and "Warning" not in text
    assert "the top is cut" in stiles("check", model(stiles, "sun")).stdout
    given = stiles("check", "core.mesa", set={"grid.latitude": 20}).stdout
    assert "#   grid.latitude" not in given and "grid.longitude: 40" in given


def test_fast_rotation_and_fast_flow_are_warned_of(stiles):
    path = model(stiles, "planet", rotation=1.8e-4)
    done = stiles("check", path)
    config = yaml.load(done.stdout, yaml.CSafeLoader)
    assert float(config["star"]["rotation_rate"]) == pytest.approx(1.8e-4)
    assert float(config["forcing"].get("luminosity_boost", 1)) == 1
    assert "too fast for the grid" in done.stderr
    slower = {"star.rotation_period": "10 d"}
    boost = re.search(r"luminosity_boost=(\S+)", stiles("check", path, set=slower).stderr)[1]
    assert stiles("check", path, set=slower | {"forcing.luminosity_boost": boost}).stderr == ""
    assert "Mach number" in stiles("check", path, set={"forcing.luminosity_boost": 1e17}).stderr


def test_the_seed_and_the_viscosity_follow_the_flow(stiles):
    """Both go as the speed, and so as the cube root of the luminosity."""
    keys = {"solver": "spectral", "magnetic.enabled": "true"}
    path = model(stiles, "sun")
    dim, bright = (configuration(stiles, path, **keys, **{"forcing.luminosity_boost": boost})
                   for boost in (1, 1000))
    for value in (lambda config: config["magnetic"]["seed"]["amplitude"],
                  lambda config: config["dissipation"]["viscosity"]["value"],
                  lambda config: 1 / float(config["time"]["end"].split()[0])):
        assert float(value(bright)) == pytest.approx(10 * float(value(dim)), rel=0.01)


@pytest.mark.parametrize("kind, keys", [
    ("core", {"solver": "spectral"}), ("sun", {"solver": "spectral", "magnetic.enabled": "true"}),
    ("giant", {"magnetic.enabled": "true", "star.rotation_period": "300 d"}),
    ("shell", {"scalars.lithium": "{}"})])
def test_a_model_runs_with_the_other_features(stiles, kind, keys):
    """The heat piles up at first, and then the flow grows."""
    keys = SMALL | {"grid.latitude": 24 if kind == "sun" else 12, "time.end": "2 turnovers"} | keys
    energy = read_series(stiles.run("out", config=model(stiles, kind), set=keys))["kinetic_energy"]
    assert energy[-1] > 3 * energy[1:].min() > 0


def test_a_models_run_resumes_and_its_configuration_repeats_it(stiles):
    path = model(stiles, "core")
    stiles("run", path, set=SHORT)
    whole = stiles.folder / "runs" / "core"
    stiles.run("parts", "--walltime", "1e-9", config=path, set=SHORT, status=75)
    assert output(stiles.run("parts", config=path, set=SHORT))[0] == output(whole)[0]
    (stiles.folder / path).unlink()
    assert output(stiles.run("again", config=whole / "config.yaml"))[0] == output(whole)[0]


def test_a_model_is_the_base_of_a_study_or_a_configuration(stiles):
    path = model(stiles, "sun")
    (stiles.folder / "study.yaml").write_text(yaml.dump(
        {"base": path, "doublings": 1, "set": SHORT | {
            "grid.radius": 13, "grid.latitude": 8, "output.snapshot_every": "0.05 turnovers"}}))
    stiles("study", "study.yaml", "--out", "out")
    coarse, fine = (yaml.load((stiles.folder / "out" / name / "config.yaml").read_text(),
                              yaml.CSafeLoader) for name in ("sun", "sun_x2"))
    assert fine["grid"]["longitude"] == 2 * coarse["grid"]["longitude"] == 32
    assert fine["star"] == coarse["star"] and fine["forcing"] == coarse["forcing"]
    (stiles.folder / "mine.yaml").write_text(f"extends: {path}\nname: sun\ngrid: {{radius: 21}}\n")
    assert configuration(stiles, "mine.yaml") == configuration(stiles, path, **{"grid.radius": 21})


def test_a_model_is_known_by_its_content(stiles):
    path = stiles.folder / model(stiles, "sun")
    expected = checked(stiles, path)[1]["fingerprint"]
    for name, content in [("a b: it's #1", path.read_bytes()),
                          ("packed.gz", gzip.compress(path.read_bytes())),
                          ("wide.txt", path.read_text().encode("utf-16"))]:
        (stiles.folder / name).write_bytes(content)
        assert checked(stiles, name)[1]["fingerprint"] == expected


def test_what_is_no_model_gets_advice(stiles):
    def refusal(name, **keys):
        return stiles("run", name, status=2, set=keys).stderr

    logs = stiles.folder / "LOGS"
    logs.mkdir()
    history = toy("sun").write_mesa(logs / "history.data")
    history.write_text(history.read_text().replace("zone mass", "model_number mass"))
    assert "give a profile" in refusal("LOGS/history.data") and "no profile" in refusal("LOGS")
    for number in (9, 10):
        toy("sun").write_mesa(logs / f"profile{number}.data")
    assert "such as LOGS/profile10.data" in refusal("LOGS")
    (stiles.folder / "final.mod").write_text("! note\n   36 -- model for mesa/star, cgs units\n")
    assert "saved to start from" in refusal("final.mod")
    assert "no convection zone at all" in refusal(model(stiles, "radiative"))
    assert "convects only from" in refusal(model(stiles, "sun"), **{"star.table.zone": "core"})
    toy("shell").write_mesa(logs / "coarse", "brunt_N2", rows=slice(0, None, 21))
    assert "fewer than 6 points" in refusal("LOGS/coarse")
    x = np.linspace(0.5, 0.97, 100)
    np.savetxt(stiles.folder / "dark", np.transpose(
        [toy("sun").value(name, x) for name in ("r", "rho", "T", "P")]), header="r rho T P")
    assert "forcing.luminosity=" in refusal("dark")
    text = stiles("check", "dark", set={"forcing.luminosity": LSUN}).stdout
    assert "Luminosity that convection carries" in text
    assert not (stiles.folder / "runs").exists()
