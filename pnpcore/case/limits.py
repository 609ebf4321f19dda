"""Sizes beyond which input is refused at once. All are far above real use."""

FILE_BYTES = 1_000_000
VALUES = 200_000  # in one document, after aliases are expanded
DOCUMENT_DEPTH = 30
NAME_LENGTH = 100
EQUATION_LENGTH = 10_000

FORMULA_LENGTH = 300_000  # room for a measured waveform of 10,000 points
FORMULA_NESTING = 100
FORMULA_DEPTH = 200  # operations applied one after another, parameters included
FORMULA_SIZE = 10_000  # operations and operands, parameters included

FINEST_ACCURACY = 1e-8
SPECIES = 100
REACTIONS = 200  # in the bulk, or on one wall
COEFFICIENT = 100  # stoichiometric
VALENCE = 10**6
AXIS_LENGTH = (1e-30, 1e30)
CELLS_PER_AXIS = 10**8
STEPS = 10**8
SAVES = 10**6
FREQUENCIES = 10**5
LANDMARKS = 200_000  # jumps, peaks and troughs of one formula
LANDMARK_WORK = 2 * 10**9  # arithmetic operations spent on finding them
