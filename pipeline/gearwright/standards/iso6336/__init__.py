"""ISO 6336 method B, from secondary sources; docs/validation.md says how far each formula can be trusted.

Lengths are in mm, deviations and roughness in µm, stresses in MPa, speeds in m/s and angles in radians. ``overlap`` is
the overlap ratio ε_β, and a ring's tooth count is negative.
"""
