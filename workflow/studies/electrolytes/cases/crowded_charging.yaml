# Blocking plates at x = -1 and 1 jump to opposite voltages. The Debye length is 1 / thinness,
# and so is the time in which the layers charge.
parameters: {packing: 0.1, thinness: 100, voltage: 4}
kappa: 2 / thinness^2
grid:
  x: {from: -1, to: 1}
species:
  cation: {valence: 1, initial: 1, volume: packing / 2}
  anion: {valence: -1, initial: 1, volume: packing / 2}
boundaries:
  x_min: {potential: voltage}
  x_max: {potential: -voltage}
transient: {end: 3 / thinness, save: 7}
