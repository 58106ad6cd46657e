# Case 0 of Christensen et al. 2001: Boussinesq convection at E = 1e-3, Ra = 1e5 and Pr = 1.
# The depth d is 1.3e10 cm, and the unit of time d²/ν is 1e8 s.
name: christensen0
solver: spectral
star:
  radius: 2.0e10
  aspect_ratio: 0.35
  boussinesq: true
  inner_density: 1
  rotation_rate: 1.0e-5
  mass: 7.792597033e31  # for a gravity of 1.3e4 at the top
  heat_capacity: 1.0e8
forcing: {entropy_drop: 1000, cooling_time: none}
dissipation:
  viscosity: {value: 1.69e12}
  diffusivity: {value: 1.69e12}
walls: {velocity: no_slip, entropy: fixed}
grid: {radius: 64, latitude: 48, longitude: 96, symmetry: 4, stretch: 0.5}
time: {end: 1.5e8, step: 1.0e4}
initial: {kind: harmonics, degrees: [4], orders: [4], amplitude: 200}
output: {series_every: 1.0e6, snapshot_every: 2.5e7}
