# A trace with this `charge`, reduced at its formal potential and too slowly to disturb the double layer.
parameters:
  charge: 1
  bias: -0.5 V
  epsilon: 78.5
  salt: 0.1 M
  trace: 0.1 uM
  compact: 0.2 F/m^2
  k0: 1e-8 m/s
  alpha: 0.5
permittivity: epsilon
grid:
  x: {from: 0, to: 30 nm}
species:
  O: {valence: charge, diffusivity: 1e-9 m^2/s, initial: trace}
  R: {valence: charge - 1, diffusivity: 1e-9 m^2/s, initial: 0}
  K+: {valence: 1, diffusivity: 1e-9 m^2/s, initial: salt}
  Cl-: {valence: -1, diffusivity: 1e-9 m^2/s, initial: salt + charge * trace}
boundaries:
  x_min:
    potential: bias
    stern: compact
    reactions:
      reduction: {equation: O + e- -> R, formal_potential: bias, rate_constant: k0, alpha: alpha}
  x_max: {potential: 0, reservoir: true}
steady: {}
