# The potential around a weakly charged sphere.
parameters: {n: 400, bias: 10 uV, radius: 10 nm, salt: 1 mM, epsilon: 78.5}
geometry: spherical
permittivity: epsilon
grid:
  x: {from: radius, to: 200 nm, cells: n, finest: 20 nm / n, at: [radius]}
species:
  K: {valence: 1, diffusivity: 1.96e-9 m^2/s, initial: salt}
  Cl: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
boundaries:
  x_min: {potential: bias}
  x_max: {potential: 0, reservoir: true}
steady: {}
