"""Writes the files of ``gearwright init``: a spec, its schema for editors, a CI workflow and .gitattributes."""

import errno
import os
from collections.abc import Iterator
from importlib import resources
from pathlib import Path

from gearwright.errors import RunError
from gearwright.runs.write_errors import explain_write_error
from gearwright.spec.editor_schema import schema_text

__all__ = ["write_starter"]


_ATTRIBUTES = "parts/** -text"
_ATTRIBUTES_TEXT = (
    f"# Run folders are compared by their hashes, so git must not change their line ends.\n{_ATTRIBUTES}\n"
)


def _completed(attributes: Path) -> str:
    """Add our line to a .gitattributes that lacks it, and say what was done."""
    try:
        known = attributes.read_bytes()
        if _ATTRIBUTES.encode() in known:
            return f"kept {attributes}, which exists"
        if attributes.is_symlink() or b"\0" in known:
            return f"kept {attributes}; save it as UTF-8, with the line: {_ATTRIBUTES}"
        with attributes.open("ab") as file:
            file.write((b"\n" if known[-1:] not in (b"", b"\n") else b"") + _ATTRIBUTES_TEXT.encode())
    except OSError:
        return f"kept {attributes}, which cannot be changed; add the line: {_ATTRIBUTES}"
    return f"added a line to {attributes}"


def write_starter(folder: Path) -> Iterator[str]:
    """Write each file that does not exist yet, and yield a line that says what was done with each."""
    texts = resources.files("gearwright.cli") / "starter_files"
    files = {
        "gears.yaml": (texts / "gears.yaml").read_text(encoding="utf-8"),
        "gearwright.schema.json": schema_text(),
        ".github/workflows/gears.yml": (texts / "workflow.yml").read_text(encoding="utf-8"),
        ".gitattributes": _ATTRIBUTES_TEXT,
    }
    for name, text in files.items():
        path = folder / name
        if path.is_symlink() or path.exists():
            yield _completed(path) if name == ".gitattributes" else f"kept {path}, which exists"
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
        yield f"wrote {path}"
