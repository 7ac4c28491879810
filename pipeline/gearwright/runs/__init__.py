"""Writes, reads and compares run folders."""
