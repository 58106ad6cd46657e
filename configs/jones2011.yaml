# The hydrodynamic benchmark of Jones et al. 2011: anelastic convection over five scale heights.
# The time d²/ν is 5.68e6 s.
name: jones2011
solver: spectral
star:
  radius: 7.0e9
  aspect_ratio: 0.35
  rotation_rate: 1.76e-4
  mass: 1.9e30
  inner_density: 1.1
  density_scale_heights: 5
  polytropic_index: 2
  heat_capacity: 1.0509e8
  gravitational_constant: 6.67e-8
forcing: {entropy_drop: 851225.7, cooling_time: none}
dissipation:
  viscosity: {value: 3.64364e12}
  diffusivity: {value: 3.64364e12}
  viscous_heating: true
walls: {velocity: stress_free, entropy: fixed}
grid: {radius: 48, latitude: 144, longitude: 304, symmetry: 19, stretch: 0.8}
time: {end: 6.0e6}
initial: {kind: harmonics, degrees: [19], orders: [19], amplitude: 2.0e4}
numerics: {conserve_angular_momentum: true}
output: {series_every: 1.0e5, snapshot_every: 2.0e6}
