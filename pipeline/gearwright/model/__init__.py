"""What all other packages share: wheels, checks, results, and the interface and registry of families."""
