"""Bounds on a spec's size, well above real use. The ranges of single keys are in the schema."""

FILE_BYTES = 8_000_000
# A workbook's parts, unpacked.
WORKBOOK_BYTES = 40_000_000
DEPTH = 20
# The most keys and values in one spec, with aliases expanded.
VALUES = 600_000
PAIRS = 10_000
CANDIDATES = 100_000_000
# The most combinations of swept values that are not numbers. Each needs an array calculation of its own.
SWEPT_CHOICES = 1_000
# Reading stops after this many problems.
PROBLEMS = 1_000
