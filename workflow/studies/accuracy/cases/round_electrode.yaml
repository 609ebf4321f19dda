# A weakly charged metal sphere, or in planar geometry a wire, as a staircase.
parameters: {shape: cylindrical, bias: 1e-3, radius: 1, debye: 0.5}
geometry: shape
kappa: 2 * debye^2
grid:
  x: {from: 0, to: 6}
  y: {from: 0, to: 6}
species:
  cation: {valence: 1, initial: 1}
  anion: {valence: -1, initial: 1}
solids:
  metal: {where: x^2 + y^2 < radius^2, potential: bias}
boundaries:
  x_max: {potential: 0, reservoir: true}
  y_max: {potential: 0, reservoir: true}
steady: {}
