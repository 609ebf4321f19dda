# The cell of charge_dynamics.yaml, driven at one frequency until its response is periodic.
# A cosine leaves less charge to relax than a sine.
parameters: {omega: 10, amplitude: 1, periods: 4, steps_per_period: 96, n: 200}
kappa: 1
grid:
  x: {from: -1, to: 1, cells: n}
species:
  cation: {valence: 1, initial: 1}
  anion: {valence: -1, initial: 1}
boundaries:
  x_min: {potential: 0}
  x_max: {potential: amplitude * cos(omega*t)}
transient:
  end: periods * 2*pi / omega
  step: 2*pi / omega / steps_per_period
  order: 2
solver: {flux: harmonic_mean}
accuracy: unchecked
