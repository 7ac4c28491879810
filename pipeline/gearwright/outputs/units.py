"""Shows figures and sentences in the units that a batch asks for: metric ones, or those of a US shop.

A figure is converted. A sentence keeps its metric numbers, which may be bounds to copy into a spec, and gets the US
value in brackets after each. So a form that is not recognised here stays metric, and stays true.
"""

import math
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from gearwright.model.columns import COLUMNS, Column
from gearwright.model.registry import FAMILIES
from gearwright.model.results import CheckRow, Export, readable
from gearwright.model.schema import declared
from gearwright.model.sheets import Step
from gearwright.model.us_units import US_UNITS

__all__ = ["ALWAYS_METRIC", "METRIC", "Inches", "Units", "key_units", "units_of", "with_unit"]

ALWAYS_METRIC = frozenset(name for family in FAMILIES.values() for name in family.always_metric)
_NUMBER = r"(?<![\w.,−-])[−-]?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[+-]\d+)?"
_RANGE = rf"{_NUMBER}(?: to {_NUMBER})?"
# Keys in braces are matched as a whole, so that nothing is put between them.
_KEYS_OR_QUANTITY = re.compile(
    rf"\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}}|(?P<numbers>{_RANGE}) (?P<unit>{'|'.join(map(re.escape, US_UNITS))})(?![\w/·])"
)
_KEY_WITH_BARE_NUMBER = re.compile(rf"(\w+): \[?(?:\w+, )*{_NUMBER}[],}}]")
# These two kinds of message give their numbers without a unit.
_REQUIREMENT = re.compile(rf"(?P<column>\w+) is (?:{_NUMBER}, and is )?required to be [^;,]*\d")
_POINT = re.compile(rf"(?<=, at )\({_NUMBER}, {_NUMBER}\)")


def _named_units(schema: Any, name: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(schema, dict) and "x-unit" in schema:
        yield name, schema["x-unit"]
    if isinstance(schema, dict | list):
        for key, inner in schema.items() if isinstance(schema, dict) else (("", each) for each in schema):
            yield from _named_units(inner, key)


@cache
def key_units() -> dict[str, str]:
    """Return the unit of each key of a spec that has one, by the key's own name at whatever depth it stands."""
    return {name: unit for name, unit in _named_units(declared()) if unit}


def with_unit(text: str, unit: str) -> str:
    """Put a unit after each number, except one that is a distance from the next.

    >>> with_unit("within 0.001 of 57", "mm")
    'within 0.001 of 57 mm'
    """
    return re.sub(rf"{_NUMBER}(?![.\d]| of )", rf"\g<0> {unit}", text) if unit else text


def _in_us_units(value: float, unit: str, *, difference: bool = False) -> str:
    """Return a metric value as a number in its US unit. Inches have fixed decimals, and the others four digits."""
    value = US_UNITS[unit].convert(value, difference=difference)
    if unit == "mm":
        decimals = 5 if abs(value) < 0.1 else 4
    else:
        digits = 3 - math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0
        decimals = min(digits, {"µm": 0, "°C": 1}.get(unit, 12))
    return f"{round(value, decimals) + 0.0:.{max(decimals, 0)}f}"


def _converted_range(numbers: str, unit: str) -> str:
    ends = numbers.replace("−", "-").replace(",", "").split(" to ")
    return " to ".join(_in_us_units(float(end), unit) for end in ends)


class Units:
    """Metric units, in which everything is calculated. They show each figure and sentence as it is."""

    inches = False

    def unit(self, column: Column) -> str:
        return column.unit

    def figure(self, column: Column, value: float | int | str | None) -> str:
        return column.readable(value)

    def step(self, step: Step) -> Step:
        return step

    def margin(self, check: CheckRow) -> str:
        return readable(check.margin, check.unit)

    def message(self, check: CheckRow) -> str:
        """Return a check's message, with the value and the limit of one that passes in these units."""
        return check.message

    def sentence(self, text: str) -> str:
        return text

    def of_keys(self, keys: str) -> str:
        """Return the words that follow keys such as ``{bore: 25}``, to say which units their numbers are in."""
        return ""


class Inches(Units):
    """The units of a US shop."""

    inches = True

    def _converts(self, column: Column) -> bool:
        return column.unit in US_UNITS and column.stem not in ALWAYS_METRIC

    def unit(self, column: Column) -> str:
        return US_UNITS[column.unit].name if self._converts(column) else column.unit

    def figure(self, column: Column, value: float | int | str | None) -> str:
        if self._converts(column) and isinstance(value, float | int):
            return _in_us_units(value, column.unit)
        return column.readable(value)

    def step(self, step: Step) -> Step:
        """Convert a row of a calculation sheet. One that holds words stays metric as a whole."""
        texts = ["" if value is None else str(value) for value in step.values]
        if step.unit not in US_UNITS or not all(re.fullmatch(_RANGE, text) for text in texts if text):
            return step
        values = [text and _converted_range(text, step.unit) for text in texts]
        return step._replace(values=values, unit=US_UNITS[step.unit].name)

    def margin(self, check: CheckRow) -> str:
        if check.margin is None:
            return ""
        if check.unit not in US_UNITS:
            return f"{super().margin(check)} {check.unit}".strip()
        return f"{_in_us_units(check.margin, check.unit, difference=True)} {US_UNITS[check.unit].name}"

    def message(self, check: CheckRow) -> str:
        if check.status != "pass" or check.unit not in US_UNITS or check.value is None or check.limit is None:
            return check.message
        label, name = check.message.rpartition(": ")[0], US_UNITS[check.unit].name
        value, limit = (_in_us_units(number, check.unit) for number in (check.value, check.limit))
        return f"{label}: {value} {name}, limit {limit} {name}"

    def sentence(self, text: str) -> str:
        """Add the US value after each metric one.

        >>> Inches().sentence("these teeth mesh from 50.8 to 63.5 mm")
        'these teeth mesh from 50.8 to 63.5 mm [2.0000 to 2.5000 in]'
        """

        def required(found: re.Match[str]) -> str:
            return with_unit(found[0], COLUMNS[found["column"]].unit if found["column"] in COLUMNS else "")

        def explained(found: re.Match[str]) -> str:
            if not (unit := found["unit"]):
                return found[0] + self.of_keys(found[0])
            return f"{found[0]} [{_converted_range(found['numbers'], unit)} {US_UNITS[unit].name}]"

        text = _POINT.sub(lambda found: with_unit(found[0], "mm"), _REQUIREMENT.sub(required, text))
        return _KEYS_OR_QUANTITY.sub(explained, text)

    def of_keys(self, keys: str) -> str:
        units = {name: key_units().get(name) for name in _KEY_WITH_BARE_NUMBER.findall(keys)}
        metric = [f"{name} in {unit}" for name, unit in units.items() if unit in US_UNITS]
        return f" ({', '.join(metric)})" if metric else ""


METRIC = Units()


def units_of(export: Export) -> Units:
    return Inches() if export.settings.get("units") == "inch" else METRIC
