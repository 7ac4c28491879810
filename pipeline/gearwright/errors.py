"""Errors that are no bug."""

__all__ = ["RunError", "TooFineError"]


class RunError(RuntimeError):
    """A run or a comparison could not be done. Earlier results are intact; the message gives the way out."""


class TooFineError(ValueError):
    """A tolerance would make a file too large. It costs one pair its parts, and the message gives the way out."""
