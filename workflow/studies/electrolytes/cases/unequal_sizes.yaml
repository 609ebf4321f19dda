# A double layer of large divalent cations and small anions, in a solvent that is smaller still.
parameters:
  bias: 0.5 V
  salt: 0.1 M
  cation: (0.8 nm)^3
  anion: (0.5 nm)^3
  solvent: (0.31 nm)^3
  epsilon: 78.5
permittivity: epsilon
solvent_volume: solvent
grid:
  x: {from: 0, to: 100 nm}
species:
  M2+: {valence: 2, diffusivity: 0.7e-9 m^2/s, initial: salt, volume: cation}
  X-: {valence: -1, diffusivity: 2e-9 m^2/s, initial: 2*salt, volume: anion}
boundaries:
  x_min: {potential: bias}
  x_max: {potential: 0, reservoir: true}
impedance: {boundary: x_min, frequencies: [1 Hz]}
