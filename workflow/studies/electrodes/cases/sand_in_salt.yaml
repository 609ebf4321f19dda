# Lithium plated at a set current from its own salt, up to 97% of Sand's time.
parameters: {d_cation: 1.029e-9 m^2/s, d_anion: 2.032e-9 m^2/s, bulk: 10 mM, drawn: 10 A/m^2}
electrostatics: electroneutral
grid:
  x: {from: 0, to: 2 mm}
species:
  Li+: {valence: 1, diffusivity: d_cation, initial: bulk}
  Cl-: {valence: -1, diffusivity: d_anion, initial: bulk}
boundaries:
  x_min:
    current: -drawn
    reactions:
      plating: {equation: Li+ + e- = Li(s), formal_potential: 0}
  x_max: {potential: 0, reservoir: true}
transient: {end: 22 s, save: [1 s, 3 s, 6 s, 10 s, 14 s, 18 s, 22 s]}
