"""The balances of the mean flow over a run's window. docs/means.md has their equations."""
from typing import Any

import numpy as np
import xarray as xr

from .calculus import Array, Plane
from .errors import RunError
from .laws import is_explicit
from .run import Run, require
from .time_means import PLANE


def labelled(state: xr.Dataset, **variables: tuple[Any, Any, str]) -> xr.Dataset:
    """Each variable is its dimensions, its values and its units."""
    return xr.Dataset({name: (dims, np.array(values), {"units": units})
                       for name, (dims, values, units) in variables.items()},
                      {name: state[name] for name in PLANE}, state.attrs)


def stresses(run: Run, plane: Plane) -> dict[str, Array]:
    """The outward and southward fluxes of eastward momentum, in the rotating frame."""
    state = run.mean_state
    density = state.density.values[:, None]

    def pair(pattern: str) -> Array:
        return np.array([state[pattern.format(part)].values for part in ("r", "theta")])

    terms = {"reynolds": density * pair("u_{}_u_phi"),
             "circulation": density * pair("mean_u_{}_u_phi")}
    if "b_phi" in state:
        terms["maxwell"] = -pair("b_{}_b_phi") / (4 * np.pi)
        terms["mean_field"] = -pair("mean_b_{}_b_phi") / (4 * np.pi)
    if is_explicit(run.config):
        viscosity = run.coefficient("viscosity", np.arange(state.latitude.size) + 1.0)
        viscosity = viscosity * run.last_state.attrs.get("zonal_viscosity_factor", 1)
        shear = plane.r * plane.d_dr(state.u_phi.values / plane.r)
        weighted = plane.scale_degrees(state.u_phi.values, viscosity)
        terms["viscous"] = -density * np.array([plane.scale_degrees(shear, viscosity),
                                                plane.sin * plane.d_dtheta(weighted / plane.arm)])
    return terms


def angular_momentum(run: Run) -> xr.Dataset:
    """The fluxes and torques of each `term`, and the residual: the scheme's own torque."""
    state = require(run.mean_state)
    if "u_phi_trend" not in state:
        raise RunError("a balance needs means or snapshots at two times within the window")
    plane = Plane(state)
    density = state.density.values[:, None]
    fluxes = {name: plane.arm * stress for name, stress in stresses(run, plane).items()}
    torques = {name: -plane.divergence(*flux) for name, flux in fluxes.items()}
    # The frame's own angular momentum is huge, and would magnify any error in ∇·(ρu) = 0. So its
    # torque is taken as that of the Coriolis force.
    u_r, u_theta = state.u_r.values, state.u_theta.values
    frame = density * run.rotation_rate * plane.arm
    fluxes["circulation"] += frame * plane.arm * np.array([u_r, u_theta])
    torques["circulation"] -= 2 * frame * (u_r * plane.sin + u_theta * plane.cos)
    tendency = density * plane.arm * state.u_phi_trend.values

    outward, southward = np.swapaxes(list(fluxes.values()), 0, 1)
    spheres = plane.through_faces(plane.over_spheres(outward))
    cones = plane.through_faces(
        np.array([-2 * np.pi * plane.from_bottom(plane.arm * flux)[-1] for flux in southward]))
    gain_below = plane.from_bottom(plane.over_spheres(tendency))
    gain_south = plane.from_south(plane.from_bottom(plane.r**2 * tendency)[-1])
    escaping = plane.r**2 * outward.sum(axis=0)
    below = gain_below + spheres.sum(axis=0) - spheres[:, 0].sum()
    south = gain_south + cones.sum(axis=0) + plane.from_south(escaping[-1] - escaping[0])
    each = ("term", *PLANE)
    return labelled(
        state, flux_r=(each, outward, "g s-2"), flux_theta=(each, southward, "g s-2"),
        torque=(each, list(torques.values()), "erg cm-3"), tendency=(PLANE, tendency, "erg cm-3"),
        residual=(PLANE, tendency - sum(torques.values()), "erg cm-3"),
        through_spheres=(("term", "radius"), spheres, "erg"),
        through_cones=(("term", "latitude"), cones, "erg"),
        gain_below=("radius", gain_below, "erg"), gain_south=("latitude", gain_south, "erg"),
        residual_below=("radius", below, "erg"), residual_south=("latitude", south, "erg"),
    ).assign_coords(term=list(fluxes))


def mean_square(state: xr.Dataset, *names: str) -> Array:
    """Of these velocities, with their longitude means, on (radius, latitude)."""
    return np.sum([state[f"{name}_{name}"] + state[f"mean_{name}_{name}"] for name in names], 0)


