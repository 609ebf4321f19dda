# Two solutions of one acid meet in the middle of a closed tube, and build a junction potential.
parameters: {rich: 100 mM, poor: 10 mM, d_cation: 9.31e-9 m^2/s, d_anion: 2.03e-9 m^2/s}
permittivity: 78.5
grid:
  x: {from: -2 mm, to: 2 mm}
species:
  H: {valence: 1, diffusivity: d_cation, initial: "where(x < 0, rich, poor)"}
  Cl: {valence: -1, diffusivity: d_anion, initial: "where(x < 0, rich, poor)"}
boundaries:
  x_max: {potential: 0}
transient: {end: 10 s, save: [0.1 s, 1 s, 10 s]}
