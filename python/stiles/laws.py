"""The viscosity, diffusivity or resistivity that a configuration prescribes."""
from typing import Any

import numpy as np


def is_explicit(config: dict[str, Any]) -> bool:
    """Whether the solver has ν, κ and η at all."""
    return config["solver"] == "spectral" or bool(config.get("dissipation", {}).get("explicit"))


def coefficient(config: dict[str, Any], name: str, radius: np.ndarray, degree: np.ndarray,
                blended: bool = True) -> np.ndarray:
    """On (radius, degree), by the formula of docs/twin.md. The last radius is the shell's top."""
    law = config["dissipation"][name]
    shape = np.polyval(np.array(law.get("polynomial", 1), float, ndmin=1)[::-1],
                       radius / radius[-1])
    line = float(law.get("intercept", 1)) + float(law.get("slope", 0)) * degree
    values = float(law["value"]) * np.outer(shape, line)
    for end, side in (("large_scales", -1), ("small_scales", 1)) if blended else ():
        if (centre := law.get(end, {}).get("degree", "none")) != "none":
            share = (1 + side * np.tanh(10 * (degree / float(centre) - 1))) / 2
            values += share * (float(law[end]["value"]) - values)
    return values
