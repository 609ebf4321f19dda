# A voltage applied at once to a closed cell with three unlike ions.
# The grid is graded to a small part of the Debye length, which is sqrt(k / 8).
parameters: {k: 1e-4, voltage: 10, dt: 1, steps: 3, n: 100}
kappa: k
grid:
  x:
    from: 0
    to: 1
    cells: n
    finest: min(sqrt(k), 0.2) / n
species:
  monovalent: {valence: 1, diffusivity: 1, initial: 1}
  divalent: {valence: 2, diffusivity: 0.3, initial: 1}
  anion: {valence: -1, diffusivity: 4, initial: 3}
boundaries:
  x_min: {potential: 0}
  x_max: {potential: voltage}
transient: {end: steps * dt, step: dt}
accuracy: unchecked
