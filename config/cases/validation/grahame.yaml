# The charge on an electrode in a mixture of NaCl and CaCl2.
parameters: {n: 400, bias: 50 mV, sodium: 10 mM, calcium: 1 mM, epsilon: 78.5}
permittivity: epsilon
grid:
  x: {from: 0, to: 60 nm, cells: n, finest: 1 nm / n, at: [0]}
species:
  Na: {valence: 1, diffusivity: 1.33e-9 m^2/s, initial: sodium}
  Ca: {valence: 2, diffusivity: 0.79e-9 m^2/s, initial: calcium}
  Cl: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: sodium + 2 * calcium}
boundaries:
  x_min: {potential: bias}
  x_max: {potential: 0, reservoir: true}
steady: {}
