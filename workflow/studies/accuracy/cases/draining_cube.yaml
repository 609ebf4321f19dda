# A cube that loses its solute through all faces; an eighth of it.
parameters: {diffusion: 1, solute: 1, thickness: 1}
kappa: 1
grid:
  x: {from: 0, to: thickness}
  y: {from: 0, to: thickness}
  z: {from: 0, to: thickness}
species:
  A: {valence: 0, diffusivity: diffusion, initial: solute}
boundaries:
  x_min: {potential: 0, reservoir: {A: 0}}
  y_min: {potential: 0, reservoir: {A: 0}}
  z_min: {potential: 0, reservoir: {A: 0}}
transient: {end: 0.2, save: [0.05, 0.2]}
