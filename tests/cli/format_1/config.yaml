name: format_1
solver: mpdata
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
forcing:
  entropy_drop: 2000
  cooling_time: 600 d
grid:
  radius: 4
  latitude: 4
  longitude: 8
time:
  end: 1 d
  step: auto
  max_step: 4 h
  courant: 0.8
initial:
  kind: noise
  amplitude: 1000
  seed: 1
  path: ''
numerics:
  precision: double
  mpdata:
    variant: abs
    passes: 2
    limiter: true
  pressure:
    tolerance: 1.0e-05
    max_iterations: 100
output:
  series_every: 1 d
  snapshot_every: 5 d
  snapshots_from: 500 d
  checkpoint_every: 10 min
