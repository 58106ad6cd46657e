# Case 1 of Christensen et al. 2001: the convection of case 0 with a field, at Pm = 5.
# The unit of the field, √(4πρηΩ), is 6517.23 G.
extends: christensen0
name: christensen1
magnetic:
  enabled: true
  inner_wall: insulator
  outer_wall: insulator
  seed: {kind: christensen, amplitude: 22720.8 G}
dissipation:
  resistivity: {value: 3.38e11}
grid: {radius: 48, latitude: 64, longitude: 128}
time: {end: 6.0e8, step: auto, max_step: 1 d, courant: 1}
