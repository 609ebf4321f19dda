# A closed cell whose left half has a fortieth of the permittivity, and starts as full as the right.
# The cation's Born energy there is `step`, and the anion's two thirds of that.
parameters:
  step: 20
  voltage: 10
  scheme: newton
  dt: 1
  steps: 3
  n: 60
  k: 1e-3
  radius: 39 / (8 * pi * k * step)
kappa: where(x < 0.5, k / 40, k)
grid:
  x: {from: 0, to: 1, cells: n, finest: 2 * sqrt(k) / n, at: [0, 0.5, 1]}
species:
  cation: {valence: 1, diffusivity: 1, initial: 1, born_radius: radius}
  anion: {valence: -1, diffusivity: 4, initial: 1, born_radius: 1.5 * radius}
boundaries:
  x_min: {potential: 0}
  x_max: {potential: voltage}
transient: {end: steps * dt, step: dt}
solver: {method: scheme}
accuracy: unchecked
