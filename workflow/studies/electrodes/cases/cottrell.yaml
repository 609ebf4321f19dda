# A step of potential far past a reduction's wave.
parameters: {diffusion: 1e-9 m^2/s, bulk: 1 mM}
electrostatics: supported
grid:
  x: {from: 0, to: 1 mm}
species:
  O: {valence: 1, diffusivity: diffusion, initial: bulk}
  R: {valence: 0, diffusivity: diffusion, initial: 0}
boundaries:
  x_min:
    potential: -0.5 V
    reactions:
      couple: {equation: O + e- = R, formal_potential: 0}
  x_max: {reservoir: true}
transient: {end: 10 s, save: [1 ms, 10 ms, 0.1 s, 1 s, 10 s]}
