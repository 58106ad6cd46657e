# E1 with the paper's fixed step, which is much shorter than the adaptive one.
extends: E1
time: {step: 900 s}
numerics: {mpdata: {polar_substeps: false}}
