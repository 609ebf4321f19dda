# Steady diffusion to an inlaid disc. The far walls hold the exact profile of an endless solution.
parameters:
  diffusion: 1e-9 m^2/s
  solute: 1 mM
  radius: 12.5 um
  box: 2 mm
  far: solute * (1 - 2 * radius / (pi * sqrt(x^2 + y^2)))
geometry: cylindrical
permittivity: 78.5
grid:
  x: {from: 0, to: box}
  y: {from: 0, to: box}
species:
  A: {valence: 0, diffusivity: diffusion, initial: solute}
boundaries:
  disc: {side: y_min, where: x < radius, potential: 0, reservoir: {A: 0}}
  x_max: {potential: 0, reservoir: {A: far}}
  y_max: {potential: 0, reservoir: {A: far}}
steady: {}
