"""Private. Outlines of arcs and lines: fitting, symmetry, distance and rolling. Knows no tooth form."""
