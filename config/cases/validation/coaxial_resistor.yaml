# The current through KCl between coaxial reservoirs, per length.
parameters:
  n: 400
  bias: 50 mV
  inner: 1 mm
  outer: 5 mm
  salt: 10 mM
  d_cation: 1.96e-9 m^2/s
  d_anion: 2.03e-9 m^2/s
geometry: cylindrical
permittivity: 78.5
grid:
  x: {from: inner, to: outer, cells: n}
species:
  K: {valence: 1, diffusivity: d_cation, initial: salt}
  Cl: {valence: -1, diffusivity: d_anion, initial: salt}
boundaries:
  x_min: {potential: bias, reservoir: true}
  x_max: {potential: 0, reservoir: true}
steady: {}
