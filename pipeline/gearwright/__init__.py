"""Gear pairs, calculated, verified and exported.

The names in ``__all__`` are the public interface. Every submodule is private and may change in any release.
"""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gearwright._version import __version__
from gearwright.errors import RunError
from gearwright.model.results import RunResult
from gearwright.spec.problems import SpecError

if TYPE_CHECKING:
    from gearwright.stages.design import Design

__all__ = ["Design", "RunError", "RunResult", "SpecError", "__version__", "calculate", "design", "run"]


def __getattr__(name: str) -> Any:
    # Design needs NumPy, which the command must not import merely to start.
    if name == "Design":
        from gearwright.stages.design import Design

        return Design
    raise AttributeError(f"module 'gearwright' has no attribute {name!r}")


def run(
    spec: str | os.PathLike[str] | Mapping[str, Any],
    output: str | os.PathLike[str] | None = None,
    *,
    into: str | os.PathLike[str] | None = None,
    only: str | Sequence[str] = (),
    jobs: int | None = 1,
    cache: bool = True,
    scheduler: str | None = None,
) -> RunResult:
    """Run one batch, as ``gearwright run`` does. ``output`` is ``outputs`` unless given.

    A pair that fails is a result, not an exception. ``jobs=None`` uses all cores for a large batch; with more than
    one job, a script needs Python's usual ``if __name__ == "__main__":`` guard.

    Raises:
        SpecError: the spec is invalid; nothing was written.
        RunError: the run could not be written, or the cluster failed; earlier results are intact.
    """
    # Imported on use, so that the command starts quickly.
    from gearwright.runner.batch import Options, Progress, run_batches
    from gearwright.spec.batch import read_file, read_mapping

    if output is not None and into is not None:
        raise RunError("output and into both say where to write; give only one")
    if jobs is not None and jobs < 1:
        raise RunError(f"jobs is {jobs}; give 1 or more, or None for all cores")
    batch = read_mapping(spec) if isinstance(spec, Mapping) else read_file(Path(spec))
    for warning in batch.warnings:
        warnings.warn(warning, stacklevel=2)
    options = Options(
        output=Path("outputs" if output is None else output),
        into=None if into is None else Path(into),
        only=[only] if isinstance(only, str) else only,
        strict=False,
        jobs=jobs,
        cache=cache,
        scheduler=scheduler,
    )
    (result,) = run_batches([batch], options, Progress())
    return result


def calculate(*, version: int = 1, **pair_keys: Any) -> dict[str, Any]:
    """Return one pair's figures under their column names, with None for an empty cell. Nothing is written.

    The status rests on the formula checks. The outlines are simulated only if ``require`` names a measured column.
    ``version`` is that of a spec.

    >>> round(calculate(type="involute", module=3, teeth=[12, 24], shift=[0.6, 0.36])["center_distance"], 3)
    56.5

    Raises:
        SpecError: a key is invalid.
    """
    from gearwright.spec.batch import DEFAULT_EXPORT, read_pair
    from gearwright.stages.pair import figures

    return figures(read_pair(pair_keys, "calculate", version), DEFAULT_EXPORT)


def design(*, version: int = 2, **pair_keys: Any) -> "Design":
    """Calculate and verify one entry, and return it as an object that shows itself, plots and saves its parts.

    Nothing is written. A design that fails is a result, and has no parts. ``version`` is that of a spec.

    >>> stage = design(type="involute", module=3, teeth=[12, 24], shift=[0.6, 0.36])
    >>> stage.status, list(stage.parts)
    ('pass', ['wheel_1', 'wheel_2'])

    Raises:
        SpecError: a key is invalid.
    """
    from gearwright.spec.batch import DEFAULT_EXPORT, read_pair
    from gearwright.stages.design import Design

    return Design(read_pair(pair_keys, "design", version), DEFAULT_EXPORT)
