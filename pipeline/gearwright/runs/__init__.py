"""Private. Scheduling, cache, run folders and their comparison: the only code that writes to disk."""
