# sudden_1d.yaml in a square, with the voltage falling to a third along the electrode.
parameters: {k: 1e-4, voltage: 10, dt: 1, steps: 3, n: 32, m: 32}
kappa: k
grid:
  x:
    from: 0
    to: 1
    cells: n
    finest: min(sqrt(k), 0.2) / n
  y: {from: 0, to: 1, cells: m, finest: 0.3 / m}
species:
  monovalent: {valence: 1, diffusivity: 1, initial: 1}
  divalent: {valence: 2, diffusivity: 0.3, initial: 1}
  anion: {valence: -1, diffusivity: 4, initial: 3}
boundaries:
  x_min: {potential: 0}
  x_max: {potential: voltage * (2 + cos(pi*y)) / 3}
transient: {end: steps * dt, step: dt}
accuracy: unchecked
