# The steady dynamo of Jones et al. 2011: three scale heights, E = 2e-3, Ra = 8e4, Pr = 1, Pm = 50.
# The time d²/η is 1.42e8 s. A strong seed spares the time in which a weak one would grow.
extends: jones2011
name: jones2011-dynamo
star: {density_scale_heights: 3}
forcing: {entropy_drop: 774268.3}
magnetic:
  enabled: true
  inner_wall: insulator
  outer_wall: insulator
  seed: {kind: dipole, amplitude: 1 kG}
dissipation:
  viscosity: {value: 7.28728e12}
  diffusivity: {value: 7.28728e12}
  resistivity: {value: 1.457456e11}
  ohmic_heating: true
grid: {radius: 48, latitude: 64, longitude: 140, symmetry: 7, stretch: 0.6}
time: {end: 2.0e8, step: 1500}
initial: {degrees: [7], orders: [7]}
output: {series_every: 1.0e6, snapshot_every: 5.0e7}
