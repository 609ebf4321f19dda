# A set current on a reversible couple, up to 96% of Sand's time.
parameters: {diffusion: 1e-9 m^2/s, bulk: 1 mM, drawn: 1 A/m^2}
electrostatics: supported
grid:
  x: {from: 0, to: 1 mm}
species:
  O: {valence: 1, diffusivity: diffusion, initial: bulk}
  R: {valence: 0, diffusivity: diffusion, initial: 0}
boundaries:
  x_min:
    current: -drawn
    reactions:
      couple: {equation: O + e- = R, formal_potential: 0}
  x_max: {reservoir: true}
transient: {end: 7 s}
