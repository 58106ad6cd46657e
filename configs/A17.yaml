# Case A17 of Strugarek et al. 2016: A20 with the fitted dissipation down to degree 17.
extends: A20
dissipation:
  viscosity: {large_scales: {degree: 17}}
  diffusivity: {large_scales: {degree: 17}}
