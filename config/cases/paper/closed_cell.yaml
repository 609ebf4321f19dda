# The paper's conservation test: a closed square between two electrodes, with charged walls.
parameters: {n: 50, dt: 0.002, end: 1, k: 1}
kappa: k
grid:
  x: {from: 0, to: 1, cells: n}
  y: {from: 0, to: 1, cells: n}
species:
  cation: {valence: 1, initial: 1}
  anion: {valence: -1, initial: 1}
boundaries:
  x_min: {potential: 0}
  x_max: {potential: 1}
  y_min: {surface_charge: -k * sin(pi*x)}
  y_max: {surface_charge: -k * sin(pi*x)}
transient: {end: end, step: dt}
solver: {flux: harmonic_mean}
accuracy: unchecked
