"""The error that ends a run."""

__all__ = ["RunError"]


class RunError(RuntimeError):
    """A run or a comparison could not be done. Earlier results are intact; the message gives the way out."""
