"""Writes report.html in pieces: its head with the table of all pairs, a sheet for each pair, and its foot."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import quote

from gearwright.model.columns import COLUMNS, PROSE, Column, columns_of
from gearwright.model.registry import family_of
from gearwright.model.results import STATUSES, Keys, Outcome, Row, readable
from gearwright.model.sheets import SheetSection

if TYPE_CHECKING:
    from jinja2 import Environment

__all__ = ["report_foot", "report_head", "sheet"]

_SHOWN_ELSEWHERE = {"pair", "type", "mate", "status", *PROSE}


class _Figure(NamedTuple):
    column: Column
    values: list[Any]  # one value, or one for each wheel


class _Headline(NamedTuple):
    column: Column
    title: str
    value: Any


def _anchor(name: str) -> str:
    import hashlib

    return "pair-" + hashlib.sha256(name.encode()).hexdigest()[:12]


@cache
def _templates() -> "Environment":
    from jinja2 import Environment, PackageLoader, StrictUndefined
    from markupsafe import Markup, escape

    templates = Environment(
        loader=PackageLoader("gearwright.outputs.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {
        "readable": readable,
        "subscripted": lambda formula: Markup(re.sub(r"_([\w,]+)", r"<sub>\1</sub>", str(escape(formula)))),
        "anchor": _anchor,
        "segment": lambda name: quote(name, safe=""),
    }
    return templates


def _wheel_count(rows: Sequence[Row]) -> int:
    """Return the largest number of wheels that any of the rows has."""
    further = [column for column in COLUMNS.values() if column.wheel and column.wheel > 2]
    return max((column.wheel or 2 for column in further for row in rows if row[column.name] is not None), default=2)


def _figures(row: Row) -> dict[str, list[_Figure]]:
    groups: dict[str, list[_Figure]] = {}
    wheels = range(1, _wheel_count([row]) + 1)
    for column in columns_of(family_of(row["type"])).values():
        if column.wheel in (None, 1) and column.name not in _SHOWN_ELSEWHERE:
            values = [row.get(f"{column.stem}_{number}") for number in wheels] if column.wheel else [row[column.name]]
            if any(value is not None for value in values):
                groups.setdefault(column.group, []).append(_Figure(column, values))
    return groups


def sheet(keys: Keys, outcome: Outcome, mesh: str, calculation_sheet: Sequence[SheetSection]) -> str:
    """Return a pair's section of the report. ``mesh`` is the JSON for its animation."""
    row = outcome.row or {}
    figures = _figures(row) if row else {}
    lead = [
        _Headline(COLUMNS[name], title, row[name]) for name, title in outcome.headline.items() if row[name] is not None
    ]
    template = _templates().get_template("sheet.html")
    return template.render(
        pair=keys,
        outcome=outcome,
        wheels=_wheel_count([row]) if row else 2,
        lead=lead,
        figures=figures,
        plots=outcome.plots,
        mesh=mesh,
        calculation_sheet=calculation_sheet,
    )


def report_head(
    batch: str,
    rows: Sequence[Row],
    headlines: Sequence[Mapping[str, str]],
    searches: Sequence[tuple[str, str]],
    files: Sequence[str],
    version: str,
) -> bytes:
    figures = [
        [_Headline(COLUMNS[name], title, row[name]) for name, title in headline.items()]
        for row, headline in zip(rows, headlines, strict=True)
    ]
    # The table has a column for each row's first figure, its second, and so on. Where those differ, cells get titles.
    places = [{cell[:2] for cell in cells if cell and cell.value is not None} for cells in zip_longest(*figures)]
    titles = {index: place.pop() if len(place) == 1 else None for index, place in enumerate(places) if place}
    ordered = sorted(zip(rows, figures, strict=True), key=lambda entry: -STATUSES.index(entry[0]["status"]))
    counts = Counter(row["status"] for row, _ in ordered)
    head = _templates().get_template("head.html")
    return head.render(
        batch=batch,
        rows=ordered,
        titles=titles,
        wheels=range(1, _wheel_count(rows) + 1),
        counts=counts,
        searches=searches,
        files=files,
        version=version,
        statuses=STATUSES,
    ).encode()


def report_foot() -> bytes:
    return _templates().get_template("foot.html").render().encode()
