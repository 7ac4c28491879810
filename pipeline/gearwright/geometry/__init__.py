"""Fitting, offsetting, measuring and rolling outlines of arcs and lines, whatever their tooth form."""
