# Two reductions on a swept electrode, behind a resistor, while copper dissolves from the other wall.
# The balances hold on any grid and for any step, so both are coarse.
parameters: {level: electroneutral}
electrostatics: level
grid:
  x: {from: 0, to: 10 um, cells: 100, finest: 0.05 nm}
species:
  Fe^3+: {valence: 3, diffusivity: 0.60e-9 m^2/s, initial: 1 mM}
  Fe^2+: {valence: 2, diffusivity: 0.72e-9 m^2/s, initial: 1 mM}
  Cu^2+: {valence: 2, diffusivity: 0.71e-9 m^2/s, initial: 1 mM}
  ClO4-: {valence: -1, diffusivity: 1.79e-9 m^2/s, initial: 7 mM}
boundaries:
  x_min:
    potential: sweep(10 V/s, 0.1 V, -0.15 V, 0.1 V)
    resistance: 2 ohm cm^2
    reactions:
      iron: {equation: Fe^3+ + e- = Fe^2+, formal_potential: 0.1 V}
      plating: {equation: Cu^2+ + 2 e- = Cu(s), formal_potential: 0.03 V, rate_constant: 1e-6 m/s}
  x_max:
    potential: 0
    reactions:
      stripping: {equation: Cu(s) = Cu^2+ + 2 e-, formal_potential: 0.03 V, rate_constant: 1e-6 m/s}
transient: {end: 50 ms, step: 2 ms, order: 2}
accuracy: unchecked
