# A cyclic voltammogram of a ferrocene; set `level` to see if migration or the double layer matters
parameters:
  level: poisson             # or electroneutral, or supported
  scan_rate: 0.1 V/s
  salt: 0.1 M
electrostatics: level
permittivity: 78.5           # the other two levels ignore it, and say so
area: pi * (1.5 mm)^2        # currents are then in amperes
grid: {x: {from: 0, to: 1 mm}}
species:
  Fc: {valence: 0, diffusivity: 7e-6 cm^2/s, initial: 1 mM}
  Fc+: {valence: +1, diffusivity: 7e-6 cm^2/s, initial: 0}
  K+: {initial: salt}        # common ions bring their valence and diffusivity
  Cl-: {initial: salt}
boundaries:
  x_min:
    potential: sweep(scan_rate, 0 V, 0.5 V, 0 V)
    stern: 20 uF/cm^2
    reactions: {oxidation: {equation: Fc = Fc+ + e-, formal_potential: 0.25 V, rate_constant: 1 cm/s}}
  x_max: {potential: 0, reservoir: true}    # the reference electrode, in the bulk
transient: {end: 1 V / scan_rate, rest: 2 s, save: 5}
