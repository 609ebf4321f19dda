# The flux of an ion through a membrane too thin to screen the field.
# n is the Debye length of the richer side over the thickness.
parameters: {n: 80, bias: 2, left: 1, right: 0.1}
kappa: n^2 * left
grid:
  x: {from: 0, to: 1, cells: 200}
species:
  ion: {valence: 1, initial: left}
boundaries:
  x_min: {potential: 0, reservoir: {ion: left}}
  x_max: {potential: bias, reservoir: {ion: right}}
steady: {}
