# A couple at equilibrium in a layer. The study adds the kinetics, wall or reaction of each variant.
parameters: {diffusion: 1e-9 m^2/s, bulk: 1 mM, electrode: 10 mm^2, thickness: 50 um}
electrostatics: supported
area: electrode
grid:
  x: {from: 0, to: thickness}
species:
  O: {valence: 1, diffusivity: diffusion, initial: bulk}
  R: {valence: 0, diffusivity: diffusion, initial: bulk}
boundaries:
  x_min:
    potential: 0
    reactions:
      couple: {equation: O + e- = R, formal_potential: 0}
  x_max: {reservoir: true}
impedance:
  boundary: x_min
  frequencies: {from: 0.04 Hz, to: 10 kHz, points: 30}
