# What `snakemake --cores N` builds. config/README.md explains each key.

results: results
solve: true
local_seconds: 10
max_minutes: 1440

# Your own cells, for example:
#   cases:
#     my_cell:
#       file: config/cases/validation/stern.yaml
#       sweep: {bias: [0 mV, 100 mV, 200 mV], salt: [1 mM, 10 mM]}
cases: {}

# Your own fits, for example:
#   fits:
#     my_fit: {file: cell.yaml, data: [slow.csv, fast.csv], vary: [D, k0=1e-6 m/s:1 m/s]}
fits: {}

# `studies: []` switches them all off.
studies:
  - convergence
  - newton_vs_fixed_point
  - conservation
  - adaptive
  - frequency
  - conditioning
  - sturdiness
  - validation
  - accuracy
  - fitting
  - electrolytes
  - newton_vs_coupled
  - electrodes
  - flow

convergence:
  cells: [10, 20, 30, 40, 50]
  graded_cells: [10, 20, 40]
  cells_3d: [10, 20, 30]
  time_cells: 20
  time_steps: [10, 20, 40, 80]

newton_vs_fixed_point:
  cells: [50, 100, 150, 200, 250, 300]
  tolerance: 1e-10
  crossover:
    cells: 50
    steps: 10
    kappas: [1, 0.1, 0.03, 0.01, 0.005, 0.003, 0.001, 1e-4]
    species: [2, 4, 8]

newton_vs_coupled:
  grids: [[600], [36, 36]]
  species: [2, 4, 8, 16]
  kappas: [1, 1e-3, 1e-6]
  steps: 4

conservation: {cells: 50, step: 0.002, end: 1}

adaptive:
  cells: 16
  uniform_steps: [0.001, 0.004, 0.04]
  tolerances: [1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5]
  reference_tolerance: 1e-7

frequency:
  cells: 200
  step: 5e-4
  saves: 1501
  omegas_over_pi: [0, 15, 39, 95]
  response:
    omegas: {from: 0.3, to: 300, points: 13}
    amplitudes: [0.01, 1]
    steps_per_period: 96

conditioning:
  cells: [8, 16]
  kappas: [0.01, 1, 4]
  steps: [1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1, 10]

sturdiness:
  grids: [[100], [24, 4], [32, 32]]
  steps: 3
  undamped: {grids: [[100], [24, 4]], iterations: 20}
  kappas: [1, 1e-2, 1e-4, 1e-6, 1e-8]
  voltages: [1, 10, 20, 40]
  step_sizes: [1e-6, 1e-3, 1, 1e3]
  bench: {widths: [1 mm, 1 cm, 10 cm], salts: [1 mM, 1 M]}
  chemistry:
    grids: [[60], [24, 6]]
    step_sizes: [1e-3, 1e3]
    voltages: [10, 80]
    packings: [1e-4, 1e-2, 0.3, 0.9]
    born_steps: [5, 30, 70]
    rates: [1e-3, 1e4, 1e12]
    overpotentials: [0.5, 2]
    rate_constants: [1e-14, 1e-5, 1e3]

accuracy: {target: 0.01, target_in_1d: 0.001, only: []}

electrolytes: {only: []}

electrodes:
  only: []
  levels: {potentials: 9, widths: [0.1, 0.3, 1, 10], supports: [0.1, 1, 10, 100]}

flow:
  only: []
  levels: [poisson, electroneutral, supported]
  multigrid: {cells: 64, peclets: [1, 100, 1e4]}

validation:
  levels: 4
  checks:
    gouy_chapman: {n: 400, tolerance: 1e-4}
    grahame:
      n: 400
      tolerance: 1e-3
      sweep: {bias: [-100 mV, -60 mV, -20 mV, 20 mV, 60 mV, 100 mV]}
    stern:
      n: 400
      tolerance: 1e-4
      sweep: {bias: [0 mV, 50 mV, 100 mV, 200 mV, 400 mV]}
    donnan:
      n: 800
      tolerance: 1e-8
      sweep: {fixed: [-1 M, -0.3 M, 0.1 M, 0.5 M, 1 M]}
    ohm:
      n: 64
      tolerance: 1e-9
      sweep: {bias: [-0.5 V, 0.1 V, 1 V]}
    goldman_hodgkin_katz:
      n: 80
      tolerance: 1e-4
      sweep: {bias: [-4, -1, 1, 3, 6]}
    limiting_current:
      n: 16000
      tolerance: 1e-3
      sweep: {bias: [0.5, 1.5, 3, 5, 8]}
    junction:
      n: 64
      tolerance: 1e-8
      sweep:
        d_metal: [1.03e-9 m^2/s, 1.33e-9 m^2/s, 1.96e-9 m^2/s]
        offset: [-1 uV, 1 uV]
    impedance: {n: 800, tolerance: 1e-4}
    sphere: {n: 400, tolerance: 1e-4}
    pore: {n: 400, tolerance: 1e-4}
    layered_capacitor: {n: 64, tolerance: 1e-9}
    coaxial_resistor:
      n: 400
      tolerance: 1e-4
      sweep: {outer: [2 mm, 5 mm, 10 mm]}
    varying_coefficients: {n: 128, tolerance: 1e-3}

fitting: {starts: [10, 0.1], repeats: 25}
