# An acid that dissociates and a metal that binds its anion, both far from equilibrium,
# in a closed cell under a sudden voltage.
parameters: {dissociation: 1, binding: 1, voltage: 10, dt: 1, steps: 3, n: 60, k: 1e-4}
kappa: k
grid:
  x: {from: 0, to: 1, cells: n, finest: 2 * sqrt(k) / n}
species:
  HA: {valence: 0, diffusivity: 1, initial: 1 + x}
  H+: {valence: 1, diffusivity: 8, initial: 0.001}
  A-: {valence: -1, diffusivity: 1, initial: 2.002}
  M2+: {valence: 2, diffusivity: 0.6, initial: 1}
  MA+: {valence: 1, diffusivity: 0.5, initial: 0.001}
reactions:
  acid: {equation: HA = H+ + A-, forward: dissociation, K: 0.1}
  complex: {equation: M2+ + A- = MA+, forward: binding, K: 100}
boundaries:
  x_min: {potential: 0}
  x_max: {potential: voltage}
transient: {end: steps * dt, step: dt}
accuracy: unchecked
