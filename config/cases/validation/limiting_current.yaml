# The current into a wall that takes only cations. n is the width over the Debye length.
parameters: {n: 16000, bias: 4}
kappa: 2 / n^2
grid:
  x: {from: 0, to: 1, cells: 2000, finest: 0.01 / n, at: [0]}
species:
  cation: {valence: 1, initial: 1}
  anion: {valence: -1, initial: 1}
boundaries:
  x_min: {potential: 0, reservoir: {cation: 1}}
  x_max: {potential: bias, reservoir: true}
steady: {}
