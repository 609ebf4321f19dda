# An acid and a base diffuse towards each other through a supported solution.
parameters:
  rate: 1.4e11 /M/s
  strength: 1 mM
  trace: 1e-14 M^2 / strength
  width: 100 um
  d_acid: 9.311e-9 m^2/s
  d_base: 5.273e-9 m^2/s
electrostatics: supported
grid:
  x: {from: 0, to: width}
species:
  H+: {valence: 1, diffusivity: d_acid, initial: strength}
  OH-: {valence: -1, diffusivity: d_base, initial: trace}
reactions:
  water: {equation: H+ + OH- = H2O, forward: rate, K: 1 / (strength * trace)}
boundaries:
  x_min: {reservoir: true}
  x_max: {reservoir: {H+: trace, OH-: strength}}
steady: {}
