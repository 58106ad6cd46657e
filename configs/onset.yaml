# The onset of anelastic convection at E = 2e-3 over three scale heights, for m = 10.
# The entropy drop is that of the published critical Ra = GMdΔS/(νκc_p) = 61621.682, and d²/ν is
# 5e6 s.
extends: jones2011
star: {rotation_rate: 1.0e-4, density_scale_heights: 3}
forcing: {entropy_drop: 192534.999}
dissipation:
  viscosity: {value: 4.1405e12}
  diffusivity: {value: 4.1405e12}
  viscous_heating: false
grid: {radius: 32, latitude: 60, longitude: 120, symmetry: 10}
time: {end: 3.0e6}
initial: {degrees: [10], orders: [10], amplitude: 1.0e-3}
