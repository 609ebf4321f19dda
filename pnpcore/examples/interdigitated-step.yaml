# Thin-film fingers after a voltage step: the field retreats into the double layers
#
# Flat electrodes need no solids: they are patches on a side of the cell.
parameters: {bias: 50 mV, salt: 1 mM}
permittivity: 78.5
accuracy: 3%                 # enough for a picture, and several times faster than the default 1%
grid:
  x: {from: 0, to: 4 um}
  y: {from: 0, to: 3 um}
species:
  Li+: {valence: +1, diffusivity: 1.03e-9 m^2/s, initial: salt}
  ClO4-: {valence: -1, diffusivity: 1.79e-9 m^2/s, initial: salt}
boundaries:
  working: {side: y_min, where: x < 1 um, potential: bias/2, stern: 25 uF/cm^2}
  counter: {side: y_min, where: x > 3 um, potential: -bias/2, stern: 25 uF/cm^2}
transient: {end: 20 us, save: [0, 5 us, 20 us]}
