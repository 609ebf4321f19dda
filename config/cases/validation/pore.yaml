# The potential across a weakly charged cylindrical pore, from its axis to its wall.
# The wall holds each ion at its Boltzmann concentration, which stands in for a distant bath.
parameters: {n: 400, bias: 2e-3, radius: 1, debye: 0.3}
geometry: cylindrical
kappa: 2 * debye^2
grid:
  x: {from: 0, to: radius, cells: n}
species:
  cation: {valence: 1, initial: 1}
  anion: {valence: -1, initial: 1}
boundaries:
  x_max: {potential: bias, reservoir: {cation: exp(-bias), anion: exp(bias)}}
steady: {}
