# A first cell: salt water charging between two blocking electrodes
parameters:                  # replace any of these with --set
  bias: 100 mV
  salt: 1 mM
permittivity: 78.5           # relative; this key makes the case a physical one
grid:
  x: {from: 0, to: 10 um}    # with no `cells`, the grid is refined until the answer is within 1%
species:
  Na+: {valence: +1, diffusivity: 1.33e-9 m^2/s, initial: salt}
  Cl-: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
boundaries:                  # walls block ions unless they are reservoirs
  x_min: {potential: bias}
  x_max: {potential: 0}
transient:
  {end: 500 us, save: [0, 10 us, 30 us, 100 us, 500 us]}
