# A salt between two walls that pass its cation alone. Each frequency has a layer of its own.
parameters: {gap: 1 mm, salt: 100 mM, d_cation: 1.03e-9 m^2/s, d_anion: 1.79e-9 m^2/s}
permittivity: 78.5
grid:
  x: {from: 0, to: gap}
species:
  Li: {valence: 1, diffusivity: d_cation, initial: salt}
  ClO4: {valence: -1, diffusivity: d_anion, initial: salt}
boundaries:
  x_min: {potential: 0, reservoir: {Li: salt}}
  x_max: {potential: 0, reservoir: {Li: salt}}
impedance:
  boundary: x_max
  frequencies: {from: 0.1 mHz, to: 100 Hz, points: 7}
