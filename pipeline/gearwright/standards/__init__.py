"""Published formulas and tables, as pure functions and data. They take numbers, and never a spec."""
