# Every rule in a few minutes: snakemake --cores 2 --configfile config/quick.yaml
# The grids are too coarse for some of the verdicts.

results: results/quick

cases:
  capacitance:
    file: config/cases/validation/stern.yaml
    sweep: {bias: [0 mV, 200 mV]}

fits:
  randles:
    file: workflow/studies/fitting/randles.yaml
    data: config/data/synthetic_spectrum.csv
    vary: [Rs, Cdl, k0, D]

convergence:
  cells: [10, 20]
  graded_cells: [10, 20]
  cells_3d: [5, 10]
  time_cells: 6
  time_steps: [40, 80]

newton_vs_fixed_point:
  cells: [10, 50]
  crossover: {cells: 10, steps: 2, kappas: [1, 0.01], species: [2, 4]}

newton_vs_coupled: {grids: [[30]], species: [2, 4], kappas: [1e-3], steps: 2}

conservation: {cells: 12, step: 0.02}

adaptive:
  cells: 6
  uniform_steps: [0.02, 0.04]
  tolerances: [1e-2, 1e-3, 3e-4]
  reference_tolerance: 1e-6

frequency:
  cells: 40
  step: 0.005
  saves: 301
  omegas_over_pi: [0, 15]
  response:
    omegas: {from: 1, to: 10, points: 2}
    steps_per_period: 64

conditioning: {cells: [6], kappas: [1, 4], steps: [1e-6, 1e-4, 1e-2]}

sturdiness:
  grids: [[30], [12, 4]]
  undamped: {grids: [[30]]}
  kappas: [1, 1e-4]
  voltages: [1, 10]
  step_sizes: [1]
  bench: {widths: [10 cm], salts: [1 M]}
  chemistry:
    grids: [[30]]
    step_sizes: [1]
    voltages: [10]
    packings: [0.3]
    born_steps: [30]
    rates: [1e4]
    overpotentials: [0.5]
    rate_constants: [1e-5]

electrolytes: {only: [born]}

validation: {levels: 2}

accuracy: {only: [gouy_chapman, impedance, warburg, absorbing_sphere, pillars]}

fitting: {starts: [10], repeats: 2}

electrodes:
  only: [randles, junction]
  levels: {potentials: 2, widths: [0.5, 5], supports: [10, 100]}

flow:
  only: [levich]
  levels: [poisson]
  multigrid: {cells: 16, peclets: [1e4]}
