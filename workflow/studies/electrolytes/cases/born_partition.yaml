# Salt water at x > 0 against a less polar medium, which may hold a fixed charge.
parameters:
  salt: 100 mM
  fixed: 0 mM
  outer: 78.5
  inner: 40
  cation: 0.2 nm
  anion: 0.3 nm
permittivity: where(x < 0, inner, outer)
fixed_charge: where(x < 0, fixed, 0)
grid:
  x: {from: -50 nm, to: 50 nm}
species:
  M+: {valence: 1, diffusivity: 1e-9 m^2/s, initial: salt, born_radius: cation}
  X-: {valence: -1, diffusivity: 1e-9 m^2/s, initial: salt, born_radius: anion}
boundaries:
  x_max: {potential: 0, reservoir: true}
steady: {}
