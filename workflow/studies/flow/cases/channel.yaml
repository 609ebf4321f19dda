# A band in the floor of a channel, far past its wave. The layer is thin beside the band and the height.
parameters: {diffusion: 1e-9 m^2/s, bulk: 1 mM, length: 10 mm, height: 1 mm, mean: 0.1 m/s}
electrostatics: supported
grid:
  x: {from: -0.1 * length, to: 1.1 * length}
  y: {from: 0, to: height}
species:
  O: {valence: 1, diffusivity: diffusion, initial: bulk}
velocity:
  x: 6 * mean * y * (height - y) / height^2
boundaries:
  x_min: {reservoir: true}
  x_max: {outlet: true}
  band:
    side: y_min
    where: 0 < x < length
    potential: -0.8 V
    reactions:
      couple: {equation: O + e- = R(s), formal_potential: 0}
steady: {}
