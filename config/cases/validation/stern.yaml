# The differential capacitance of a Stern layer and a diffuse layer in series, under bias.
parameters: {n: 400, bias: 200 mV, salt: 10 mM, compact: 20 uF/cm^2, epsilon: 78.5}
permittivity: epsilon
grid:
  x: {from: 0, to: 60 nm, cells: n, finest: 2 nm / n, at: [0]}
species:
  Na: {valence: 1, diffusivity: 1.33e-9 m^2/s, initial: salt}
  Cl: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
boundaries:
  x_min: {potential: bias, stern: compact}
  x_max: {potential: 0, reservoir: true}
impedance: {boundary: x_min, frequencies: [1 Hz]}
