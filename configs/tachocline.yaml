# The convection zone of E1, on the grid of quickstart, above a layer as stiff as the Sun's interior.
# The polytrope is E1's, continued down to 0.6 of the radius.
extends: E1
star:
  aspect_ratio: 0.6
  inner_density: 0.3141
  density_scale_heights: 1.9515
forcing:
  stable_layer: {top: 0.7, width: 0.04, buoyancy_frequency: 1.0e-3}
grid: {radius: 33, latitude: 32, longitude: 64}
output:
  snapshot_every: 20 d
  snapshots_from: 300 d
