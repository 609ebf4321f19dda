# The paper's test of adaptive steps: closed_cell.yaml with the voltage reversed every 2 time units.
# The paper's formula charges both walls alike (lower_sign: -1); its text has them opposite (+1).
# As in the paper there are no `breaks`, so a long step straddles each reversal.
parameters: {n: 16, lower_sign: -1}
kappa: 1
grid:
  x: {from: 0, to: 1, cells: n}
  y: {from: 0, to: 1, cells: n}
species:
  cation: {valence: 1, initial: 1}
  anion: {valence: -1, initial: 1}
boundaries:
  x_min: {potential: 0}
  x_max:
    potential: where(t < 2 or (t >= 4 and t < 6), 1, -1)
  y_min: {surface_charge: lower_sign * sin(pi*x)}
  y_max: {surface_charge: -sin(pi*x)}
transient:
  end: 8
  step: {min: 0.001, max: 0.05, alpha: 1e5}
solver: {flux: harmonic_mean}
accuracy: unchecked
