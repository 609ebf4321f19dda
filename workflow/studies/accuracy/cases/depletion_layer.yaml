# Mobile cations in a fixed background, pushed away from a gate under an insulating film.
parameters: {gate: 60, film: 2}
kappa: 1
grid:
  x: {from: -film, to: 400}
species:
  ion: {valence: 1, initial: 1}
fixed_charge: where(x > 0, -1, 0)
solids:
  insulator: {where: x < 0, kappa: 1}
boundaries:
  x_min: {potential: gate}
  x_max: {potential: 0, reservoir: true}
impedance: {boundary: x_min, frequencies: [1e-11]}
