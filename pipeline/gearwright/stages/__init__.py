"""Calculate, verify, export and search: pure functions from a pair to rows and bytes."""
