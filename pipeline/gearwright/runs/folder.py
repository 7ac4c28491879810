"""The files of a run folder, written as the outcomes arrive, so that memory does not grow with the batch."""

import hashlib
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from gearwright._version import __version__
from gearwright.formats import junit, report, tables
from gearwright.records.results import Keys, Outcome, Row
from gearwright.runs.manifest import MANIFEST, manifest_json

__all__ = ["write_run"]


def write_run(
    folder: Path, batch: str, spec: bytes, outcomes: Iterable[tuple[Keys, Outcome]], *, strict: bool
) -> list[Row]:
    hashes: dict[str, str] = {}
    rows: list[Row] = []
    searches: list[tuple[str, str]] = []

    with (
        (folder / "summary.csv").open("wb") as summary,
        (folder / "checks.csv").open("wb") as checks,
        (folder / "report.html").open("wb") as page,
        tempfile.TemporaryFile(dir=folder) as sheets,
    ):
        summary.write(tables.SUMMARY_HEADER.encode())
        checks.write(tables.CHECKS_HEADER.encode())
        for keys, outcome in outcomes:
            pair = keys["name"]
            own = folder / "pairs" / pair
            if outcome.files:
                own.mkdir(parents=True)
            for name, data in outcome.files.items():
                (own / name).write_bytes(data)
                hashes[f"pairs/{pair}/{name}"] = outcome.digests[name]
            if outcome.row:
                rows.append(outcome.row)
                summary.write(outcome.summary_line.encode())
            else:
                searches.append((pair, outcome.checks[0].message))
            checks.write(outcome.check_lines.encode())
            sheets.write(outcome.sheet.encode())
        page.write(report.report_head(batch, rows, searches, __version__))
        sheets.seek(0)
        shutil.copyfileobj(sheets, page)
        page.write(report.report_foot())
    (folder / "spec.yaml").write_bytes(spec)
    (folder / "junit.xml").write_bytes(junit.junit_xml(batch, rows, strict=strict))
    for name in ("summary.csv", "checks.csv", "report.html", "spec.yaml", "junit.xml"):
        with (folder / name).open("rb") as file:
            hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
    (folder / MANIFEST).write_bytes(manifest_json(batch, hashes))
    return rows
