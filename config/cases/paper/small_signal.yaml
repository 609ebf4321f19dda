# The impedance of the cell of sinusoid.yaml.
parameters: {n: 200}
kappa: 1
grid:
  x: {from: -1, to: 1, cells: n}
species:
  cation: {valence: 1, initial: 1}
  anion: {valence: -1, initial: 1}
boundaries:
  x_min: {potential: 0}
  x_max: {potential: 0}
impedance:
  boundary: x_max
  frequencies: {from: 0.01, to: 100, points: 41}
solver: {flux: harmonic_mean}
accuracy: unchecked
