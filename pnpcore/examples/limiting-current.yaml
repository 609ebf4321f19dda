# Current to a cation-selective membrane; sweep `bias` to reach the limiting current
#
# Anions cannot pass, so salt runs out beside the membrane. The current levels off at
# 2 F D c / thickness, with the cation's D: 2.57 mA/cm^2 for the values here.
parameters:
  bias: 150 mV
  salt: 10 mM
  thickness: 100 um          # of the unstirred layer
permittivity: 78.5
grid:
  x: {from: 0, to: thickness}
species:
  Na+: {valence: +1, diffusivity: 1.33e-9 m^2/s, initial: salt}
  Cl-: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt}
boundaries:
  x_min: {potential: bias, reservoir: true}        # the stirred solution
  x_max: {potential: 0, reservoir: {Na+: salt}}    # the membrane: species not named are blocked
steady: {}
