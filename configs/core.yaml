# A convecting core beneath a stable envelope, like that of a star of 15 solar masses.
# It is a Lane–Emden polytrope around a small hole, and convects up to 1.4 Rsun.
name: core
star:
  radius: 1.75 Rsun
  mass: 8.5 Msun
  gravity: lane_emden
  aspect_ratio: 0.1
  rotation_period: 20 d
  density_scale_heights: 1.2
  polytropic_index: 1.5
  heat_capacity: 6.0e8
forcing:
  luminosity: 2.0e4 Lsun
  cooling_layer: 0.3
  stable_layer_above: {bottom: 0.8, width: 0.1, buoyancy_frequency: 3.0e-4}
grid: {radius: 33, latitude: 24, longitude: 48}
time: {end: 40 turnovers}
numerics: {conserve_angular_momentum: true}
output:
  snapshots_from: 20 turnovers
