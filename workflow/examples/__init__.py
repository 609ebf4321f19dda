"""The figures of the bundled examples.

Each module NAME here has `plot(sweeps)`, which draws the figure `example_NAME` from the sweeps of
config/examples.yaml. Its caption is `captions/example_NAME.rst`.
"""
