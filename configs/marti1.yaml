# Benchmark 1 of Marti et al. 2014: convection in a uniformly heated Boussinesq sphere, at
# E = ν/(2ΩR²) = 3e-4, Ra = 95 and Pr = 1. The unit of time R²/ν is 1e8 s, and that of the
# temperature is twice the entropy drop.
name: marti1
solver: spectral
star:
  radius: 1.0e10
  aspect_ratio: 0
  boussinesq: true
  inner_density: 1
  rotation_rate: 1.666666667e-5
  mass: 1.498576353e31  # for a gravity of 1e4 at the top
  heat_capacity: 1.0e8
forcing: {entropy_drop: 1583.333333, cooling_time: none}
dissipation:
  viscosity: {value: 1.0e12}
  diffusivity: {value: 1.0e12}
walls: {velocity: stress_free, entropy: fixed}
numerics: {conserve_angular_momentum: true}
grid: {radius: 48, latitude: 36, longitude: 72, symmetry: 3, stretch: 0.5}
time: {end: 2.0e8, max_step: 1 d}
initial: {kind: harmonics, degrees: [3], orders: [3], amplitude: 447.8}
output: {series_every: 1.0e6, snapshot_every: 2.5e7}
