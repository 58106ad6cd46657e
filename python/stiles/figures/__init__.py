"""Each figure of the report, as a function that takes runs and returns a matplotlib Figure.

Several runs stand side by side or on the same axes. The figures are drawn with the rcParams in
STYLE, which may be changed; matplotlib's own stay as they are.
"""
from .balance import angular_momentum, luminosity, thermal_wind
from .diagrams import butterfly, history, time_latitude, time_radius
from .effective import dissipation, dissipation_maps, dissipation_profiles
from .planes import circulation, mean_field, rotation
from .profiles import background, magnetic_energies, series
from .spectral import budgets, discrete_budgets, spectra, transfers
from .spheres import magnetic_maps, maps, slices
from .style import STYLE

__all__ = ["STYLE", "angular_momentum", "background", "budgets", "butterfly", "circulation",
           "discrete_budgets", "dissipation", "dissipation_maps", "dissipation_profiles", "history",
           "luminosity", "magnetic_energies", "magnetic_maps", "maps", "mean_field", "rotation",
           "series", "slices", "spectra", "thermal_wind", "time_latitude", "time_radius",
           "transfers"]
