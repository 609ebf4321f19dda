# A potential step on an inlaid microdisc, whose current settles at 4 F D c radius
#
# At first the disc draws Cottrell's current. Once the diffusion layer is wider than the disc, it is
# fed from a whole hemisphere, and the current tends to 1.35 nA for the values here.
parameters:
  radius: 5 um
  bias: 0.5 V                # far past the wave
electrostatics: supported
geometry: cylindrical        # x is the distance from the axis, and y the height
grid:
  x: {from: 0, to: 0.5 mm}
  y: {from: 0, to: 0.5 mm}
species:
  Fc: {valence: 0, diffusivity: 7e-6 cm^2/s, initial: 1 mM}
  Fc+: {valence: +1, diffusivity: 7e-6 cm^2/s, initial: 0}
boundaries:
  disc:                      # the rest of its side is an insulator
    side: y_min
    where: x < radius
    potential: bias
    reactions:
      oxidation: {equation: Fc = Fc+ + e-, formal_potential: 0.25 V}
  x_max: {reservoir: true}
  y_max: {reservoir: true}
transient: {end: 0.5 s, save: [5 ms, 50 ms, 0.5 s]}    # the accuracy holds at these times
