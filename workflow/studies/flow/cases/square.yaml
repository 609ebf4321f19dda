# A salt that is made in a square, and leaves through its sides. The study sets the flow.
# `peclet` is the largest speed times a cell's width, over the cation's diffusivity.
parameters: {level: poisson, n: 64, peclet: 1, top: peclet * n}
electrostatics: level
kappa: 1e-3
grid:
  x: {from: 0, to: 1, cells: n}
  y: {from: 0, to: 1, cells: n}
species:
  cation: {valence: 1, initial: 1 + x * y, source: 10 * x}
  anion: {valence: -1, initial: 1 + x * y, source: 10 * x, diffusivity: 2}
boundaries:
  x_min: &side {potential: x - y, reservoir: true}
  x_max: *side
  y_min: *side
  y_max: *side
steady: {}
accuracy: unchecked
solver: {method: coupled, tolerance: 1e-10}
