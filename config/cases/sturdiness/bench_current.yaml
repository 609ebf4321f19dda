# A voltage drives a current through salt between two reservoirs, while one drains a neutral solute.
parameters:
  width: 1 cm
  salt: 1 M
  bias: 1 V
  d_cation: 1.33e-9 m^2/s
  d_anion: 2.03e-9 m^2/s
  end: 10 s
permittivity: 78.5
grid:
  x: {from: 0, to: width}
species:
  solute: {valence: 0, diffusivity: 7e-10 m^2/s, initial: 2 mM}
  Na: {valence: 1, diffusivity: d_cation, initial: salt}
  Cl: {valence: -1, diffusivity: d_anion, initial: salt}
boundaries:
  x_min: {potential: bias, reservoir: {solute: 0, Na: salt, Cl: salt}}
  x_max: {potential: 0, reservoir: true}
transient: {end: end}
