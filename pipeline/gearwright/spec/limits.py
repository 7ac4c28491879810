"""Bounds on a spec's size, well above real use. The ranges of single keys are in the schema."""

FILE_BYTES = 8_000_000
DEPTH = 20
# Keys and values in one spec, counting each alias as all that it stands for.
VALUES = 600_000
PAIRS = 10_000
CANDIDATES = 100_000_000
# Combinations of swept values that are not numbers. Each is searched apart from the others.
SWEPT_CHOICES = 1_000
# Reading stops after this many problems.
PROBLEMS = 1_000
