# The star of E1 on a grid half as fine: it convects within a minute on one core.
extends: E1
grid: {radius: 25, latitude: 32, longitude: 64}
time: {end: 300 d}
output:
  snapshot_every: 10 d
  snapshots_from: 0
