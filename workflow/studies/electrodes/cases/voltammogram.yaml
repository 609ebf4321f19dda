# One cycle on a reversible couple. The study adds the kinetics, reactions or resistor of each variant.
parameters:
  diffusion: 1e-9 m^2/s
  bulk: 1 mM
  disc: pi * (1.5 mm)^2
  scan_rate: 0.1 V/s
  start: 0.5 V
  vertex: -0.3 V
electrostatics: supported
area: disc
grid:
  x: {from: 0, to: 2 mm}
species:
  O: {valence: 1, diffusivity: diffusion, initial: bulk}
  R: {valence: 0, diffusivity: diffusion, initial: 0}
boundaries:
  x_min:
    potential: sweep(scan_rate, start, vertex, start)
    reactions:
      couple: {equation: O + e- = R, formal_potential: 0}
  x_max: {reservoir: true}
transient: {end: 2 * (start - vertex) / scan_rate}
