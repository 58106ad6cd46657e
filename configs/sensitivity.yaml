# What E1's results depend on: members that each change one choice, beside an unchanged control.
base: E1
spin_up: 750 d # --from RUN takes its place
set:
  time.end: 600 d
  output.snapshots_from: 150 d
cases:
  step-900s: {time.step: 900 s}
  gauge-momentum: {numerics.mpdata.variant: gauge, numerics.mpdata.entropy_variant: abs}
  gauge-entropy: {numerics.mpdata.entropy_variant: gauge}
  passes-3: {numerics.mpdata.passes: 3}
  tolerance-1e-7: {numerics.pressure.tolerance: 1.0e-7}
