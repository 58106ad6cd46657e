"""Configurations as people save them."""
import pytest
import yaml

CLEAN = """\
# Étoile à 2 Ω
name: étoile
grid:
  radius: 9
forcing:
  entropy_drop: -2e3
time:
  end: 10 d
"""
SAVED = {
    **{name: CLEAN.encode(name) for name in ["utf-8-sig", "utf-16-le", "utf-16-be", "utf-32"]},
    "notepad": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "dos end": CLEAN.encode() + b"\x1a",
    "tabs": CLEAN.replace("  ", "\t").encode(),
    "web page": CLEAN.replace(" ", "\xa0").replace("-", "\u2212").encode(),
    "latin-1 comment": b"# \xe9t\xe9\n" + CLEAN.encode(),
    "document marks": f"---\n{CLEAN}---\n".encode(),
}


def check(stiles, data, **options):
    (stiles.folder / "a.yaml").write_bytes(data)
    return stiles("check", "a.yaml", **options)


@pytest.mark.parametrize("form", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(stiles, form):
    config = yaml.safe_load(check(stiles, SAVED[form]).stdout)
    assert (config["name"], config["grid"]["radius"]) == ("étoile", 9)
    assert (config["forcing"]["entropy_drop"], config["time"]["end"]) == (-2000, "10 d")


@pytest.mark.parametrize("data, cause", [
    (b"name: \xe9toile", "UTF-8"),
    (CLEAN.encode("utf-16")[:-1], "cut short"),
    (b"\x89HDF\r\n\x1a\n\0\0", "not plain text"),
    (b"grid:\n  radius: 9\n\tlatitude: 8", "a.yaml:3: indented with both tabs and spaces"),
    (b"```yaml\nname: a\n```", "'```yaml'"),
    (b"#" * 20_000_001, "limit of 20000000 bytes"),
    (b"name: " + b"[" * 5000 + b"]" * 5000, "nested more than 8 deep"),
], ids=range(7))
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(stiles, data, cause):
    assert cause in check(stiles, data, status=2).stderr


def test_a_chain_of_extends_has_a_limit(stiles):
    for n in range(32):
        (stiles.folder / f"{n}.yaml").write_text(f"extends: {n + 1}.yaml")
    (stiles.folder / "32.yaml").write_text("")
    stiles("check", "1.yaml")
    assert "at most 32" in stiles("check", "0.yaml", status=2).stderr
