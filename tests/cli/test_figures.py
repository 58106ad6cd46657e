"""stiles plot, its film, and the figures as functions."""
import base64
import io
import os
import re
import shutil
import subprocess

import matplotlib
import numpy as np
import pytest
from conftest import Stiles, contents
from package import package
from PIL import Image
from test_stars import polytrope, write_gsm

figures = package.figures
CASE = {"name": "a<b>&$x$", "time.end": "12d", "time.step": "2h", "initial.amplitude": 300,
        "output.snapshot_every": "2h", "output.snapshots_from": "10d", "output.series_every": "6h",
        "output.tendencies": "true", "magnetic.enabled": "true", "output.means_every": "2h",
        "output.slices.every": "4d", "output.slices.radii": 0.9}


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    stiles = Stiles(tmp_path_factory.mktemp("analysed"))
    run = stiles.run("out", set=CASE)
    stiles("analyze", run, "--transfers", "--band", 3)
    stiles("fit", run)
    return run


@pytest.fixture
def run(stiles, analysed):
    return shutil.copytree(analysed, stiles.folder / "out")


def test_the_report_holds_every_figure_and_the_film(stiles, run):
    """Under any matplotlibrc, and without touching what hard links share with another folder."""
    (stiles.folder / "matplotlibrc").write_bytes(b"figure.autolayout: True\n# caf\xe9\n")
    (run / "figures").mkdir()
    kept = stiles.folder / "kept"
    kept.write_text("the original's")
    film = "movie.mp4" if package.movie.has_ffmpeg() else "movie.gif"
    for name in ("figures/maps.png", "figures/maps.pdf", "figures/series.tmp.png", "report.html",
                 film, film.replace(".", ".tmp.")):
        os.link(kept, run / name)
    result = stiles("plot", run, "--mean", "emf_phi", "--movie", env={"MPLBACKEND": "nonsense"})
    assert "Warning" not in result.stderr and kept.read_text() == "the original's"
    page = (run / "report.html").read_text()
    names = (set(figures.__all__) | {"history_u_phi", "history_b_phi", "history_emf_phi"}) - {
        "STYLE", "history", "time_latitude", "time_radius", "dissipation_profiles", "cycles",
        "scalars", "scalar_maps", "speeds", "structure"}
    assert set(contents(run / "figures")) == {a + b for a in names for b in (".png", ".pdf")}
    images = re.findall('src="data:image/png;base64,([^"]*)"', page)
    assert {base64.b64decode(image) for image in images} == {
        path.read_bytes() for path in run.glob("figures/*.png")}
    assert "<h1>a&lt;b&gt;&amp;$x$</h1>" in page and "<b>" not in page
    [film] = run.glob("movie*")
    assert f'src="{film.name}"' in page
    if film.suffix == ".mp4":
        assert subprocess.check_output(["ffprobe", "-v", "error", "-show_entries",
                                        "stream=nb_frames", "-of", "csv=p=0", film]) == b"4\n"
    else:
        assert Image.open(film).n_frames == 4


def test_plot_needs_no_snapshot_and_says_what_is_lacking(stiles, run):
    assert "no dynamo; it has" in stiles("plot", run, "--mean", "dynamo", status=2).stderr
    for folder in ("snapshots", "checkpoints", "means", "slices"):
        shutil.rmtree(run / folder)
    (run / "analysis.nc").unlink()
    assert "output.slices.every" in stiles("plot", run, "--movie", status=2).stderr
    stiles("plot", run)
    assert {path.stem for path in run.glob("figures/*")} == {
        "series", "magnetic_energies", "background"}
    assert "no analysis" in (run / "report.html").read_text()
    bare = stiles.folder / "bare"
    bare.write_text('#!/bin/sh\nexec /usr/bin/python3 -S "$@"\n')
    bare.chmod(0o755)
    for python, message in ((bare, "python3-matplotlib"), (run / "none", "cannot start")):
        assert message in stiles("plot", run, env={"STILES_PYTHON": str(python)}, status=1).stderr


