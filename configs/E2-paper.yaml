# E2 with the paper's fixed step.
extends: E2
time: {step: 450 s}
numerics: {mpdata: {polar_substeps: false}}
