# A small rectangle of solute spreads from the corner of a large closed box.
parameters: {wide: 0.03, high: 0.01}
kappa: 1
grid:
  x: {from: 0, to: 1}
  y: {from: 0, to: 1}
species:
  A: {valence: 0, initial: "where(x < wide and y < high, 1, 0)"}
boundaries:
  x_max: {potential: 0}
transient: {end: 1e-3, save: [2e-5, 1e-3]}
