# A dynamo in a shell like E1's, but more stratified, more strongly driven and rotating half as fast.
# From about year 6, a wave reverses the mean field near the top, with a period of about two years.
# It is quick, but depends on its numerics, which `cycle` does not.
name: dynamo
solver: mpdata
star:
  radius: 1 Rsun
  mass: 1 Msun
  aspect_ratio: 0.7
  rotation_rate: 3.2e-6
  inner_density: 0.2
  density_scale_heights: 3.22
  polytropic_index: 1.5
  heat_capacity: 3.4e8
forcing:
  entropy_drop: 1.0e4
  cooling_time: 600 d
magnetic:
  enabled: true
  inner_wall: conductor
  outer_wall: radial
  seed: {kind: noise, amplitude: 3 kG}
grid: {radius: 25, latitude: 32, longitude: 64}
time:
  end: 20 yr
  max_step: 12 h
numerics:
  precision: single
  mpdata: {variant: gauge, entropy_variant: abs}
  conserve_angular_momentum: true
  growth_per_step: 0.9  # The long step matters: at the usual 0.25, a weak field decays.
  pressure: {tolerance: 1.0e-4}
output:
  series_every: 10 d
  snapshot_every: 60 d
  snapshots_from: 12 yr
  means_every: 10 d
  slices: {every: 30 d, radii: [0.95]}
