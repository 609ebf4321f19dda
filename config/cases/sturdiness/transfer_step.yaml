# A redox couple with tenfold support, at an electrode that jumps far from its formal potential.
parameters: {overpotential: -1 V, k0: 1e-5 m/s, level: poisson, dt: 1 s, steps: 3, n: 60}
electrostatics: level
permittivity: 78.5
grid:
  x: {from: 0, to: 100 um, cells: n, finest: 0.03 nm, at: [0]}
species:
  O: {valence: 2, diffusivity: 0.7e-9 m^2/s, initial: 1 mM}
  R: {valence: 1, diffusivity: 0.9e-9 m^2/s, initial: 1 mM}
  K+: {valence: 1, diffusivity: 1.96e-9 m^2/s, initial: 10 mM}
  Cl-: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: 13 mM}
boundaries:
  x_min:
    potential: overpotential
    stern: 20 uF/cm^2
    reactions:
      couple: {equation: O + e- = R, formal_potential: 0, rate_constant: k0}
  x_max: {potential: 0, reservoir: true}
transient: {end: steps * dt, step: dt}
accuracy: unchecked
