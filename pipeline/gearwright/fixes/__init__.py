"""Finds the change of keys that mends a design, among those that its family offers."""
