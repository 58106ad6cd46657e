# A whole study in a minute: two levels and a twin, on grids far too coarse to mean anything.
base: E1
doublings: 1
level_names: [coarse, fine]
set:
  grid: {radius: 9, latitude: 12, longitude: 16}
  initial.amplitude: 300
  time: {end: 12 d, step: 2 h}
  output: {snapshots_from: 6 d, snapshot_every: 6 h}
set_finer:
  time.end: 2 d
  output.snapshots_from: 0
twins: true
set_twins:
  time.end: 1 d
  output: {snapshots_from: 0, snapshot_every: 4 h}
