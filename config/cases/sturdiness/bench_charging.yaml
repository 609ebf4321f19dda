# A voltage charges two blocking electrodes with Stern layers, a bench's distance apart.
parameters: {width: 1 cm, salt: 1 M, bias: 0.5 V, compact: 20 uF/cm^2, epsilon: 78.5, end: 10 s}
permittivity: epsilon
grid:
  x: {from: 0, to: width}
species:
  Na: {valence: 1, diffusivity: 1.33e-9 m^2/s, initial: salt}
  Cl: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
boundaries:
  x_min: {potential: bias, stern: compact}
  x_max: {potential: 0, stern: compact}
transient: {end: end}
