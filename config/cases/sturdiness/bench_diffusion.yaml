# A wall drains a neutral solute from a cell of bench size. The salt has nothing to do.
parameters: {width: 1 cm, salt: 1 M, solute: 2 mM, d_solute: 7e-10 m^2/s, end: 10 s}
permittivity: 78.5
grid:
  x: {from: 0, to: width}
species:
  solute: {valence: 0, diffusivity: d_solute, initial: solute}
  Na: {valence: 1, diffusivity: 1.33e-9 m^2/s, initial: salt}
  Cl: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
boundaries:
  x_min: {potential: 0, reservoir: {solute: 0}}
  x_max: {potential: 0, reservoir: true}
transient: {end: end, save: [end / 100, end]}
