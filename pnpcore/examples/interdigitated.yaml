# Interdigitated electrodes on glass: impedance spectrum and field map
#
# The pattern repeats in mirror images, so the grid runs from the middle of one finger to the
# middle of the next. Multiply the admittance by the fingers' length and the number of gaps.
parameters:
  bias: 20 mV
  salt: 1 mM
  finger: 2 um               # width
  gap: 2 um
  metal: 200 nm              # thickness
  pitch: finger + gap
permittivity: 78.5
grid:
  x: {from: 0, to: pitch}
  y: {from: -pitch/2, to: pitch}
species:
  K+: {valence: +1, diffusivity: 1.96e-9 m^2/s, initial: salt}
  Cl-: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
solids:
  glass: {where: y < 0, permittivity: 4.6}
  working:
    where: x < finger/2 and y > 0 and y < metal
    potential: bias
    stern: 25 uF/cm^2
  counter:
    where: x > finger/2 + gap and y > 0 and y < metal
    potential: 0
    stern: 25 uF/cm^2
impedance:
  boundary: working
  frequencies: {from: 100 Hz, to: 100 MHz, points: 31}
