"""Private. Rows, outlines and charts as bytes: DXF, SVG, CSV, JUnit, HTML."""
