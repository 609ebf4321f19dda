# Ions with a size; sweep `bias` for the camel-shaped capacitance
#
# The capacitance first rises as the double layer thins. Once the counter-ions touch, the layer can
# only thicken, and the capacitance falls again. At 1 M the two humps have merged into one.
parameters:
  bias: 120 mV
  salt: 100 mM
  size: 0.7 nm               # the side of the cube that a hydrated ion fills
permittivity: 78.5
grid:
  x: {from: 0, to: 100 nm}
species:
  K+: {valence: +1, diffusivity: 1.96e-9 m^2/s, initial: salt, volume: size^3}
  Cl-: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt, volume: size^3}
boundaries:
  x_min: {potential: bias}
  x_max: {potential: 0, reservoir: true}    # the bulk solution
impedance:                   # C = -1 / (2 pi f Im Z)
  boundary: x_min
  frequencies: [1 Hz]
