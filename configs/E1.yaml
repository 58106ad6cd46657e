# Case E1 of Strugarek et al. 2016, with an adaptive step. Convection settles by day 250.
name: E1
solver: mpdata
star:
  radius: 1 Rsun
  mass: 1 Msun
  aspect_ratio: 0.7
  rotation_rate: 6.488e-6
  inner_density: 0.2
  density_scale_heights: 1.5
  polytropic_index: 1.5
  heat_capacity: 3.4e8
forcing:
  entropy_drop: 2.0e3
  cooling_time: 600 d
grid: {radius: 51, latitude: 64, longitude: 128}
time:
  end: 1000 d
  step: auto
output:
  series_every: 1 d
  snapshot_every: 5 d
  snapshots_from: 500 d
