"""The columns of the summary: those that all families share and, between them, those that each family declares."""

from dataclasses import dataclass, replace
from functools import cache
from itertools import chain
from typing import Literal

from gearwright.model.family import ColumnGroups, Family, title_of
from gearwright.model.registry import FAMILIES
from gearwright.model.results import Keys, Row, readable, readable_safety

__all__ = ["COLUMNS", "MEASURED", "PROSE", "Column", "blank_row", "column_groups", "columns_of"]


@dataclass(frozen=True)
class Column:
    name: str
    symbol: str
    unit: str
    meaning: str
    group: str
    kind: Literal["real", "count", "text"]
    title: str = ""  # in the trade's words and without the wheel; `columns_of` fills it in

    @classmethod
    def of_table(cls, name: str, unit: str = "", kind: Literal["real", "count", "text"] = "real") -> "Column":
        """Return a column of one of an entry's own tables."""
        return cls(name, "", unit, "", "", kind, name.replace("_", " "))

    @property
    def wheel(self) -> int | None:
        return int(self.name[-1]) if self.name.endswith(("_1", "_2", "_3", "_4", "_5")) else None

    @property
    def stem(self) -> str:
        return self.name[:-2] if self.wheel else self.name

    @property
    def is_safety(self) -> bool:
        return self.stem.endswith("_safety")

    def readable(self, value: float | int | str | None) -> str:
        """Return a value of this column as text, with the digits that suit it; an empty string for None."""
        return readable_safety(value) if self.is_safety else readable(value, self.unit)


_KINDS: dict[str, Literal["real", "count", "text"]] = {"text": "text", "count": "count"}
_FIRST: ColumnGroups = {
    "Every pair": [
        ("pair", "", "text", "The pair's name"),
        ("type", "", "text", "Tooth form"),
        ("mate", "", "text", "Kind of mate"),
        ("status", "", "text", "pass, warn, fail or error"),
        ("problems", "", "text", "The message of each check that warns or fails, or the cause of an error"),
        ("teeth_k", "z", "count", "Teeth, lobes or pins"),
        ("ratio", "u", "", "z2/z1; none for a rack. Of a set or a train, i: the input's speed over the output's"),
        ("center_distance", "a_w", "mm", "Between the axes; for a rack, from the axis to its datum line"),
        ("tip_diameter_k", "d_a", "mm", "Through the tips"),
        ("root_diameter_k", "d_f", "mm", "Through the roots; for bare pins, the circle that the mate's tips sweep"),
        ("face_width_k", "b", "mm", "Of the part, as given or else its mate's; a ring holds all its discs"),
        (
            "contact_ratio",
            "ε_α",
            "",
            "Transverse, less what undercut removes. Of a trochoid pair, n_c: the mean number of contacts",
        ),
        ("backlash", "j", "mm", "Circumferential and transverse, on the working circle"),
    ],
}
_LAST: ColumnGroups = {
    "Rigid teeth, without clearance": [
        (
            "max_contact_force",
            "F_rigid",
            "N",
            "Needs torque. Involute: the whole normal force. Trochoid: the peak on one contact",
        ),
        ("max_contact_stress", "σ_rigid", "MPa", "Peak nominal Hertz stress; needs face_width"),
    ],
    "Measured on the outlines": [
        ("mesh_overlap", "", "mm", "Deepest overlap as the outlines turn"),
        ("measured_backlash", "", "mm", "Least free play, on the working circle"),
        ("transmission_error", "", "µm", "Peak to peak on the working circle, flanks in touch"),
    ],
    "Remarks": [
        ("notes", "", "text", "Why a figure is empty, what it leaves out, and what was chosen for the pair"),
        ("remedy", "", "text", "For a pair that is not pass: keys to lay over its own, which were tried and work"),
        ("unchecked", "", "text", "What could break this design and was not calculated"),
    ],
}


def _declare(*declared: ColumnGroups) -> dict[str, Column]:
    """Return the columns by name. Where several families declare the same one, the first declaration counts."""
    columns: dict[str, Column] = {}
    for group, rows in chain.from_iterable(groups.items() for groups in declared):
        for stem, symbol, unit, meaning in rows:
            kind = _KINDS.get(unit, "real")
            for name in (stem[:-1] + "1", stem[:-1] + "2") if stem.endswith("_k") else (stem,):
                columns.setdefault(name, Column(name, symbol, "" if unit in _KINDS else unit, meaning, group, kind))
    return columns


@cache
def columns_of(family: Family) -> dict[str, Column]:
    """Return all columns, with the order, groups, titles and symbols in which this family's pairs are shown."""
    columns = _declare(_FIRST, family.columns, *(other.columns for other in FAMILIES.values()), _LAST)
    return {
        name: replace(each, title=title_of(each.stem, family.titles), symbol=family.symbols.get(each.stem, each.symbol))
        for name, each in columns.items()
    }


def column_groups() -> list[ColumnGroups]:
    """Return the declarations of the columns, in the order of the summary."""
    return [_FIRST, *(family.columns for family in FAMILIES.values()), _LAST]


COLUMNS = _declare(*column_groups())
MEASURED = frozenset(name for name, column in COLUMNS.items() if column.group == "Measured on the outlines")
PROSE = frozenset({"problems", "notes", "remedy", "unchecked"})


def blank_row(keys: Keys) -> Row:
    return dict.fromkeys(COLUMNS) | {"pair": keys["name"], "type": keys["type"], "mate": keys.get("mate")}
