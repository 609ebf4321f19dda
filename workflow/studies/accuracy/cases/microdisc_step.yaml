# An inlaid disc that starts to absorb a solute.
parameters: {diffusion: 1e-9 m^2/s, solute: 1 mM, radius: 10 um}
geometry: cylindrical
permittivity: 78.5
grid:
  x: {from: 0, to: 0.5 mm}
  y: {from: 0, to: 0.5 mm}
species:
  A: {valence: 0, diffusivity: diffusion, initial: solute}
boundaries:
  disc: {side: y_min, where: x < radius, potential: 0, reservoir: {A: 0}}
transient: {end: 1 s, save: [10 ms, 1 s]}
