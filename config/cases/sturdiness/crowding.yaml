# A voltage applied at once to a closed cell of ions with three sizes, which fill `packing` of it.
parameters: {packing: 0.3, voltage: 20, dt: 1, steps: 3, n: 60, k: 1e-6}
kappa: k
solvent_volume: packing / 12
grid:
  x: {from: 0, to: 1, cells: n, finest: 2 * sqrt(k) / n}
species:
  monovalent: {valence: 1, diffusivity: 1, initial: 1, volume: packing / 6}
  divalent: {valence: 2, diffusivity: 0.3, initial: 1, volume: packing / 3}
  anion: {valence: -1, diffusivity: 4, initial: 3, volume: packing / 6}
boundaries:
  x_min: {potential: 0}
  x_max: {potential: voltage}
transient: {end: steps * dt, step: dt, save: steps + 1}
accuracy: unchecked
