# Case 0 of Breuer et al. 2010: the shell of christensen0, driven by heat and by a light component,
# at Pr = 0.3, Sc = 3, Ra = 4.8e4 and Ra_ξ = 1.2e5.
extends: christensen0
name: breuer2010
forcing: {entropy_drop: 1600}
dissipation:
  diffusivity: {value: 5.633333333e12}
scalars:
  composition:
    buoyancy: 4.0e-6
    ambient_drop: 1
    amplitude: 0.2
    diffusivity: {value: 5.633333333e11}
grid: {radius: 40}
time: {end: 1.0e8, step: auto, max_step: 1 d}
initial: {amplitude: 320}
