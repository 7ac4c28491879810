"""Writes charts as SVG directly, since a plotting library's figure takes longer to build than a pair to calculate."""
