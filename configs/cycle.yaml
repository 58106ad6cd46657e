# A regular magnetic cycle of about three years, whose period hardly depends on the step or the grid.
# It is the star of `dynamo`, rotating about twice as fast, and with an explicit resistivity.
extends: dynamo
name: cycle
star: {rotation_rate: 7.0e-6}
dissipation:
  explicit: true
  viscosity: {value: 0}
  diffusivity: {value: 0}
  resistivity: {value: 8.0e11}  # At 1.0e12 a weak field decays.
grid: {radius: 25, latitude: 48, longitude: 96}
time: {end: 45 yr}
numerics:
  mpdata: {variant: abs}
  growth_per_step: 0.25  # the default, which `dynamo` changes
output:
  snapshot_every: 90 d
  snapshots_from: 22 yr
  means_every: 20 d
  slices: {every: 60 d}
