# Copper plated at a set current, until it runs out at the surface and hydrogen takes over
#
# The potential falls steeply at Sand's time. With ample acid that is pi D (F c / current)^2, or
# 5.2 s here; migration brings more copper, and so delays it.
parameters:
  drawn: 2 mA/cm^2
  copper: 10 mM
  acid: 0.1 M
electrostatics: electroneutral
grid:
  x: {from: 0, to: 2 mm}
species:
  Cu2+: {initial: copper}
  H+: {initial: acid}
  ClO4-: {initial: 2 * copper + acid}
boundaries:
  x_min:
    current: -drawn          # a reduction is negative
    reactions:               # potentials are against the standard hydrogen electrode
      copper:
        equation: Cu2+ + 2 e- = Cu(s)
        formal_potential: 0.34 V
        rate_constant: 1e-5 cm/s
        alpha: 0.25
      hydrogen:
        equation: H+ + e- -> 1/2 H2(g)
        formal_potential: 0
        rate_constant: 1e-9 cm/s
  x_max: {potential: 0, reservoir: true}
transient: {end: 10 s, save: [1 s, 3 s, 5 s, 10 s]}
