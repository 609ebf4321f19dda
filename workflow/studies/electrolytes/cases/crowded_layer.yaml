# A double layer of ions that share one size, which is Bikerman's model.
parameters: {bias: 0.5 V, salt: 0.1 M, size: 0.7 nm, epsilon: 78.5}
permittivity: epsilon
grid:
  x: {from: 0, to: 100 nm}
species:
  cation: {valence: 1, diffusivity: 1e-9 m^2/s, initial: salt, volume: size^3}
  anion: {valence: -1, diffusivity: 1e-9 m^2/s, initial: salt, volume: size^3}
boundaries:
  x_min: {potential: bias}
  x_max: {potential: 0, reservoir: true}
impedance: {boundary: x_min, frequencies: [1 Hz]}
