# The potential across a double layer. The reservoir is 20 Debye lengths away.
parameters: {n: 400, bias: 100 mV, salt: 1 mM, epsilon: 78.5}
permittivity: epsilon
grid:
  x: {from: 0, to: 200 nm, cells: n, finest: 8 nm / n, at: [0]}
species:
  Na: {valence: 1, diffusivity: 1.33e-9 m^2/s, initial: salt}
  Cl: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
boundaries:
  x_min: {potential: bias}
  x_max: {potential: 0, reservoir: true}
steady: {}
