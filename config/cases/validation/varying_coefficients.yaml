# A manufactured solution with permittivity and diffusivity that vary in space:
# psi = mode, cation = 2 + t * mode, anion = 2 - t * mode.
# It is linear in time, so backward Euler leaves only the error of the grid.
parameters:
  n: 128
  mode: cos(pi*x) * cos(pi*y)
  diffusion: exp(x + y)
  # -div (D grad mode), and D |grad mode|^2
  spreading: diffusion * (pi * sin(pi*(x + y)) + 2*pi^2 * mode)
  steepness: diffusion * pi^2 * ((sin(pi*x) * cos(pi*y))^2 + (cos(pi*x) * sin(pi*y))^2)
kappa: exp(x - y)
grid:
  x: {from: 0, to: 1, cells: n}
  y: {from: 0, to: 1, cells: n}
species:
  cation:
    valence: 1
    diffusivity: diffusion
    initial: 2
    source: mode + (2 + t + t * mode) * spreading - t * steepness
  anion:
    valence: -1
    diffusivity: diffusion
    initial: 2
    source: -mode - (2 + t - t * mode) * spreading - t * steepness
fixed_charge: exp(x - y) * (pi * sin(pi*(x - y)) + 2*pi^2 * mode) - 2 * t * mode
boundaries:
  x_min: {potential: mode}
  x_max: {potential: mode}
transient: {end: 1, step: 0.5}
