# A film whose cation dissolves from one wall and plates on the other. Its anions stay in.
# `debye` and `compact` are widths over the film's and over Debye's; j is 1 at the classical limit.
parameters: {debye: 0.1, compact: 1, k: 10, j: 0.5}
kappa: 2 * debye^2
grid:
  x: {from: 0, to: 1}
species:
  cation: {valence: 1, initial: 1}
  anion: {valence: -1, initial: 1}
boundaries:
  x_min:
    potential: 0
    stern: 2 * debye / compact
    reactions: &plating
      plating: {equation: cation + e- = M(s), formal_potential: 0, rate_constant: 4 * k}
  x_max:
    current: 4 * j
    stern: 2 * debye / compact
    reactions: *plating
steady: {}
