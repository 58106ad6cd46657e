# A convecting core beneath a stable envelope.
name: core
star:
  radius: 1.4 Rsun
  mass: 10 Msun
  aspect_ratio: 0.1
  rotation_rate: 0
  boussinesq: true
  inner_density: 4
  heat_capacity: 1.0e9
dissipation: {explicit: true, viscosity: {value: 0}, diffusivity: {value: 0}}
forcing:
  luminosity: 2.0e4 Lsun
  stable_layer_above: {bottom: 0.8, width: 0.08, buoyancy_frequency: 3.0e-4}
grid: {radius: 33, latitude: 32, longitude: 64}
time: {end: 30 turnovers}
