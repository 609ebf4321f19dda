# The spectrum of two blocking electrodes with Stern layers, from far below the inverse
# diffusion time to far above the inverse Debye time.
parameters:
  n: 800
  half_gap: 1 um
  salt: 1 mM
  diffusion: 2e-9 m^2/s
  compact: 20 uF/cm^2
  epsilon: 78.5
permittivity: epsilon
grid:
  x: {from: -half_gap, to: half_gap, cells: n, finest: 40 nm / n}
species:
  K: {valence: 1, diffusivity: diffusion, initial: salt}
  Cl: {valence: -1, diffusivity: diffusion, initial: salt}
boundaries:
  x_min: {potential: 0, stern: compact}
  x_max: {potential: 0, stern: compact}
impedance:
  boundary: x_max
  frequencies: {from: 1 Hz, to: 1e9 Hz, points: 28}
