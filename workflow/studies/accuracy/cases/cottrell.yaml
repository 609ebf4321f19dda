# A wall that starts to absorb a solute. The layer that it empties grows from microns.
parameters: {diffusion: 7e-10 m^2/s, solute: 2 mM, salt: 0 M, width: 5 mm}
permittivity: 78.5
grid:
  x: {from: 0, to: width}
species:
  A: {valence: 0, diffusivity: diffusion, initial: solute}
  Na: {valence: 1, diffusivity: 1.33e-9 m^2/s, initial: salt}
  Cl: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
boundaries:
  x_min: {potential: 0, reservoir: {A: 0}}
  x_max: {potential: 0, reservoir: true}
transient: {end: 30 s, save: [3 ms, 0.3 s, 30 s]}
