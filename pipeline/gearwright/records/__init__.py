"""Private. Plain data that every layer shares. Imports nothing heavy."""