def test_a_butterfly_diagram_shows_the_means_away_from_the_walls(analysed):
    before = dict(matplotlib.rcParams.copy())
    run = package.open(analysed)
    top, base = figures.butterfly(run).axes[:2]
    for axes, node in ((top, 7), (base, 1)):
        np.testing.assert_array_equal(axes.collections[0].get_array().ravel(),
                                      run.means.b_phi[:, node].values.T.ravel())
    assert dict(matplotlib.rcParams.copy()) == before


def test_a_figure_is_the_same_under_any_rcparams(tiny_run):
    def pixels():
        figure = figures.circulation(package.open(tiny_run))
        with figures.style.own_style():
            figure.savefig(file := io.BytesIO(), format="raw", dpi=40)
        return file.getvalue()

    plain = pixels()
    with matplotlib.rc_context({"figure.autolayout": True, "text.usetex": True, "axes.grid": True,
                                "savefig.bbox": "tight", "figure.facecolor": "black"}):
        assert pixels() == plain


def test_a_map_puts_each_place_where_mollweide_does(analysed):
    run = package.open(analysed)
    run.slices = data = run.slices.copy()
    latitude, longitude = np.radians(data.latitude), np.radians(data.longitude)
    data["u_r"] = (0 * data.u_r + np.sin(latitude) + np.cos(longitude - 1)).assign_attrs(units="1")
    data["equator_u_r"] = (0 * data.equator_u_r + np.sin(longitude)).assign_attrs(units="1")
    sphere, plane = (axes.images[0].get_array() for axes in figures.slices(run, "u_r").axes[:2])
    # 90° west of the centre, at the parallel whose auxiliary angle is 30°
    north = (np.pi / 3 + np.sin(np.pi / 3)) / np.pi
    assert sphere[300, round(400 - 200 * np.cos(np.pi / 6))] == pytest.approx(
        north + np.cos(np.pi / 2 - 1), abs=0.03)
    assert plane[370, 200] == pytest.approx(1, abs=0.01)


def test_axes_suit_a_star_that_is_not_the_sun(stiles):
    run = package.open(stiles.run("out", config="jones2011", set={
        "time.end": 3000, "output.series_every": 500, "grid.radius": 16, "grid.latitude": 32,
        "grid.longitude": 76}))
    axes = figures.series(run).axes
    assert axes[-1].get_xlabel() == "time (min)"
    assert axes[-1].get_xlim()[1] == pytest.approx(50)
    np.testing.assert_array_equal(axes[0].lines[0].get_ydata(),
                                  run.series.convective_luminosity[1:])


def test_a_stellar_model_sets_the_radii_and_stands_beside_the_background(stiles):
    write_gsm(stiles.folder / "model", polytrope())
    run = package.open(stiles.run("out", set={
        "star.table.path": "model", "star.table.bottom": 0.72, "star.table.top": 0.9,
        "initial.amplitude": 1, "time.end": "1 d", "output.means_every": "6 h",
        "output.slices.every": "1 d", "output.slices.radii": 0.88}))
    radius = run.star_radius
    assert run.slices.radius.item() / radius == pytest.approx(0.88)
    assert np.divide(run.convection_zone, radius) == pytest.approx([0.8, 0.9], abs=0.005)
    np.testing.assert_array_equal(run.background.buoyancy, run.means.buoyancy)
    model, used, base = figures.background(run).axes[0].lines
    np.testing.assert_allclose(np.interp(used.get_xdata(), *model.get_data()), used.get_ydata(),
                               rtol=0.01)
    assert used.get_xdata()[0] == pytest.approx(0.72)
    assert base.get_xdata()[0] == run.convection_zone[0] / radius
    title = figures.time_latitude(run, "entropy", 0.79).axes[0].get_title()
    assert "r/R$ = 0.787 (model's $R$)" in title
