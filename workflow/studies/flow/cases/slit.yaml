# Half of a charged slit, whose ends are held at the potential that it has at rest. No field then acts
# along it, and the current is the streaming current alone.
parameters:
  zeta: -50 mV
  salt: 1 mM
  epsilon: 78.5
  half_height: 120 nm
  mean: 1 mm/s
  thermal: 25.6925791 mV
  debye: sqrt(epsilon * 8.8541878e-12 F/m * thermal / (2 * 96485.3321 C/mol * salt))
  psi: 4 * atanh(tanh(zeta / (4 * thermal)) * exp(-y / debye))
permittivity: epsilon
grid:
  x: {from: 0, to: 1 um}
  y: {from: 0, to: half_height}
species:
  K+: {valence: 1, diffusivity: 1.96e-9 m^2/s, initial: salt * exp(-psi)}
  Cl-: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt * exp(psi)}
velocity:
  x: 1.5 * mean * y * (2 * half_height - y) / half_height^2
boundaries:
  x_min: {potential: thermal * psi, reservoir: true}
  x_max: {potential: thermal * psi, outlet: true}
  y_min:
    surface_charge: 4 * 96485.3321 C/mol * salt * debye * sinh(zeta / (2 * thermal))
steady: {}
