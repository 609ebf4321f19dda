# The spectrum of reversible strips that alternate on one wall, from the middle of one to the next.
parameters: {pitch: 20 um, gap: 4 um, salt: 0.1 mM, diffusion: 2e-9 m^2/s, epsilon: 78.5}
permittivity: epsilon
grid:
  x: {from: -pitch/2, to: pitch/2}
  y: {from: 0, to: 3 * pitch}
species:
  K: {valence: 1, diffusivity: diffusion, initial: salt}
  Cl: {valence: -1, diffusivity: diffusion, initial: salt}
boundaries:
  left: {side: y_min, where: x < -gap/2, potential: 0, reservoir: true}
  right: {side: y_min, where: x > gap/2, potential: 0, reservoir: true}
impedance: {boundary: right, frequencies: [10 kHz, 1 MHz]}
