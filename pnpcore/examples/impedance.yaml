# Impedance spectrum of an electrolyte between blocking electrodes
#
# The arc is the solution's resistance beside the gap's capacitance. The spike at low frequency
# is the two double layers, each in series with its Stern layer.
parameters:
  bias: 0 mV                 # the spectrum is taken about the steady state at this voltage
  salt: 1 mM
  gap: 20 um
permittivity: 78.5
grid:
  x: {from: 0, to: gap}
species:
  K+: {valence: +1, diffusivity: 1.96e-9 m^2/s, initial: salt}
  Cl-: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
boundaries:
  x_min: {potential: bias, stern: 25 uF/cm^2}
  x_max: {potential: 0, stern: 25 uF/cm^2}
impedance:
  boundary: x_min
  frequencies: {from: 10 Hz, to: 100 MHz, points: 71}
