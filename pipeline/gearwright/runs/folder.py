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

    def put(name: str, data: bytes) -> None:
        (folder / name).write_bytes(data)
        hashes[name] = hashlib.sha256(data).hexdigest()

    with (
        (folder / "summary.csv").open("wb") as summary,
        (folder / "checks.csv").open("wb") as checks,
        (folder / "report.html").open("wb") as page,
        tempfile.TemporaryFile(dir=folder) as sheets,
    ):
        summary.write(tables.SUMMARY_HEADER)
        checks.write(tables.CHECKS_HEADER)
        for keys, outcome in outcomes:
            pair = keys["name"]
            if outcome.files:
                (folder / "pairs" / pair).mkdir(parents=True)
            for name, data in outcome.files.items():
                put(f"pairs/{pair}/{name}", data)
            if outcome.row:
                rows.append(outcome.row)
                summary.write(tables.summary_line(outcome.row))
            else:
                searches.append((pair, outcome.checks[0].message))
            checks.write(tables.check_lines(pair, outcome.checks))
            sheets.write(outcome.sheet.encode())
        page.write(report.report_head(batch, rows, searches, __version__))
        sheets.seek(0)
        shutil.copyfileobj(sheets, page)
        page.write(report.report_foot())
    for name in ("summary.csv", "checks.csv", "report.html"):
        with (folder / name).open("rb") as file:
            hashes[name] = hashlib.file_digest(file, "sha256").hexdigest()
    put("spec.yaml", spec)
    put("junit.xml", junit.junit_xml(batch, rows, strict=strict))
    (folder / MANIFEST).write_bytes(manifest_json(batch, hashes))
    return rows
