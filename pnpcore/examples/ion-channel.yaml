# A cation channel through a membrane; sweep `bias` for its current
#
# Water in the pore is less polar, which costs each ion its Born energy. A ring of negative charge
# pays that for K+, which crowds into the ring, and keeps Cl- out.
parameters:
  bias: 100 mV
  salt: 150 mM
  ring: -4 M                 # about two elementary charges, spread over the middle of the pore
  size: (0.5 nm)^3           # of a hydrated ion
  radius: 0.5 nm
  half: 2 nm                 # of the membrane's thickness
  bath: 4 nm                 # depth and radius of the solution on each side
geometry: cylindrical        # x is the radius and y the axis
permittivity: where(abs(y) < half, 40, 78.5)
fixed_charge: where(x < radius and abs(y) < 0.5 nm, ring, 0)
grid:
  x: {from: 0, to: bath}
  y: {from: -half - bath, to: half + bath}
species:
  K+: {valence: +1, diffusivity: 1.96e-9 m^2/s, initial: salt, born_radius: 0.22 nm, volume: size}
  Cl-: {valence: -1, diffusivity: 2.03e-9 m^2/s, initial: salt, born_radius: 0.2 nm, volume: size}
solids:
  membrane: {where: x > radius and abs(y) < half, permittivity: 2}
boundaries:
  y_min: {potential: bias, reservoir: true}
  y_max: {potential: 0, reservoir: true}
steady: {}
