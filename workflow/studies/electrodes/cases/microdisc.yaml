# A step of potential far past the wave, on an inlaid disc.
parameters: {diffusion: 1e-9 m^2/s, bulk: 1 mM, radius: 5 um}
electrostatics: supported
geometry: cylindrical
grid:
  x: {from: 0, to: 100 um}
  y: {from: 0, to: 100 um}
species:
  O: {valence: 1, diffusivity: diffusion, initial: bulk}
boundaries:
  disc:
    side: y_min
    where: x < radius
    potential: -0.8 V
    reactions:
      couple: {equation: O + e- = R(s), formal_potential: 0}
transient: {end: 250 ms, save: [0.25 ms, 2.5 ms, 25 ms, 250 ms]}
