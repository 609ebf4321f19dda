# The potential across a film of low permittivity and a layer of water without ions.
parameters: {n: 64, bias: 1 V, film: 25 nm, gap: 100 nm, epsilon_film: 2, epsilon_water: 80}
permittivity: where(x < film, epsilon_film, epsilon_water)
grid:
  x: {from: 0, to: gap, cells: n}
species:
  solute: {valence: 0, diffusivity: 1e-9 m^2/s, initial: 1 mM}
boundaries:
  x_min: {potential: 0}
  x_max: {potential: bias}
steady: {}
