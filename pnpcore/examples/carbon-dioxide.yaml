# CO2 reduced to CO in bicarbonate, in competition with hydrogen; sweep `bias`
#
# Both reductions make hydroxide, which takes up CO2 before it reaches the electrode. So the current
# of CO passes through a maximum. The electrode's constants are illustrative, and of silver's order.
parameters:
  bias: -1.4 V               # against the standard hydrogen electrode
  buffer: 0.1 M
  thickness: 100 um          # of the unstirred layer
permittivity: 78.5
grid:
  x: {from: 0, to: thickness}
species:                     # as they are mixed; `equilibrate` finds the rest
  K+: {initial: buffer, volume: (0.66 nm)^3}    # its hydrated size limits the crowd at the electrode
  HCO3-: {initial: buffer}
  CO2: {valence: 0, diffusivity: 1.91e-9 m^2/s, initial: 34 mM}    # saturated at 1 bar
  CO3^2-: {initial: 0}
  OH-: {initial: 0}
  H+: {initial: 0}
equilibrate: true
reactions:                   # one with K alone is always at equilibrium
  hydroxylation: {equation: CO2 + OH- = HCO3-, forward: 2.2e3 /M/s, K: 4.4e7 /M}
  bicarbonate: {equation: HCO3- = CO3^2- + H+, K: 4.7e-11 M}
  water: {equation: H2O = H+ + OH-, K: 1e-14 M^2}
boundaries:
  x_min:
    potential: bias
    stern: 20 uF/cm^2
    zero_charge_potential: -0.7 V
    reactions:
      monoxide:
        equation: CO2 + H2O + 2 e- -> CO(g) + 2 OH-
        formal_potential: -0.93 V
        rate_constant: 5e-7 cm/s
        alpha: 0.25
      hydrogen:
        equation: H2O + e- -> 1/2 H2(g) + OH-
        formal_potential: -0.83 V
        rate_constant: 3e-10 cm/s
  x_max: {potential: 0, reservoir: true}
steady: {}
