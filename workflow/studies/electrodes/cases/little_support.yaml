# The steady wave of an ion with this `charge`, with its counter-ions and `support` times as much salt.
parameters:
  level: electroneutral
  diffusion: 1e-9 m^2/s
  bulk: 1 mM
  thickness: 100 um
  charge: 1
  product_charge: 0
  support: 1
  bias: sign(product_charge - charge) * 1 V
electrostatics: level
grid:
  x: {from: 0, to: thickness}
species:
  A: {valence: charge, diffusivity: diffusion, initial: bulk}
  B: {valence: product_charge, diffusivity: diffusion, initial: 0}
  K+: {valence: 1, diffusivity: diffusion, initial: "bulk * (support + max(-charge, 0))"}
  Cl-: {valence: -1, diffusivity: diffusion, initial: "bulk * (support + max(charge, 0))"}
boundaries:
  x_min:
    potential: bias
    reactions:
      couple: {equation: A + e- = B, formal_potential: 0}
  x_max: {potential: 0, reservoir: true}
steady: {}
