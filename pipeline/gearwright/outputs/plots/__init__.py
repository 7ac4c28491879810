"""Charts as SVG. They are written directly, as building a plotting library's figure takes longer than making a pair."""
