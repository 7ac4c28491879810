"""The specs that a command line names."""

from collections.abc import Sequence
from pathlib import Path

from gearwright.spec.batch import Batch, read_file
from gearwright.spec.names import folded
from gearwright.spec.problems import Position, Problem, SpecError, shown

__all__ = ["read_specs"]


def _spec_files(path: Path) -> list[Path]:
    try:
        if not path.is_dir():
            return [path]
        files = sorted(
            file for file in path.iterdir() if file.suffix.lower() in (".yaml", ".yml") and file.name[0] != "."
        )
    except OSError as error:
        raise SpecError([Problem(Position(str(path)), f"cannot be read: {error.strerror}; check the path")]) from None
    if not files:
        raise SpecError(
            [Problem(Position(str(path)), "this folder has no .yaml file; name a spec, or run `gearwright init`")]
        )
    return files


def read_specs(paths: Sequence[Path]) -> list[Batch]:
    """Every batch, or one error with the problems of all files."""
    problems: list[object] = []
    files: dict[Path, Path] = {}
    for path in paths:
        try:
            files |= {file.absolute(): file for file in _spec_files(path)}
        except SpecError as error:
            problems += error.problems
    batches: dict[str, Batch] = {}
    for file in files.values():
        try:
            batch = read_file(file)
        except SpecError as error:
            problems += error.problems
            continue
        if (twin := batches.setdefault(folded(batch.name), batch)) is not batch:
            message = f"the batch {shown(batch.name)} is also that of {twin.position.file}; give one another name"
            problems.append(Problem(batch.position, message))
    if problems:
        raise SpecError(problems)
    return list(batches.values())
