"""The gear families, a folder each: arrays in, arrays out, no I/O."""
