# Diffusion through a cubic array of beads; an eighth of one period.
parameters: {radius: 0.6}
kappa: 1
grid:
  x: {from: 0, to: 1}
  y: {from: 0, to: 1}
  z: {from: 0, to: 1}
species:
  A: {valence: 0, initial: 1}
solids:
  bead: {where: x^2 + y^2 + z^2 < radius^2, kappa: 1}
boundaries:
  x_min: {potential: 0, reservoir: {A: 0}}
  x_max: {potential: 0, reservoir: true}
steady: {}
