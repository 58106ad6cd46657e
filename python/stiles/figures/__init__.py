"""Each figure of the report, as a function that takes runs and returns a matplotlib Figure.

Several runs stand side by side or on the same axes. The figures are drawn with matplotlib's
defaults and the rcParams in STYLE, which may be changed. A matplotlibrc has no part in them, and
the rcParams in force stay as they are.
"""
from .balance import angular_momentum, luminosity, thermal_wind
from .diagrams import butterfly, cycles, history, time_latitude, time_radius
from .effective import dissipation, dissipation_maps, dissipation_profiles
from .planes import circulation, dynamo_coefficients, mean_field, rotation
from .profiles import background, magnetic_energies, scalars, series
from .spectral import budgets, discrete_budgets, spectra, transfers
from .spheres import magnetic_maps, maps, scalar_maps, slices
from .star import speeds, structure
from .style import STYLE

__all__ = ["STYLE", "angular_momentum", "background", "budgets", "butterfly", "circulation",
           "cycles", "discrete_budgets", "dissipation", "dissipation_maps", "dissipation_profiles",
           "dynamo_coefficients", "history", "luminosity", "magnetic_energies", "magnetic_maps",
           "maps", "mean_field", "rotation", "scalar_maps", "scalars", "series", "slices",
           "spectra", "speeds", "structure", "thermal_wind", "time_latitude", "time_radius",
           "transfers"]
