"""Sizes beyond which a measured file is refused. They keep reading within about 1 GB of memory."""

FILE_BYTES = 100_000_000  # and of a workbook, once it is unpacked
ROWS = 1_100_000  # a full sheet of a workbook fits
COLUMNS = 2_000
CELLS = 10_000_000
TABLES = 10_000
