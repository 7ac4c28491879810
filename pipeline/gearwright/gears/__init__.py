"""The mathematics of gears. It takes wheels and meshes, and knows no spec."""
