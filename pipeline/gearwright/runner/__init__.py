"""Runs a batch: the cache, the worker processes and the cluster."""
