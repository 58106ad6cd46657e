# The dynamo of Jackson et al. 2014: Christensen's case 1, with a radial field at both walls.
extends: christensen1
name: jackson2014
magnetic:
  inner_wall: radial
  outer_wall: radial
  seed: {kind: jackson, amplitude: 19358.0 G}
