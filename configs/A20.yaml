# Case A20 of Strugarek et al. 2016: the spectral twin of E1, at twice its resolution.
# `stiles fit` made the coefficients from days 300 to 750 of an E1 run.
extends: E1
solver: spectral
dissipation:
  viscosity:
    value: 1.178491e+12
    polynomial: [-7183744.489219626, 68466837.90020478, -284764342.774443, 675079983.3294792,
                 -997730374.289946, 941384232.3087504, -553764781.9340048, 185686622.9899264,
                 -27174432.17675606]
    intercept: 0.9172552
    slope: 0.002011603
    large_scales: {degree: 20, value: 2.0e+11}
    small_scales: {degree: 64, value: 1.0e+13}
  diffusivity:
    value: 2.682995e+11
    polynomial: [17741168.46547018, -169447842.11851886, 706288334.1332911, -1678032653.453742,
                 2485466275.4242077, -2350203311.865584, 1385468284.2680268, -465552949.29349643,
                 68272694.91899398]
    intercept: 1.781035
    slope: -0.01616577
    large_scales: {degree: 20, value: 5.0e+10}
    small_scales: {degree: 64, value: 2.0e+13}
grid: {radius: 101, latitude: 128, longitude: 256}
