# The potential in the middle of a charged membrane, 50 Debye lengths thick, between two baths.
parameters: {n: 400, fixed: 100 mM, salt: 100 mM}
permittivity: 78.5
grid:
  x: {from: -50 nm, to: 50 nm, cells: n}
species:
  K: {valence: 1, diffusivity: 1.96e-9 m^2/s, initial: salt}
  Cl: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
fixed_charge: where(abs(x) < 25 nm, fixed, 0)
boundaries:
  x_min: {potential: 0, reservoir: true}
  x_max: {potential: 0, reservoir: true}
steady: {}
