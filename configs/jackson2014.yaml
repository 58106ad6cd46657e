# The dynamo of Jackson et al. 2014: Christensen's case 1, with a radial field at both walls.
# The seed is half of the published one, which must first decay to about this strength before
# convection sets in.
extends: christensen1
name: jackson2014
magnetic:
  inner_wall: radial
  outer_wall: radial
  seed: {kind: jackson, amplitude: 9679 G}
time: {end: 4.0e8}
