# Highly charged anions with no added salt, at an electrode that repels or attracts them as they
# react. The steady state is sought from a cold start.
parameters: {overpotential: -1 V, k0: 1e-5 m/s, level: poisson, n: 60}
electrostatics: level
permittivity: 78.5
grid:
  x: {from: 0, to: 100 um, cells: n, finest: 0.03 nm, at: [0]}
species:
  O: {valence: -3, diffusivity: 0.9e-9 m^2/s, initial: 1 mM}
  R: {valence: -4, diffusivity: 0.74e-9 m^2/s, initial: 1 mM}
  K+: {valence: 1, diffusivity: 1.96e-9 m^2/s, initial: 7 mM}
boundaries:
  x_min:
    potential: overpotential
    stern: 20 uF/cm^2
    reactions:
      couple: {equation: O + e- = R, formal_potential: 0, rate_constant: k0}
  x_max: {potential: 0, reservoir: true}
steady: {}
accuracy: unchecked
