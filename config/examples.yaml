# The bundled examples, as sweeps: snakemake examples --configfile config/examples.yaml --cores 2
studies: []
cases:
  cell:
    file: pnpcore/examples/cell.yaml
  capacitance:
    file: pnpcore/examples/capacitance.yaml
    sweep:
      bias: [-400 mV, -300 mV, -200 mV, -150 mV, -100 mV, -50 mV, -25 mV, 0 mV,
             25 mV, 50 mV, 100 mV, 150 mV, 200 mV, 300 mV, 400 mV]
      salt: [1 mM, 10 mM, 100 mM]
  impedance:
    file: pnpcore/examples/impedance.yaml
  limiting_current:
    file: pnpcore/examples/limiting-current.yaml
    sweep:
      bias: [0 mV, 15 mV, 30 mV, 50 mV, 75 mV, 100 mV, 150 mV, 200 mV, 300 mV, 400 mV]
  crowding:
    file: pnpcore/examples/crowding.yaml
    sweep:
      bias: [-400 mV, -300 mV, -220 mV, -160 mV, -120 mV, -90 mV, -60 mV, -30 mV, 0 mV,
             30 mV, 60 mV, 90 mV, 120 mV, 160 mV, 220 mV, 300 mV, 400 mV]
      salt: [100 mM, 1 M]
  bipolar_membrane:
    file: pnpcore/examples/bipolar-membrane.yaml
    sweep:
      bias: [-0.05 V, 0 V, 0.05 V, 0.2 V, 0.4 V, 0.5 V, 0.6 V, 0.7 V, 0.8 V, 0.9 V, 1 V]
  ion_channel:
    file: pnpcore/examples/ion-channel.yaml
    sweep:
      bias: [-200 mV, -100 mV, 0 mV, 100 mV, 200 mV]
  interdigitated:
    file: pnpcore/examples/interdigitated.yaml
  interdigitated_step:
    file: pnpcore/examples/interdigitated-step.yaml
  nanopore:
    file: pnpcore/examples/nanopore.yaml
    sweep:
      bias: [-1 V, -0.75 V, -0.5 V, -0.25 V, 0 V, 0.25 V, 0.5 V, 0.75 V, 1 V]
      wall: [-15 mC/m^2, 0 mC/m^2]
  nanopore_grid:
    file: pnpcore/examples/nanopore.yaml
    sweep:
      refine: [0.25, 0.5, 1, 2]
      bias: [-1 V, 1 V]
      wall: [-15 mC/m^2, 0 mC/m^2]
  voltammogram:
    file: pnpcore/examples/voltammogram.yaml
    sweep:
      level: [poisson, electroneutral, supported]
      salt: [100 mM, 1 mM]
  microdisc:
    file: pnpcore/examples/microdisc.yaml
  randles:
    file: pnpcore/examples/randles.yaml
    sweep:
      k0: [0.002 cm/s, 0.005 cm/s, 0.02 cm/s]
  plating:
    file: pnpcore/examples/plating.yaml
  carbon_dioxide:
    file: pnpcore/examples/carbon-dioxide.yaml
    sweep:
      bias: [-1.1 V, -1.2 V, -1.3 V, -1.4 V, -1.5 V, -1.55 V, -1.6 V, -1.65 V, -1.7 V]
  rotating_disc:
    file: pnpcore/examples/rotating-disc.yaml
    sweep:
      speed: [400 rpm, 900 rpm, 1600 rpm, 2500 rpm]
  electrodialysis:
    file: pnpcore/examples/electrodialysis.yaml
    sweep:
      bias: [0.03 V, 0.1 V, 0.2 V, 0.4 V]
