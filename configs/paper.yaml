# The five cases of Strugarek et al. 2016, with adaptive steps. The twins use this E1's own fit.
base: E1
doublings: 1
level_names: [E1, E2]
# 250 days to adjust, and then 40 rotations.
set_finer: &adjusted
  time.end: 700 d
  output.snapshots_from: 250 d
set_twins: *adjusted
twins:
  A14:
    dissipation.viscosity.large_scales.degree: 14
    dissipation.diffusivity.large_scales.degree: 14
  A17:
    dissipation.viscosity.large_scales.degree: 17
    dissipation.diffusivity.large_scales.degree: 17
  A20:
    dissipation.viscosity.large_scales.degree: 20
    dissipation.diffusivity.large_scales.degree: 20
