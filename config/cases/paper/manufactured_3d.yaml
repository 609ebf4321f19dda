# manufactured.yaml in a cube.
parameters:
  n: 10
  steps: 10
  end: 0.1
  amplitude: 0.1
  swing: pi^2 / 5
  shape: cos(pi*x) * cos(pi*y) * cos(pi*z)
  mode: exp(-t) * shape
  diffusion: (3*pi^2 - 1) * swing * mode
  drift: >-
    6*pi^2 * amplitude * mode + pi^2 * swing * amplitude * exp(-2*t)
    * (cos(2*pi*x) * (cos(pi*y) * cos(pi*z))^2 + cos(2*pi*y) * (cos(pi*x) * cos(pi*z))^2
    + cos(2*pi*z) * (cos(pi*x) * cos(pi*y))^2)
kappa: 1
grid:
  x: {from: 0, to: 1, cells: n}
  y: {from: 0, to: 1, cells: n}
  z: {from: 0, to: 1, cells: n}
species:
  cation: {valence: 1, initial: 2 + swing * shape, source: diffusion + drift}
  anion: {valence: -1, initial: 2 + swing * shape, source: diffusion - drift}
fixed_charge: 3*pi^2 * amplitude * mode
boundaries:
  x_min: {potential: amplitude * mode}
  x_max: {potential: amplitude * mode}
transient: {end: end, step: end / steps}
solver: {flux: harmonic_mean}
accuracy: unchecked
