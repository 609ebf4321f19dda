# A metal's chloride at open circuit against hydrochloric acid of the same strength.
parameters: {d_metal: 1.957e-9 m^2/s, d_proton: 9.311e-9 m^2/s, d_anion: 2.032e-9 m^2/s, salt: 0.1 M}
electrostatics: electroneutral
grid:
  x: {from: 0, to: 100 um}
species:
  H+: {valence: 1, diffusivity: d_proton, initial: salt}
  M+: {valence: 1, diffusivity: d_metal, initial: 0}
  Cl-: {valence: -1, diffusivity: d_anion, initial: salt}
boundaries:
  x_min: {current: 0, reservoir: {H+: 0, M+: salt, Cl-: salt}}
  x_max: {potential: 0, reservoir: true}
steady: {}
