# What E1's results depend on: members that each change one choice, beside an unchanged control.
base: E1
spin_up: 750 d # --from RUN takes its place
set:
  numerics.precision: single
  time.end: 450 d
  output.snapshots_from: 50 d
cases:
  gauge-momentum: {numerics.mpdata.variant: gauge, numerics.mpdata.entropy_variant: abs}
  gauge-entropy: {numerics.mpdata.entropy_variant: gauge}
  passes-3: {numerics.mpdata.passes: 3}
  tolerance-1e-3: {numerics.pressure.tolerance: 1.0e-3}
  step-900s: {time.step: 900 s, time.end: 100 d, output.snapshots_from: 20 d}
