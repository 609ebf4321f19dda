# Steady diffusion to an inlaid square of side 2; a quarter of it. The far walls hold the profile
# of an endless solution, in which the square acts as a hemisphere of the radius `reach`.
parameters:
  reach: 2 * 0.3667874
  far: 1 - reach / sqrt(x^2 + y^2 + z^2)
kappa: 1
grid:
  x: {from: 0, to: 10}
  y: {from: 0, to: 10}
  z: {from: 0, to: 10}
species:
  A: {valence: 0, initial: 1}
boundaries:
  square: {side: z_min, where: x < 1 and y < 1, potential: 0, reservoir: {A: 0}}
  x_max: {potential: 0, reservoir: {A: far}}
  y_max: {potential: 0, reservoir: {A: far}}
  z_max: {potential: 0, reservoir: {A: far}}
steady: {}
