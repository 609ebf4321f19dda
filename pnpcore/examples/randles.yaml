# The impedance of a redox couple at its formal potential: Randles's arc and Warburg's line
#
# The arc starts at the series resistance, and its width is RT / (F^2 area k0 c): 151 ohm here.
parameters:
  k0: 0.005 cm/s
  couple: 5 mM               # of each form
electrostatics: supported
area: pi * (1.5 mm)^2
grid:
  x: {from: 0, to: 2 mm}
species:
  Fe(CN)6^3-: {diffusivity: 7.2e-6 cm^2/s, initial: couple}
  Fe(CN)6^4-: {diffusivity: 6.7e-6 cm^2/s, initial: couple}
boundaries:
  x_min:
    potential: 0.25 V
    resistance: 50 ohm       # of the solution, which `supported` leaves out
    stern: 20 uF/cm^2        # add `cpe_exponent: 0.9` for a rough electrode
    reactions:
      reduction:
        equation: Fe(CN)6^3- + e- = Fe(CN)6^4-
        formal_potential: 0.25 V
        rate_constant: k0
  x_max: {reservoir: true}
impedance:
  boundary: x_min
  frequencies: {from: 0.3 Hz, to: 100 kHz, points: 45}
