# Differential capacitance of a double layer; sweep `bias` for the curve
#
# Slowly enough, the cell is a capacitor: C = -1 / (2 pi f Im Z). It has a minimum where the
# electrode is uncharged, and approaches the Stern capacitance on either side.
parameters:
  bias: 100 mV
  salt: 10 mM
permittivity: 78.5
grid:
  x: {from: 0, to: 200 nm}
species:
  Na+: {valence: +1, diffusivity: 1.33e-9 m^2/s, initial: salt}
  F-: {valence: -1, diffusivity: 1.48e-9 m^2/s, initial: salt}
boundaries:
  x_min: {potential: bias, stern: 30 uF/cm^2}
  x_max: {potential: 0, reservoir: true}    # the bulk solution
impedance:
  boundary: x_min
  frequencies: [1 Hz]        # far below the inverse of the diffusion time, 30 us
