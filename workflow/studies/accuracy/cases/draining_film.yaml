# A film that loses its solute through one face. The flow decays by nine time constants.
parameters: {diffusion: 1e-11 m^2/s, solute: 50 mM, thickness: 2 um}
permittivity: 10
grid:
  x: {from: 0, to: thickness}
species:
  A: {valence: 0, diffusivity: diffusion, initial: solute}
boundaries:
  x_min: {potential: 0, reservoir: {A: 0}}
transient: {end: 1.5 s, save: [0.01 s, 0.3 s, 1.5 s]}
