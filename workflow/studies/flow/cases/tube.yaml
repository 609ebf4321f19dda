# A band of solute in Poiseuille's flow. At this Peclet number, Taylor's dispersion doubles diffusion.
parameters: {diffusion: 1e-9 m^2/s, radius: 100 um, mean: 70 um/s, spread: 70 um}
electrostatics: supported
geometry: cylindrical
grid:
  x: {from: 0, to: radius}
  y: {from: -0.5 mm, to: 1.4 mm}
species:
  dye: {valence: 0, diffusivity: diffusion, initial: 1 mM * exp(-y^2 / (2 * spread^2))}
velocity:
  y: 2 * mean * (1 - (x / radius)^2)
boundaries:
  y_min: {reservoir: {dye: 0}}
  y_max: {outlet: true}
transient: {end: 6 s, save: [2 s, 4 s, 6 s]}
