# A charged conical nanopore; sweep `bias` to see it rectify
#
# The wall's negative charge makes the narrow tip pass mostly cations. Driven from tip to base
# (negative bias) they enrich the pore in salt, and the other way they deplete it.
parameters:
  bias: -0.5 V               # of the base against the tip
  wall: -15 mC/m^2
  salt: 40 mM
  tip: 2 nm                  # radii
  base: 10 nm
  length: 120 nm
  bath: 40 nm                # depth and radius of the solution on each side
  refine: 1                  # 2 halves every cell
geometry: cylindrical        # x is the radius and y the axis
permittivity: 78.5
accuracy: 6%                 # what this grid gives; automatic axes reach 1% in a minute or two
grid:                        # the sloping wall is a staircase, so it needs short cells along y too
  x: {from: 0, to: bath, cells: 104*refine, finest: 0.1 nm/refine, at: [tip, (tip + base)/2, base]}
  y: {from: -bath, to: length + bath, cells: 720*refine, finest: 0.15 nm/refine, at: [0, length]}
species:
  K+: {valence: +1, diffusivity: 2e-9 m^2/s, initial: salt}
  Cl-: {valence: -1, diffusivity: 2e-9 m^2/s, initial: salt}
solids:
  membrane:
    where: y > 0 and y < length and x > tip + (base - tip) * y/length
    permittivity: 3
    surface_charge: wall
boundaries:
  y_min: {potential: 0, reservoir: true}
  y_max: {potential: bias, reservoir: true}
steady: {}
