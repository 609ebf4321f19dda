# A uniform salt on a coarse, graded grid. The study sets the flow, and any further axis or solid.
# The liquid crosses the cell about ten times, and a few hundred cells in each step.
parameters: {level: poisson}
electrostatics: level
kappa: 1e-3
grid:
  x: {from: 0, to: 1, cells: 24, finest: 0.01}
species:
  cation: {valence: 2, initial: 1}
  anion: {valence: -1, initial: 2, diffusivity: 3}
boundaries:
  x_max: {potential: 0, reservoir: true}
transient: {end: 1e-3, step: 2.5e-4, order: 2}
accuracy: unchecked
