"""What each rank holds and sends."""
import importlib.util

import pytest

from conftest import ROOT


@pytest.mark.parametrize("options", ["", "-ksp_type fgmres"])  # The second has PETSc's own vectors.
def test_the_projection_counts_what_an_inner_rank_sends(stiles, options):
    spec = importlib.util.spec_from_file_location("projection", ROOT / "bench" / "projection.py")
    projection = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(projection)
    # Nine equal blocks, and a step short enough that none is taken twice.
    grid = {"grid.radius": 12, "grid.latitude": 12, "grid.longitude": 48, "time.step": "600 s",
            "numerics.pressure.tolerance": 1e-3, "forcing.entropy_drop": 0}
    bench = stiles.json("bench", "tiny.yaml", "--steps", 4, "--warm-up", 2, ranks=9, set=grid,
                        env={"PETSC_OPTIONS": options})
    model = projection.Rank((12, 12, 48), (3, 3), bench["pressure_iterations"])
    inner = bench["per_rank"][4]
    for name, traffic in [("halo", model.halo()), ("transpose", model.transpose())]:
        assert inner[name]["messages"] == pytest.approx(traffic.messages)
        assert inner[name]["bytes"] == pytest.approx(traffic.bytes)
    assert inner["reduction"]["messages"] == pytest.approx(model.reductions())
