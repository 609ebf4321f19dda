# The potential in and around a weakly charged dielectric sphere.
parameters: {charge: 1e-3, radius: 1, debye: 1}
geometry: cylindrical
kappa: 2 * debye^2
grid:
  x: {from: 0, to: 10}
  y: {from: 0, to: 10}
species:
  cation: {valence: 1, initial: 1}
  anion: {valence: -1, initial: 1}
solids:
  bead: {where: x^2 + y^2 < radius^2, kappa: 0.05, surface_charge: charge}
boundaries:
  x_max: {potential: 0, reservoir: true}
  y_max: {potential: 0, reservoir: true}
steady: {}
