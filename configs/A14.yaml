# Case A14 of Strugarek et al. 2016: A20 with the fitted dissipation down to degree 14.
extends: A20
dissipation:
  viscosity: {large_scales: {degree: 14}}
  diffusivity: {large_scales: {degree: 14}}
