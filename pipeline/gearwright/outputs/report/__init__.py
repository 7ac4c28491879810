"""Writes report.html in pieces: its head with the table of all designs, a sheet for each row, and its foot."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import quote

from gearwright.model.columns import COLUMNS, PROSE, Column, columns_of
from gearwright.model.registry import FAMILIES, family_of
from gearwright.model.results import STATUSES, CheckRow, Keys, Outcome, Row, member_name, readable, readable_safety
from gearwright.model.sheets import SheetSection, Step, Table
from gearwright.outputs.units import Units

if TYPE_CHECKING:
    from jinja2 import Environment

__all__ = ["ListedDesign", "report_foot", "report_head", "sheet"]

_SHOWN_ELSEWHERE = {"pair", "type", "mate", "status", *PROSE}
_SAFETY_CHECKS = {check.name for family in FAMILIES.values() for check in family.checks if check.is_safety}
# The table of all designs has room for this many columns of figures.
_MOST_COLUMNS = 7


class ListedDesign(NamedTuple):
    """A row of the table of all designs. A set is one design, and its meshes are its members."""

    row: Row
    headline: Mapping[str, str]
    members: Sequence[str]


class _Figure(NamedTuple):
    column: Column
    title: str
    values: list[Any]  # one value, or one for each wheel


class _Headline(NamedTuple):
    column: Column
    title: str
    value: Any


def _anchor(name: str) -> str:
    import hashlib

    return "pair-" + hashlib.sha256(name.encode()).hexdigest()[:12]


def _step_value(value: float | str | None, step: Step) -> str:
    return readable_safety(value) if step.label.endswith(" safety") else readable(value, step.unit)


def _margin(check: CheckRow, units: Units) -> str:
    if check.margin is not None and check.check in _SAFETY_CHECKS:
        return f"{check.margin:.2f}"
    return units.margin(check)


def _without_remedy(message: str, remedy: str | None) -> str:
    """Return a message without the clause that quotes the remedy, which the report gives only once."""
    before, quoted, _ = message.partition(remedy) if remedy else (message, "", "")
    return (quoted and before.rpartition("; ")[0]) or message


def _cost_of_remedy(row: Row) -> str:
    """Return what the first problem says after the remedy, such as ", which changes the ratio from 2 to 2.1"."""
    return str(row["problems"] or "").split(" | ")[0].partition(row["remedy"])[2] if row["remedy"] else ""


def _notes(row: Row) -> list[str]:
    """Return a row's notes, except one that only repeats what is said beside the remedy."""
    notes = row["notes"].split(" | ") if row["notes"] else []
    return [note for note in notes if note.removeprefix("the remedy ") not in _cost_of_remedy(row)]


def _message(check: CheckRow, units: Units) -> str:
    """Return a check's message. A safety that passes is cut to two decimals, though checks.csv has four."""
    if check.status == "pass" and check.check in _SAFETY_CHECKS:
        return re.sub(r"\d+\.\d{3,}", lambda number: readable_safety(float(number[0])), check.message)
    return units.message(check)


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
        "of_step": _step_value,
        "margin": _margin,
        "message": _message,
        "without_remedy": _without_remedy,
        "cost_of_remedy": _cost_of_remedy,
        "notes": _notes,
        "member_name": member_name,
        "sentence": lambda text: text[:1].upper() + text[1:],
        "subscripted": lambda formula: Markup(re.sub(r"_([\w,]+)", r"<sub>\1</sub>", str(escape(formula)))),
        "anchor": _anchor,
        "segment": lambda name: quote(name, safe=""),
    }
    return templates


def _wheel_count(rows: Sequence[Row]) -> int:
    """Return the largest number of wheels that any of the rows has."""
    further = [column for column in COLUMNS.values() if column.wheel and column.wheel > 2]
    return max((column.wheel or 2 for column in further for row in rows if row[column.name] is not None), default=2)


def _figures(row: Row, titles: Iterable[tuple[Column, str]], wheels: int) -> list[_Figure]:
    """Return those of the figures that the row has. The columns of its wheels share a line, and their stem's title."""
    found: dict[str, _Figure] = {}
    for column, title in titles:
        if column.stem not in found:
            names = [f"{column.stem}_{k}" for k in range(1, wheels + 1)] if column.wheel else [column.name]
            found[column.stem] = _Figure(column, column.title if column.wheel else title, [*map(row.get, names)])
    return [figure for figure in found.values() if any(value is not None for value in figure.values)]


def sheet(
    keys: Keys,
    outcome: Outcome,
    units: Units,
    mesh: str,
    calculation_sheet: Sequence[SheetSection],
    tables: Sequence[Table],
) -> str:
    """Return a pair's section of the report. ``mesh`` is the JSON for its animation."""
    row, family = outcome.row, family_of(keys["type"])
    wheels: Sequence[str] = ()
    main: list[_Figure] = []
    groups: dict[str, list[_Figure]] = {}
    if row and row["status"] != "error" and "select" not in keys:
        columns, left_out = columns_of(family), {*_SHOWN_ELSEWHERE, *family.irrelevant(keys)}
        wheels = family.wheel_titles(keys) or [f"wheel {k}" for k in range(1, _wheel_count([row]) + 1)]
        main = _figures(row, ((columns[name], title) for name, title in family.main_figures(keys).items()), len(wheels))
        every = ((column, column.title) for name, column in columns.items() if name not in left_out)
        for figure in _figures(row, every, len(wheels)):
            groups.setdefault(figure.column.group, []).append(figure)
    troubles = [check for check in outcome.checks if check.status != "pass"]
    template = _templates().get_template("sheet.html")
    return template.render(
        pair=keys,
        outcome=outcome,
        units=units,
        troubles=sorted(troubles, key=lambda check: ("error", "fail", "warn", "waived").index(check.status)),
        wheels=wheels,
        main=main,
        figures=groups,
        mesh=mesh,
        tables=tables,
        calculation_sheet=[(title, list(map(units.step, steps))) for title, steps in calculation_sheet],
    )


def _headline(design: ListedDesign, units: Units) -> dict[tuple[str, str], _Headline]:
    """Return the headline figures that a design has, by their titles and units."""
    filled = ((COLUMNS[name], title) for name, title in design.headline.items() if design.row[name] is not None)
    return {(title, units.unit(column)): _Headline(column, title, design.row[column.name]) for column, title in filled}


def report_head(
    batch: str,
    designs: Sequence[ListedDesign],
    searches: Sequence[tuple[str, str]],
    files: Sequence[str],
    version: str,
    units: Units,
) -> bytes:
    """Return the start of the report, with the table of all designs, the gravest first.

    A figure that at least half of the designs lead with gets a column. The others share a cell, each with its title.
    """
    ordered = sorted(designs, key=lambda design: -STATUSES.index(design.row["status"]))
    figures = [_headline(design, units) for design in ordered]
    uses, with_figures = Counter(key for each in figures for key in each), sum(map(bool, figures))
    most_used = dict(uses.most_common(_MOST_COLUMNS))
    headings = [key for key in uses if 2 * most_used.get(key, 0) >= with_figures]
    head = _templates().get_template("head.html")
    return head.render(
        batch=batch,
        designs=list(zip(ordered, figures, strict=True)),
        headings=headings,
        has_others=len(uses) > len(headings),
        wheels=range(1, _wheel_count([design.row for design in designs]) + 1),
        counts=Counter(design.row["status"] for design in ordered),
        searches=searches,
        files=files,
        version=version,
        units=units,
        statuses=STATUSES,
    ).encode()


def report_foot() -> bytes:
    return _templates().get_template("foot.html").render().encode()
