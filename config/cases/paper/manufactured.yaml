# The paper's accuracy test. The exact solution is c = 2 + swing * mode for both ions and
# psi = amplitude * mode. The paper prints amplitude 1; its Table 1 comes from 1/10.
parameters:
  n: 20
  steps: 40
  end: 0.1
  amplitude: 0.1
  swing: pi^2 / 5
  mode: exp(-t) * (cos(pi*x) * cos(pi*y))
  # dc/dt - div grad c, and -div (c grad psi), of the exact solution
  diffusion: (2*pi^2 - 1) * swing * mode
  drift: >-
    4*pi^2 * amplitude * mode + pi^2 * swing * amplitude * exp(-2*t)
    * (cos(2*pi*x) * cos(pi*y)^2 + cos(pi*x)^2 * cos(2*pi*y))
kappa: 1
grid:
  x: {from: 0, to: 1, cells: n}
  y: {from: 0, to: 1, cells: n}
species:
  cation:
    valence: 1
    initial: 2 + swing * cos(pi*x) * cos(pi*y)
    source: diffusion + drift
  anion:
    valence: -1
    initial: 2 + swing * cos(pi*x) * cos(pi*y)
    source: diffusion - drift
fixed_charge: 2*pi^2 * amplitude * mode
boundaries:
  x_min: {potential: amplitude * mode}
  x_max: {potential: amplitude * mode}
transient: {end: end, step: end / steps}
solver: {flux: harmonic_mean}
accuracy: unchecked
