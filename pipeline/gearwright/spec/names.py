"""Checks names. They become folders, so each must be safe and distinct on Linux, macOS and Windows."""

import re
import unicodedata

from gearwright.spec.problems import shown

__all__ = ["folded", "name_problem"]

_FORBIDDEN = re.compile('[<>:"/\\\\|?*\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)
_MAX_BYTES = 240


def folded(name: str) -> str:
    """Return a form that is equal for all names that some file system takes for the same."""
    visible = "".join(letter for letter in name if letter.isascii() or unicodedata.category(letter) != "Cf")
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", visible).upper().casefold())


def name_problem(name: str) -> str:
    """Say why this cannot name a folder, or return an empty string if it can."""
    if found := _FORBIDDEN.search(name):
        cause = f"it holds {shown(found[0])}; replace that with a hyphen"
    elif not folded(name).strip() or name[0] in ". " or name[-1] in ". ":
        cause = "it starts or ends with a dot or a space; remove that"
    elif _DEVICE.fullmatch(name):
        cause = "Windows keeps it for a device; choose another"
    elif len(name.encode()) > _MAX_BYTES:
        cause = f"it is longer than {_MAX_BYTES} bytes; shorten it"
    else:
        return ""
    return f"the name {shown(name)} cannot name a folder: {cause}"