def viscous_flux(run: Run, plane: Plane) -> Array:
    """The mean of −u·(stress on a sphere), for a viscosity that does not depend on the degree.

    Over a whole sphere, ∇·(ρ̄u) = 0 turns each horizontal derivative into a radial one.
    """
    state, r = run.mean_state, plane.r[:, 0]
    up = plane.sphere_mean(mean_square(state, "u_r"))
    across = plane.sphere_mean(mean_square(state, "u_theta", "u_phi"))
    slope = plane.d_dr(np.log(state.density.values))
    work = plane.d_dr(3 * up + across) / 2 + (2 / r + 5 / 3 * slope) * up - across / r
    return -state.density.values * run.coefficient("viscosity", np.zeros(1))[:, 0] * work


def driven_terms(run: Run, plane: Plane, fluxes: dict[str, Array]) -> dict[str, Array]:
    """The further terms of a run that a luminosity drives, and the total."""
    state = require(run.mean_state, "luminosity")
    terms = {}
    if is_explicit(run.config) and not np.ptp(
            run.coefficient("viscosity", np.arange(state.latitude.size)), axis=1).any():
        terms["viscous"] = 4 * np.pi * plane.r[:, 0]**2 * viscous_flux(run, plane)
    terms["total"] = np.sum([*fluxes.values(), *terms.values()], axis=0)
    terms["enthalpy"] = fluxes["convective"] + fluxes["pressure"]
    terms["imposed"] = state.luminosity.values
    if "entropy_trend" in state:
        heat = state.density * state.temperature * state.entropy_trend
        motion = (state.density * state.u_squared_trend / 2
                  + state.get("b_squared_trend", 0) / (8 * np.pi))
        for name, rate in (("stored_heat", heat), ("stored", heat + motion)):
            terms[name] = plane.from_bottom(plane.over_spheres(rate.values))
    terms["lost"] = terms["imposed"] - terms.get("stored", 0) - terms["total"]
    if "viscous_heat" not in str(run.background.attrs.get("terms")):
        terms["unresolved"] = (terms["imposed"] - terms.get("stored_heat", 0)
                               - fluxes["convective"] - fluxes.get("diffusive", 0))
    return terms


def luminosities(run: Run) -> xr.Dataset:
    """The energy that each process carries out through a sphere, per second."""
    state = require(run.mean_state)
    plane = Plane(state)
    density = state.density.values[:, None]
    heat = density * state.temperature.values[:, None]
    fluxes = {"convective": heat * (state.u_r_entropy + state.mean_u_r_entropy).values,
              "pressure": (state.u_r_pressure + state.mean_u_r_pressure).values,
              "kinetic": density * state.kinetic_flux.values}
    if "poynting_flux" in state:
        fluxes["poynting"] = state.poynting_flux.values
    if is_explicit(run.config):
        diffusivity = run.coefficient("diffusivity", np.zeros(1))
        fluxes["diffusive"] = -heat * diffusivity * plane.d_dr(state.entropy.values)
    terms = {name: plane.over_spheres(flux) for name, flux in fluxes.items()}
    if run.is_driven:  # The relaxation then spares the mean, and takes no heat.
        terms.update(driven_terms(run, plane, terms))
    else:
        if (rate := state.relaxation_rate.values[:, None]).any():
            terms["cooling"] = plane.from_bottom(
                plane.over_spheres(rate * heat * state.entropy.values))
        terms["total"] = np.sum(list(terms.values()), axis=0)
    return labelled(state, **{name: ("radius", values, "erg s-1")
                              for name, values in terms.items()}).drop_vars("latitude")


def thermal_wind(run: Run) -> xr.Dataset:
    """The two terms of the zonal vorticity's equation that balance in a thermal wind."""
    state = require(run.mean_state)
    plane = Plane(state)
    spin = (2 * run.rotation_rate * state.u_phi.values / plane.arm
            + state.mean_u_phi_u_phi.values / plane.arm**2)
    rotation = plane.arm * plane.d_dz(spin)
    lift = state.buoyancy * state.entropy + sum(state.get(name + "_buoyancy", 0) * state[name]
                                                for name in run.scalars)
    baroclinic = plane.d_dtheta(lift.values) / plane.r
    return labelled(state, rotation=(PLANE, rotation, "s-2"), baroclinic=(PLANE, baroclinic, "s-2"),
                    departure=(PLANE, rotation - baroclinic, "s-2"))
