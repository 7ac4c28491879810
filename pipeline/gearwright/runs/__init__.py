"""Private. Writes, reads and compares run folders."""
