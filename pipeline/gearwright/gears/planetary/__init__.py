"""Simple planetary sets: a sun, equal planets on a carrier, and a ring."""
