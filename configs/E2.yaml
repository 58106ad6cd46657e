# Case E2: E1 at twice the resolution.
extends: E1
grid: {radius: 101, latitude: 128, longitude: 256}
