"""Writes the files of a run folder as the outcomes arrive, so that memory does not grow with the batch."""

import errno
import hashlib
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO

from gearwright._version import __version__
from gearwright.errors import RunError
from gearwright.model.registry import family_of
from gearwright.model.results import CheckRow, Export, Keys, Outcome, Row, member_name
from gearwright.model.sweeps import samples
from gearwright.outputs import junit, report, tables
from gearwright.outputs.units import units_of
from gearwright.runs.manifest import MANIFEST, manifest_json
from gearwright.runs.write_errors import LONG_PATHS, naming_errors
from gearwright.spec.batch import DEFAULT_EXPORT, Batch

__all__ = ["refuse_long_paths", "write_run"]

# Windows allows 259 characters for a file and 247 for a folder, unless long paths are turned on.
_ALWAYS_ALLOWED = 247
_BLOCK = 2**20


def refuse_long_paths(folder: Path, entries: Sequence[Keys], export: Export) -> None:
    """Raise ``RunError`` if a path would be too long. The limit depends on settings, so the longest one is tried."""
    names = [keys["name"] for keys in entries]
    for keys in entries:
        members = family_of(keys["type"]).rules.members(next(samples(keys)))
        names += [member_name(keys["name"], member) for member in members]
    name = max(names, key=lambda name: len(name.encode("utf-16")))
    has_extras = export.plots or export.settings.keys() != DEFAULT_EXPORT.settings.keys()
    # These stand for the longest file name in a pair's folder.
    path = folder.absolute() / "pairs" / name / ("blocking_contour.svg" if has_extras else "assembly.dxf")
    if len(str(path).encode("utf-16-le", "replace")) // 2 <= _ALWAYS_ALLOWED:
        return
    try:
        path.parent.mkdir(parents=True)
        path.touch()
    except OSError as error:
        if error.errno not in (errno.ENOENT, errno.ENAMETOOLONG, errno.EINVAL):
            raise
        raise RunError(
            f"the files of {name!r} need paths of {len(str(path))} characters, which is too long for this system "
            f"(Windows stops at 260); nothing was written; {LONG_PATHS}"
        ) from None
    path.unlink()
    path.parent.rmdir()
    path.parent.parent.rmdir()


class _Writer:
    def __init__(self, folder: Path, stack: ExitStack) -> None:
        self._folder, self._stack = folder, stack
        self._spools: dict[str, IO[bytes]] = {}
        self.hashes: dict[str, str] = {}

    def write(self, name: str, pieces: Iterable[bytes]) -> None:
        """Write a file, hashing the data rather than the file, so that the manifest reveals any later change."""
        digest, path = hashlib.sha256(), self._folder / name
        with naming_errors(path), path.open("wb") as file:
            for piece in pieces:
                digest.update(piece)
                file.write(piece)
        self.hashes[name] = digest.hexdigest()

    def write_pair(self, pair: str, outcome: Outcome) -> None:
        own = self._folder / "pairs" / pair
        if outcome.files:
            own.parent.mkdir(exist_ok=True)
            own.mkdir()
        for name, data in outcome.files.items():
            with naming_errors(own / name):
                (own / name).write_bytes(data)
            self.hashes[f"pairs/{pair}/{name}"] = outcome.digests[name]

    def spool(self, name: str, text: str) -> None:
        """Keep a piece of a file that is written at the end."""
        with naming_errors(self._folder / name):
            if name not in self._spools:
                self._spools[name] = self._stack.enter_context(tempfile.TemporaryFile(dir=self._folder, buffering=0))  # noqa: SIM115
            data = memoryview(text.encode())
            while data:
                data = data[self._spools[name].write(data) :]

    def spooled(self, name: str) -> Iterable[bytes]:
        self._spools[name].seek(0)
        return iter(partial(self._spools[name].read, _BLOCK), b"")


def write_run(
    folder: Path, batch: Batch, spec: bytes, outcomes: Iterable[tuple[Keys, Outcome]], *, strict: bool
) -> list[Row]:
    """Write all files of one batch into an empty folder, and return the summary rows."""
    rows: list[Row] = []
    designs: list[report.ListedDesign] = []
    searches: list[tuple[str, str]] = []
    checks: list[tuple[str, CheckRow]] = []
    with ExitStack() as stack:
        writer = _Writer(folder, stack)
        for keys, whole in outcomes:
            if whole.row:
                designs.append(report.ListedDesign(whole.row, whole.headline, list(whole.members)))
            else:
                searches.append((keys["name"], whole.checks[0].message))
            for name, outcome in whole.named(keys["name"]):
                writer.write_pair(name, outcome)
                if outcome.row:
                    rows.append(outcome.row)
                if batch.export.workbook:
                    checks += [(name, check) for check in outcome.checks]
                writer.spool("summary.csv", outcome.summary_line)
                writer.spool("checks.csv", outcome.check_lines)
                writer.spool("report.html", outcome.sheet)
        for name, header in (("summary.csv", tables.SUMMARY_HEADER), ("checks.csv", tables.CHECKS_HEADER)):
            writer.write(name, chain([header.encode()], writer.spooled(name)))
        if batch.export.workbook:
            from gearwright.outputs.workbook import workbook

            writer.write("summary.xlsx", [workbook(rows, checks)])
        writer.write("spec.yaml", [spec])
        writer.write("junit.xml", [junit.junit_xml(batch.name, rows, strict=strict)])
        files = [*(name for name in writer.hashes if "/" not in name), MANIFEST]
        head = report.report_head(batch.name, designs, searches, files, __version__, units_of(batch.export))
        writer.write("report.html", chain([head], writer.spooled("report.html"), [report.report_foot()]))
        writer.write(MANIFEST, [manifest_json(batch.name, batch.export, writer.hashes)])
    return rows
