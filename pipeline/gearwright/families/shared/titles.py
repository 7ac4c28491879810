"""Reads the key ``drawing`` into the title blocks of an entry's datasheets."""

from collections.abc import Mapping

from gearwright.families.shared import for_wheel
from gearwright.model.results import Keys
from gearwright.model.sheets import Datasheet, Entry, Title

__all__ = ["with_titles"]


def _title(keys: Keys, index: int) -> Title:
    given = for_wheel(keys, "drawing", index) or {}
    notes = given.get("notes") or []
    return Title(
        for_wheel(given, "number", index) or "", given.get("revision", ""), [notes] if isinstance(notes, str) else notes
    )


def with_titles(sheets: dict[str, Datasheet], keys: Keys, indices: Mapping[str, int]) -> dict[str, Datasheet]:
    """Give each sheet its title and its mates' numbers. ``indices`` has each part's place in the per-wheel keys.

    Parts that share a number become the sheets of one drawing, so that each can still be told from the others.
    """
    titles = {name: _title(keys, indices[name]) for name in sheets}
    for name, title in titles.items():
        sharing = [other for other in titles if titles[other].number == title.number] if title.number else [name]
        sheets[name].entry = keys["name"]
        sheets[name].title = title._replace(sheet=(sharing.index(name) + 1, len(sharing)))
    for sheet in sheets.values():
        for heading, mate in sheet.mates.items():
            number, _, _, (place, count) = sheets[mate].title
            if number:
                sheet.table[heading].insert(
                    1, Entry("Its drawing", "", number + (f", sheet {place}" if count > 1 else ""))
                )
    return sheets
