"""Which figures a report has, in their order, with their titles and captions."""
import functools
from typing import Callable, NamedTuple

from matplotlib.figure import Figure

from . import figures, meanfield
from .run import Run


class Kind(NamedTuple):
    draw: Callable[..., Figure]
    suits: Callable[[Run], object]
    title: str
    caption: str
    variant: str = ""
    opens: bool = False  #: whether it stands before the tables

    @property
    def name(self) -> str:
        """That of its files."""
        return self.draw.__name__ + self.variant


def history_of(mean: str) -> Kind:
    draw = functools.wraps(figures.history)(lambda run: figures.history(run, mean))
    return Kind(draw, lambda run: mean in run.means and run.means.time.size > 1,
                f"History of {mean}",
                "The longitude mean near the top of the convection zone, and at the northern "
                "latitude where it is strongest.", f"_{mean}")


def opening_kinds(alone: bool) -> list[Kind]:
    """Those that say how near a run with a luminosity comes to its star."""
    return [
        Kind(figures.structure,
             lambda run: alone and run.outline and "luminosity" in run.background,
             "The star", "The stellar model from its centre to its surface. Its convection zones "
             "are yellow, and the simulated part is blue.", opens=True),
        Kind(figures.speeds, lambda run: "luminosity" in run.mean_state, "Speed",
             "Means over the window. The mixing-length speed is (L/4πr²ρ)^⅓, with the imposed "
             "luminosity. The overshoot ends where its flux of heat has fallen to a tenth of its "
             "peak in the stable layer.", opens=True),
        Kind(figures.luminosity, lambda run: run.mean_state, "Flux balance",
             "What passes out through each sphere, over the window. The imposed luminosity is the "
             "sum of all fluxes, the heat stored beneath, and what the scheme loses beneath. That "
             "loss counts dissipation less the heat that is returned for it, so it may be negative."
             if alone else "Convection beside the imposed luminosity, which is grey.", opens=True)]


def figure_kinds(alone: bool, means: list[str], driven: bool = False) -> list[Kind]:
    def holds(variable: str) -> Callable[[Run], bool]:
        return lambda run: variable in run.analysis

    def has_series(run: Run) -> bool:
        return run.series.sizes.get("time", 0) > 1

    def has_balances(run: Run) -> bool:
        return alone and bool(run.means) and "u_phi_trend" in run.mean_state

    def has_regression(run: Run) -> bool:
        return (alone and "emf_phi" in run.means and
                run.in_window(run.means).sizes.get("time", 0) >= meanfield.FEWEST_RECORDS)

    luminosity = Kind(
        figures.luminosity, lambda run: run.mean_state, "Luminosity",
        "The energy that the perturbations carry out through each sphere, over the window.")
    return [
        *(opening_kinds(alone) if driven else []),
        Kind(figures.series, has_series, "Time series",
             "The shading marks the window of the means."
             + " Hatching marks accelerated time, and the dashes the imposed luminosity." * driven),
        Kind(figures.butterfly, lambda run: "b_phi" in run.means and run.means.time.size > 1,
             "Butterfly diagrams",
             "The longitude-mean field near the top and the base of the convection zone."),
        Kind(figures.cycles, lambda run: alone and run.cycles, "Cycles",
             "The longitude-mean toroidal field at the radius and the latitude where each cycle is "
             "strongest. The parity is −1 for a dipolar field, and +1 for a quadrupolar one."),
        Kind(figures.magnetic_energies,
             lambda run: has_series(run) and "magnetic_energy" in run.series, "Magnetic energies",
             "The mean parts are those of m = 0. The dipole is its B_r at the top's north pole."),
        Kind(figures.mean_field, lambda run: "b_phi" in run.mean_state, "Mean field",
             "The longitude-mean toroidal field through the last cycle, or else the window, with "
             "the lines of the poloidal field. Solid lines run clockwise."),
        Kind(figures.dynamo_coefficients, has_regression, "Mean-field coefficients",
             "From a regression of the electromotive force on the mean field and its curl. Values "
             "within their error of zero are white. Hatching marks an ill-conditioned fit."),
        Kind(figures.magnetic_maps, lambda run: "b_r" in run.full_fields, "Radial field",
             "Near the top of the convection zone and at mid-depth, in Mollweide's projection."),
        Kind(figures.maps, lambda run: run.full_fields, "Convection at mid-depth",
             "Radial velocity, and the entropy perturbation less its mean on the sphere, in "
             "Mollweide's projection."),
        Kind(figures.scalars, lambda run: run.scalars and has_series(run), "Scalars",
             "The rms and the flux leave the ambient part out. The profile includes it, and is a "
             "mean over the window."),
        Kind(figures.scalar_maps, lambda run: run.scalars and run.full_fields,
             "Maps of the scalars", "Each less its mean on the sphere, in Mollweide's projection."),
        Kind(figures.slices, lambda run: alone and run.slices.sizes.get("time"), "Slices",
             "The last ones. The equatorial plane is seen from the north. A scalar is shown "
             "less its mean at each radius."),
        Kind(figures.rotation, lambda run: run.mean_state and run.rotation_rate != 0,
             "Differential rotation",
             "Means over time and longitude. The profiles are means of the two hemispheres."),
        Kind(figures.circulation, lambda run: run.mean_state, "Meridional circulation",
             "Mean over time and longitude. Red cells turn anticlockwise."),
        *map(history_of, means if alone else []),
        Kind(figures.angular_momentum, has_balances, "Angular momentum",
             "The residual is the torque that the terms leave unexplained: the scheme's own, and "
             "the error of sampling. Its curves, and those of the gain, are sums beneath each "
             "sphere and south of each cone."),
        Kind(figures.thermal_wind, lambda run: has_balances(run) and run.rotation_rate != 0,
             "Thermal wind",
             "Where the first two agree, the entropy's contrast in latitude is what turns the "
             "rotation away from cylinders."),
        *([] if driven else [luminosity]),
        Kind(figures.spectra, holds("kinetic_spectrum"), "Spectra",
             "At mid-depth. Up to two runs are drawn with their 95% intervals."),
        Kind(figures.budgets, holds("kinetic_residual"), "Budgets",
             "Mid-depth, m ≠ 0, with 95% intervals. The residual is the sum of the terms less "
             "dE/dt: what dissipation removes."),
        Kind(figures.discrete_budgets, holds("momentum_dissipation"), "Discrete budgets",
             "The residual at mid-depth for m ≠ 0, split into the dissipation by MPDATA and the "
             "truncation error of the other terms."),
        Kind(figures.dissipation, lambda run: alone and "nu_eff" in run.analysis,
             "Effective dissipation",
             "For m ≠ 0. Grey cells are not robust. The curves are means of the robust cells "
             "between the walls, and the bands their standard deviation. A fit is averaged over "
             "the same cells."),
        Kind(figures.dissipation_profiles, lambda run: not alone and "nu_eff" in run.analysis,
             "Effective dissipation",
             "Means of the robust values for m ≠ 0: over the small scales, and over radius."),
        Kind(figures.dissipation_maps, holds("kinetic_dissipation_map"), "Where it dissipates",
             "The residuals of the budgets for m ≠ 0, as means over time and longitude."),
        Kind(figures.transfers, holds("momentum_transfer"), "Transfers",
             "What the m ≠ 0 part of degree L gains from the advection of degree L₂, summed over "
             "the advecting degrees."),
        Kind(figures.background, lambda run: alone, "Background",
             "The star at rest, and the ambient entropy that drives the convection. Grey lies "
             "outside the shell. In every figure, a dotted line marks where the convection zone "
             "meets a stable layer."),
    ]
