"""The viscosity, diffusivity or resistivity that a configuration prescribes.

A run's files hold these evaluated, and Run.coefficient reads them there. The formulas serve a
twin.yaml that has not been run, and the files of the first releases.
"""
from typing import Any

import numpy as np


def is_explicit(config: dict[str, Any]) -> bool:
    """Whether the solver has ν, κ and η at all."""
    return config["solver"] == "spectral" or bool(config.get("dissipation", {}).get("explicit"))


def monotone_cubic(nodes: np.ndarray, values: np.ndarray, at: np.ndarray) -> np.ndarray:
    """Along the first axis of `values`, as in physics/curves.cpp."""
    if nodes.size == 1:
        return values.repeat(at.size, 0)
    width = np.diff(nodes)[:, None]
    secant = np.diff(values, axis=0) / width
    before, after = width[:-1] + 2 * width[1:], 2 * width[:-1] + width[1:]
    product = secant[:-1] * secant[1:]
    inner = np.divide((before + after) * product, before * secant[1:] + after * secant[:-1],
                      out=np.zeros(product.shape), where=product > 0)
    slopes = np.concatenate([secant[:1], inner, secant[-1:]])
    at = at.clip(nodes[0], nodes[-1])
    n = np.searchsorted(nodes[1:-1], at, "right")
    x = (at - nodes[n])[:, None] / width[n]
    return (values[n] + (values[n + 1] - values[n]) * x * x * (3 - 2 * x)
            + width[n] * x * (1 - x) * ((1 - x) * slopes[n] - x * slopes[n + 1]))


def unblended(law: dict[str, Any], fraction: np.ndarray, degree: np.ndarray) -> np.ndarray:
    if table := law.get("table", {}):
        radii, degrees, values = (np.array(table.get(part, []), float, ndmin=1)
                                  for part in ("radii", "degrees", "values"))
        rows = [np.interp(degree, degrees if degrees.size else [0], row)
                for row in values.reshape(radii.size, -1)]
        return monotone_cubic(radii, np.array(rows), fraction)
    shape = np.polyval(np.array(law.get("polynomial", 1), float, ndmin=1)[::-1], fraction)
    line = float(law.get("intercept", 1)) + float(law.get("slope", 0)) * degree
    return float(law["value"]) * np.outer(shape, line)


def find_law(config: dict[str, Any], name: str) -> dict[str, Any]:
    """That of "viscosity" and so on, or of a scalar's "NAME_diffusivity"; empty if it has none."""
    scalar = (config.get("scalars") or {}).get(name.removesuffix("_diffusivity"), {})
    return dict(scalar.get("diffusivity", {}) if name.endswith("_diffusivity")
                else config.get("dissipation", {}).get(name, {}))


def coefficient(config: dict[str, Any], name: str, radius: np.ndarray, degree: np.ndarray,
                blended: bool = True) -> np.ndarray:
    """On (radius, degree), as in docs/equations.md. The last radius is the shell's top."""
    law = find_law(config, name)
    values = unblended(law, radius / radius[-1], degree)
    for end, side in (("large_scales", -1), ("small_scales", 1)) if blended else ():
        if (centre := law.get(end, {}).get("degree", "none")) != "none":
            share = (1 + side * np.tanh(10 * (degree / float(centre) - 1))) / 2
            values += share * (float(law[end]["value"]) - values)
    return values
