"""Private. YAML or CSV to validated pairs; every message has a position."""
