"""The errors that are expected in normal use, and are not bugs."""

__all__ = ["RunError", "TooFineError"]


class RunError(RuntimeError):
    """A run or a comparison could not be done. Earlier results are intact, and the message says what to do."""


class TooFineError(ValueError):
    """A file would be too large, or cannot be made. Only that pair loses its parts, and the message says what to do."""
