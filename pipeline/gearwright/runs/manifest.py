"""Writes and reads a run's manifest.json: its files' checksums, and the versions that its results depend on."""

import hashlib
import json
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path

from gearwright._version import __version__
from gearwright.errors import RunError
from gearwright.model.registry import exporter_hooks
from gearwright.model.results import Export

__all__ = ["MANIFEST", "environment", "export_versions", "is_inside", "manifest_json", "read_manifest"]

MANIFEST = "manifest.json"
FORMAT_VERSION = 1
_LIBRARIES = (
    "contourpy",
    "ezdxf",
    "jinja2",
    "jsonschema",
    "matplotlib",
    "numpy",
    "pyyaml",
    "reportlab",
    "scipy",
    "shapely",
    "xlsxwriter",
)


@cache
def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "missing"


def _library_versions() -> dict[str, str]:
    return {library: _version(library) for library in _LIBRARIES}


def export_versions(export: Export) -> dict[str, str]:
    """Return the versions of the further libraries that these export settings need."""
    return {library: _version(library) for hook in exporter_hooks("libraries") for library in hook(export)}


@cache
def environment() -> dict[str, str]:
    """Return the versions in use, and a hash of gearwright's code, which can change under one version number."""
    package, code = Path(__file__).parents[1], hashlib.sha256()
    for name in sorted(file.relative_to(package).as_posix() for file in package.rglob("*")):
        if name.endswith((".py", ".html", ".css", ".js", ".json")):
            code.update(f"\0{name}\0{(package / name).read_text(encoding='utf-8')}".encode())
    return {"gearwright": __version__, "gearwright's code": code.hexdigest()[:16], **_library_versions()}


def manifest_json(batch: str, export: Export, hashes: Mapping[str, str]) -> bytes:
    manifest = {
        "format_version": FORMAT_VERSION,
        "gearwright": __version__,
        "libraries": _library_versions() | export_versions(export),
        "batch": batch,
        "files": dict(sorted(hashes.items())),
    }
    return json.dumps(manifest, indent=2, ensure_ascii=False).encode() + b"\n"


def is_inside(name: str) -> bool:
    """Tell whether a listed name stays inside its folder on every system."""
    return not any(part in ("", ".", "..") for part in name.split("/")) and not set(name) & set("\\:\0")


def read_manifest(folder: Path) -> dict[str, str]:
    """Return the listed files with their SHA-256. A name that would leave the folder is dropped."""
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
        version, _ = int(manifest["format_version"]), manifest["gearwright"]
        files = dict(manifest["files"].items()) if version <= FORMAT_VERSION else {}
    except FileNotFoundError:
        raise RunError(
            f"{folder} is not a run folder: it has no {MANIFEST}; name one such as outputs/BATCH/latest"
        ) from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError):
        raise RunError(
            f"{path} is damaged, or not gearwright's; restore it from version control, or use another folder"
        ) from None
    if version > FORMAT_VERSION:
        raise RunError(f"{path} has format {version}, which is newer than this gearwright reads; upgrade gearwright")
    return {name: digest for name, digest in files.items() if is_inside(name)}
