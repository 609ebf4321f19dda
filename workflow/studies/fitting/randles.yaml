# A couple at its formal potential, behind a thin layer: Randles' circuit with a finite Warburg element.
parameters:
  Rs: 20 ohm
  Cdl: 20 uF/cm^2
  k0: 0.005 cm/s
  D: 7e-10 m^2/s
  area: 0.1 cm^2
  layer: 20 um
  c: 5 mM
  seed: 0     # of the noise in the study's data
  away: 1     # the factor between a starting value and the true one
electrostatics: supported
area: area
grid:
  x: {from: 0, to: layer}
species:
  O: {valence: 1, diffusivity: D, initial: c}
  R: {valence: 0, diffusivity: D, initial: c}
boundaries:
  x_min:
    potential: 0
    stern: Cdl
    resistance: Rs
    reactions:
      couple: {equation: O + e- = R, formal_potential: 0, rate_constant: k0}
  x_max: {reservoir: true}
impedance:
  boundary: x_min
  frequencies: {from: 0.1 Hz, to: 30 kHz, points: 12}
