# Bicarbonate beside a cathode that takes CO2 and gives OH- at 50 A/m^2, without migration.
parameters:
  width: 100 um
  taken: 7.23339653e-5 mol/m^2/s
  given: 4.92302809e-4 mol/m^2/s
  uptake: 5.93e3 /M/s
  release: 1.34e-4 /s
  deprotonation: 1e8 /M/s
  protonation: 2.15e4 /s
  c_gas: 34.2 mM
  c_bicarbonate: 499 mM
  c_carbonate: 0.76 mM
  c_hydroxide: 3.3e-4 mM
  d_gas: 1.91e-9 m^2/s
  d_bicarbonate: 0.923e-9 m^2/s
  d_carbonate: 1.19e-9 m^2/s
  d_hydroxide: 5.27e-9 m^2/s
electrostatics: supported
grid:
  x: {from: 0, to: width}
species:
  CO2: {valence: 0, diffusivity: d_gas, initial: c_gas}
  HCO3-: {valence: -1, diffusivity: d_bicarbonate, initial: c_bicarbonate}
  CO3^2-: {valence: -2, diffusivity: d_carbonate, initial: c_carbonate}
  OH-: {valence: -1, diffusivity: d_hydroxide, initial: c_hydroxide}
reactions:
  first: {equation: CO2 + OH- = HCO3-, forward: uptake, backward: release}
  second: {equation: HCO3- + OH- = CO3^2- + H2O, forward: deprotonation, backward: protonation}
boundaries:
  x_min: {flux: {CO2: -taken, OH-: given}}
  x_max: {reservoir: true}
steady: {}
