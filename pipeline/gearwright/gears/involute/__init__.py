"""Involute wheels and their meshes: geometry, checks, outlines and rating, for one design or arrays of them."""
