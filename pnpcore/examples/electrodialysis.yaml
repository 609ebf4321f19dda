# Salt water flowing between a cation and an anion membrane, which take the salt out
#
# Each membrane passes one ion, to a stirred solution like the feed. Salt runs out beside them as
# `bias` grows, and the current levels off.
parameters:
  bias: 0.2 V
  salt: 10 mM
  gap: 0.5 mm
  mean_speed: 2 mm/s
electrostatics: electroneutral
depth: 1 cm                  # across the flow, along the membranes
grid:
  x: {from: -2 mm, to: 20 mm}
  y: {from: 0, to: gap}
velocity:
  x: 6 * mean_speed * y * (gap - y) / gap^2
species:
  Na+: {initial: salt}
  Cl-: {initial: salt}
boundaries:
  x_min: {current: 0, reservoir: true}    # the feed, at a floating potential
  x_max: {outlet: true}
  cation_membrane: {side: y_min, where: x > 0, potential: 0, reservoir: {Na+: salt}}
  anion_membrane: {side: y_max, where: x > 0, potential: bias, reservoir: {Cl-: salt}}
steady: {}
