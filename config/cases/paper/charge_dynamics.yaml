# The paper's last test: two electrodes are charged until t = 1.5, then driven by a sinusoid.
parameters: {omega_over_pi: 15, n: 200, dt: 5e-4, saves: 1501}
kappa: 1
grid:
  x: {from: -1, to: 1, cells: n}
species:
  cation: {valence: 1, initial: 1}
  anion: {valence: -1, initial: 1}
boundaries:
  x_min: {potential: 0}
  x_max:
    potential: where(t < 1.5, 1, sin(omega_over_pi * pi * t))
transient: {end: 3, step: dt, save: saves, breaks: [1.5]}
solver: {flux: harmonic_mean}
accuracy: unchecked
