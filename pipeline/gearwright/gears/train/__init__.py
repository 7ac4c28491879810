"""The mathematics of trains: what flows through their stages, and where those stand."""
