"""Exports the list of a machine's parts, made and bought, as parts.csv."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from gearwright.model.results import Export
from gearwright.outputs.tables import table_csv

if TYPE_CHECKING:
    from gearwright.model.assembly import Assembly

SETTINGS: dict[str, Any] = {}


def files(assembly: "Assembly", export: Export) -> Iterator[tuple[str, bytes]]:
    if items := assembly.parts_list:
        yield "parts.csv", table_csv(items[0]._fields, items)
