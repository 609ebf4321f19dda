# A slow sweep on a rotating disc, whose plateau grows with the root of `speed`
#
# Levich's equation gives 122 uA for the values here. The whole flow profile gives 3% less.
parameters:
  speed: 1600 rpm
  k0: 0.005 cm/s
electrostatics: supported
area: pi * (2.5 mm)^2
grid:
  x: {from: 0, to: 0.3 mm}   # several diffusion layers, down to 100 rpm
velocity:
  rotating_disc: {speed: speed, viscosity: 0.01 cm^2/s}
species:
  Fe(CN)6^3-: {diffusivity: 7.2e-6 cm^2/s, initial: 1 mM}
  Fe(CN)6^4-: {diffusivity: 6.7e-6 cm^2/s, initial: 0}
boundaries:
  x_min:
    potential: sweep(5 mV/s, 0.45 V, -0.15 V)
    reactions:
      reduction:
        equation: Fe(CN)6^3- + e- = Fe(CN)6^4-
        formal_potential: 0.25 V
        rate_constant: k0
  x_max: {reservoir: true}
transient: {end: 120 s, rest: 10 s}
