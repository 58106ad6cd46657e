name: format_1_spectral
solver: spectral
star:
  radius: 6.9599e+10
  mass: 1.99e+33
  aspect_ratio: 0.7
  rotation_rate: 6.488e-06
  inner_density: 0.2
  density_scale_heights: 1.5
  polytropic_index: 1.5
  heat_capacity: 3.4e+08
  gravitational_constant: 6.673e-08
  boussinesq: false
forcing:
  entropy_drop: 2000
  cooling_time: 600 d
dissipation:
  viscosity:
    value: 1.0e+13
    polynomial: [1]
    intercept: 1
    slope: 0
    large_scales:
      degree: none
      value: 0
    small_scales:
      degree: none
      value: 0
  diffusivity:
    value: 1.0e+13
    polynomial: [1]
    intercept: 1
    slope: 0
    large_scales:
      degree: none
      value: 0
    small_scales:
      degree: none
      value: 0
  viscous_heating: false
walls:
  velocity: stress_free
  entropy: zero_gradient
grid:
  radius: 8
  latitude: 6
  longitude: 12
  max_degree: auto
  symmetry: 1
  stretch: 0
time:
  end: 16 h
  step: 2 h
  max_step: 4 h
  courant: 0.8
initial:
  kind: noise
  amplitude: 1000
  seed: 1
  path: ''
  degrees: []
  orders: []
numerics:
  precision: double
  conserve_angular_momentum: false
output:
  series_every: 2 h
  snapshot_every: 5 d
  snapshots_from: 1 d
  checkpoint_every: 10 min
