# A reduction on a rotating disc, far past its wave. The study also gives it finite kinetics.
parameters: {diffusion: 1e-9 m^2/s, bulk: 1 mM, speed: 1600 rpm, viscosity: 1e-6 m^2/s}
electrostatics: supported
grid:
  x: {from: 0, to: 1 mm}
species:
  O: {valence: 1, diffusivity: diffusion, initial: bulk}
  R: {valence: 0, diffusivity: diffusion, initial: 0}
velocity:
  rotating_disc: {speed: speed, viscosity: viscosity}
boundaries:
  x_min:
    potential: -0.5 V
    reactions:
      couple: {equation: O + e- = R, formal_potential: 0}
  x_max: {reservoir: true}
steady: {}
