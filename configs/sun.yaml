# A Sun-like polytrope, driven by the solar luminosity, above a stable layer.
# From 0.71 to 0.96 of the Sun's radius it convects, over three scale heights of density.
name: sun
star:
  radius: 0.96 Rsun
  mass: 0.976 Msun
  aspect_ratio: 0.68
  rotation_period: 25.4 d
  inner_density: 0.285
  density_scale_heights: 3.4
  polytropic_index: 1.5
  heat_capacity: 3.5e8
forcing:
  luminosity: 1 Lsun
  stable_layer: {top: 0.74, width: 0.03, buoyancy_frequency: 1.0e-3}
grid: {radius: 33, latitude: 48, longitude: 96}
time: {end: 60 turnovers}
numerics: {conserve_angular_momentum: true}
output:
  snapshot_every: 1 turnover
  snapshots_from: 30 turnovers
