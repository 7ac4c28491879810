"""Writes the files of ``gearwright init``: a starter spec, its schema for editors, and a CI workflow."""

import errno
import os
from collections.abc import Iterator
from importlib import resources
from pathlib import Path

from gearwright.errors import RunError
from gearwright.runs.write_errors import explain_write_error
from gearwright.spec.editor_schema import schema_text

__all__ = ["write_starter"]


def write_starter(folder: Path) -> Iterator[tuple[Path, bool]]:
    """Write each file that does not exist yet. Yield every path, and whether it was written."""
    texts = resources.files("gearwright.cli") / "starter_files"
    files = {
        "gears.yaml": (texts / "gears.yaml").read_text(encoding="utf-8"),
        "gearwright.schema.json": schema_text(),
        ".github/workflows/gears.yml": (texts / "workflow.yml").read_text(encoding="utf-8"),
    }
    for name, text in files.items():
        path = folder / name
        if path.is_symlink() or path.exists():
            yield path, False
            continue
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb", buffering=0) as file:
                try:
                    if file.write(data := text.encode()) < len(data):
                        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
                except BaseException:
                    path.unlink()
                    raise
        except OSError as error:
            raise RunError(f"cannot write {explain_write_error(error, path)}") from None
        yield path, True
