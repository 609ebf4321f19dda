# The current through CaCl2 between equal reservoirs.
parameters:
  n: 64
  bias: 100 mV
  salt: 10 mM
  gap: 100 um
  d_cation: 0.79e-9 m^2/s
  d_anion: 2.03e-9 m^2/s
permittivity: 78.5
grid:
  x: {from: 0, to: gap, cells: n}
species:
  Ca: {valence: 2, diffusivity: d_cation, initial: salt}
  Cl: {valence: -1, diffusivity: d_anion, initial: 2 * salt}
boundaries:
  x_min: {potential: 0, reservoir: true}
  x_max: {potential: bias, reservoir: true}
steady: {}
