# Acetic acid, sodium acetate and hydrochloric acid, mixed in a closed cell and left to react.
parameters: {acid: 0.1 M, base: 0.1 M, strong: 0 M, pKa: 4.756}
permittivity: 78.5
grid:
  x: {from: 0, to: 1 um}
species:
  HA: {valence: 0, diffusivity: 1.2e-9 m^2/s, initial: acid}
  A-: {valence: -1, diffusivity: 1.09e-9 m^2/s, initial: base}
  Na+: {valence: 1, diffusivity: 1.33e-9 m^2/s, initial: base}
  Cl-: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: strong}
  H+: {valence: 1, diffusivity: 9.31e-9 m^2/s, initial: strong}
  OH-: {valence: -1, diffusivity: 5.27e-9 m^2/s, initial: 0}
reactions:
  dissociation: {equation: HA = H+ + A-, backward: 4.5e10 /M/s, K: 10^(-pKa) * 1 M}
  water: {equation: H+ + OH- = H2O, forward: 1.4e11 /M/s, K: 1e14 /M^2}
steady: {}
