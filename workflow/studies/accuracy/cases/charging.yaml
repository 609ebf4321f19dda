# A small voltage step on blocking electrodes. The current decays by nine time constants.
parameters:
  bias: 0.2 mV
  half_gap: 5 um
  salt: 1 mM
  diffusion: 2e-9 m^2/s
  compact: 20 uF/cm^2
  epsilon: 78.5
permittivity: epsilon
grid:
  x: {from: -half_gap, to: half_gap}
species:
  K: {valence: 1, diffusivity: diffusion, initial: salt}
  Cl: {valence: -1, diffusivity: diffusion, initial: salt}
boundaries:
  x_min: {potential: 0, stern: compact}
  x_max: {potential: bias, stern: compact}
transient: {end: 160 us, save: [2 us, 20 us, 160 us]}
