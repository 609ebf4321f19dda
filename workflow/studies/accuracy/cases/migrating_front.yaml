# A labelled cation replaces its plain twin, driven through a capillary by a uniform field.
parameters: {bias: 10 V, length: 1 mm, salt: 1 mM, diffusion: 1.33e-9 m^2/s}
permittivity: 78.5
grid:
  x: {from: 0, to: length}
species:
  labelled: {valence: 1, diffusivity: diffusion, initial: 0}
  Na: {valence: 1, diffusivity: diffusion, initial: salt}
  Cl: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
boundaries:
  x_min: {potential: bias, reservoir: {labelled: salt, Na: 0, Cl: salt}}
  x_max: {potential: 0, reservoir: true}
transient: {end: 1.2 s, save: [0.4 s, 1.2 s]}
