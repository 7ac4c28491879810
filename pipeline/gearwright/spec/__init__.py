"""Reads YAML and CSV into validated pairs. Every message says where in the file its problem is."""
