# HCl against a chloride of the same strength. No current flows at the junction potential,
# which is interpolated between two offsets from the closed form.
parameters:
  n: 64
  offset: 0 mV
  d_metal: 1.96e-9 m^2/s
  d_proton: 9.31e-9 m^2/s
  d_anion: 2.03e-9 m^2/s
permittivity: 78.5
grid:
  x: {from: 0, to: 1 um, cells: n}
species:
  H: {valence: 1, diffusivity: d_proton, initial: 50 mM}
  M: {valence: 1, diffusivity: d_metal, initial: 50 mM}
  Cl: {valence: -1, diffusivity: d_anion, initial: 100 mM}
boundaries:
  x_min: {potential: 0, reservoir: {H: 100 mM, M: 0, Cl: 100 mM}}
  x_max:
    potential: 25.6926 mV * log((d_proton + d_anion) / (d_metal + d_anion)) + offset
    reservoir: {H: 0, M: 100 mM, Cl: 100 mM}
steady: {}
