"""Private. The mathematics of each gear family: arrays in, arrays out, no I/O."""
