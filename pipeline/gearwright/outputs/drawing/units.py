"""Writes the lengths of a datasheet, which are in mm, in the units of the drawing."""

from collections.abc import Sequence
from typing import NamedTuple

from gearwright.model.sheets import DEFAULT, Entry, Size, Words

__all__ = ["SheetUnits"]

_INCH = 25.4
# Limits that are closer than this many inches get a fifth decimal, since rounding would move them too far.
_CLOSE = 0.001


def _short(value: float, decimals: int) -> str:
    return f"{value:z.{decimals}f}".rstrip("0").rstrip(".")


def _in_inches(lengths: Sequence[float], *, fine: bool) -> str:
    close = len(lengths) == 2 and 0 < abs(lengths[0] - lengths[1]) < _CLOSE * _INCH
    return " / ".join(f"{length / _INCH:z.{5 if fine or close else 4}f}" for length in lengths)


class SheetUnits(NamedTuple):
    name: str = "mm"
    both: bool = False  # a metric drawing gives inches too

    @property
    def inch(self) -> bool:
        return self.name == "inch"

    @property
    def per_mm(self) -> float:
        return 1 / _INCH if self.inch else 1.0

    def length(self, size: float) -> str:
        """Write a length. As is the custom, millimetres have no zeros at the end, and inches have all their places.

        >>> SheetUnits().length(30), SheetUnits().length(13.8), SheetUnits("inch").length(12.7)
        ('30', '13.8', '0.5000')
        """
        return f"{size / _INCH:z.4f}" if self.inch else _short(size, 3)

    def zone(self, size: float) -> str:
        """Write a tolerance. In inches it is rounded down, so that it allows no more than the metric one."""
        return _short(int(size / _INCH * 1e5 + 1e-6) / 1e5, 5) if self.inch else _short(size, 4)

    def words(self, words: Words) -> str:
        if isinstance(words, str):
            return words
        return words.template.format(*(self.length(size) + self._bracketed(size) for size in words.lengths))

    def _bracketed(self, size: float) -> str:
        return f" [{size / _INCH:.4f}]" if self.both else ""

    def dimension(self, size: Size, value: float) -> str:
        """Return the text of a dimension, with <> in place of its value."""
        words = f"{size.sign}<>"
        if limits := size.limits:
            each = (
                f"{'+' if one > 0 else '−'}{self.zone(abs(one))}" if one else "0"
                for one in (limits.upper, limits.lower)
            )
            words += f" {limits.fit or '/'.join(each)}{DEFAULT * limits.default}"
        words += self._bracketed(value)
        return f"({words})" if size.role == "auxiliary" else words

    def values(self, entry: Entry) -> list[str]:
        """Return the cells for the value of a table's row: one, or one for mm and one for inches."""
        text, inches = self.words(entry.text), _in_inches(entry.lengths, fine=entry.fine)
        if self.inch:
            return [text + inches]
        if entry.fine:
            text += " / ".join(f"{1000 * length:g}" for length in entry.lengths) + " µm"
        else:
            # The limits of a fit such as JS9 fall on half a micron.
            halves = len(entry.lengths) == 2 and all(abs(2000 * each % 2 - 1) < 1e-6 for each in entry.lengths)
            text += " / ".join(f"{length:z.{3 + halves}f}" for length in entry.lengths)
        return [text, inches] if self.both else [text]
