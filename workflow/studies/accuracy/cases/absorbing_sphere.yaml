# Diffusion to a sphere, from Cottrell's decay to the steady flow.
parameters: {diffusion: 1e-9 m^2/s, solute: 1 mM, radius: 10 um}
geometry: spherical
permittivity: 78.5
grid:
  x: {from: radius, to: 3 mm}
species:
  A: {valence: 0, diffusivity: diffusion, initial: solute}
boundaries:
  x_min: {potential: 0, reservoir: {A: 0}}
  x_max: {potential: 0, reservoir: true}
transient: {end: 10 s, save: [1 ms, 0.1 s, 10 s]}
