# Every number taken from Ding, Wang and Zhou, arXiv:2002.09563. The tolerances are ours.

# Largest error at T = 0.1.
table1:
  - {cells: 10, c1: 1.30e-2, c2: 1.41e-2, psi: 1.00e-3}
  - {cells: 20, c1: 3.40e-3, c2: 3.70e-3, psi: 2.70e-4}
  - {cells: 30, c1: 1.50e-3, c2: 1.60e-3, psi: 1.21e-4}
  - {cells: 40, c1: 8.45e-4, c2: 9.26e-4, psi: 6.87e-5}
  - {cells: 50, c1: 5.42e-4, c2: 5.94e-4, psi: 4.41e-5}
# An entry is held to one unit of its last digit. All seven from 1e-3 up are whole multiples of 1e-4,
# so they were rounded to four decimals and then padded with zeros; they are allowed that rounding.
table1_digits: {significant: 3, decimals: 4, padded_from: 1e-3}
orders: {space: 2, time: 1, tolerance: 0.1}

# Iterations in a step. The seconds are from unstated hardware, so only their ratio is a claim.
table2:
  - {cells: 50, newton: 2, fixed_point: 21, newton_seconds: 82, fixed_point_seconds: 194}
  - {cells: 100, newton: 2, fixed_point: 21, newton_seconds: 1243, fixed_point_seconds: 3615}
  - {cells: 150, newton: 2, fixed_point: 20, newton_seconds: 6892, fixed_point_seconds: 20274}
  - {cells: 200, newton: 2, fixed_point: 19, newton_seconds: 24798, fixed_point_seconds: 73357}
  - {cells: 250, newton: 2, fixed_point: 19, newton_seconds: 68512, fixed_point_seconds: 191746}
  - {cells: 300, newton: 2, fixed_point: 19, newton_seconds: 155486, fixed_point_seconds: 404593}
iteration_tolerance: {newton: 0, fixed_point: 1}
fixed_point_time_over_newton: {from: 2, to: 3}

adaptive:
  steps: 877
  relative_tolerance: 0.02
  step: {min: 0.001, max: 0.05}
  # How near a step must come to either limit to have reached it.
  step_tolerance: 0.02
  # The paper calls the two energy curves almost identical; this bounds their gap over their range.
  energy_tolerance: 0.02

# The paper describes these in words; each is a share of the charge reached by t = 1.5.
charge_dynamics:
  plateau_tolerance: 0.1
  left_at_end_tolerance: 0.1
  fastest_like_none_tolerance: 0.05
