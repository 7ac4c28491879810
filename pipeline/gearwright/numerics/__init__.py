"""Array types, solvers and a work counter. Nothing here is specific to gears."""
