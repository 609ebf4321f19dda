# A bipolar membrane that splits water; sweep `bias` for its current
#
# Reverse bias draws the salt out of the junction between the two layers. Beyond about 0.5 V a weak
# base there splits water, and H+ leaves through one layer and OH- through the other.
parameters:
  bias: 1 V                  # of the anion-exchange side; positive is reverse bias
  salt: 100 mM
  sites: 1 M                 # fixed charge of each layer
  layer: 20 um
  catalyst: 1 M              # of the weak base B, fixed within 1 nm of the junction
  inside: abs(x) < layer
  mobility: where(inside, 0.1, 1)
permittivity: 78.5
grid:
  x: {from: -layer - 30 um, to: layer + 30 um}    # with an unstirred film on each side
fixed_charge: where(inside, where(x < 0, sites, -sites), 0)
species:
  K+: {valence: +1, diffusivity: mobility * 1.96e-9 m^2/s, initial: salt}
  Cl-: {valence: -1, diffusivity: mobility * 2.03e-9 m^2/s, initial: salt}
  H+: {valence: +1, diffusivity: mobility * 9.31e-9 m^2/s, initial: 1e-7 M}
  OH-: {valence: -1, diffusivity: mobility * 5.27e-9 m^2/s, initial: 1e-7 M}
  B: {valence: 0, diffusivity: 0, initial: catalyst * (abs(x) < 1 nm)}
  BH+: {valence: +1, diffusivity: 0, initial: 0}
reactions:
  water: {equation: H2O = H+ + OH-, backward: 1.4e11 /M/s, K: 1e-14 M^2}
  uptake: {equation: B + H2O = BH+ + OH-, backward: 3e10 /M/s, K: 1e-7 M}
  release: {equation: BH+ = B + H+, backward: 3e10 /M/s, K: 1e-7 M}
boundaries:
  x_min: {potential: bias, reservoir: true}
  x_max: {potential: 0, reservoir: true}
steady: {}
