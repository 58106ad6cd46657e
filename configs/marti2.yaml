# Benchmark 2 of Marti et al. 2014: an oscillating dynamo in the sphere of benchmark 1, at E = 5e-4,
# Ra = 200, Pr = 1 and Pm = 7. The unit of time R²/η is 1e8 s.
extends: marti1
name: marti2
star: {rotation_rate: 7.0e-5}
forcing: {entropy_drop: 98000}
magnetic: {enabled: true, outer_wall: insulator}
dissipation:
  viscosity: {value: 7.0e12}
  diffusivity: {value: 7.0e12}
  resistivity: {value: 1.0e12}
grid: {radius: 48, latitude: 60, longitude: 120, symmetry: 1}
time: {end: 4.0e8, sharp_courant: true}
numerics: {precision: single}
initial: {kind: marti}
output: {series_every: 1.0e5}
