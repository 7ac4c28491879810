"""The one table of US units: what each metric unit becomes with ``export: {units: inch}``."""

from decimal import Decimal
from typing import NamedTuple

__all__ = ["KEPT", "US_UNITS", "UsUnit"]


class UsUnit(NamedTuple):
    name: str
    size: Decimal  # in the metric unit
    zero: float = 0.0  # what it reads where the metric unit reads 0

    def convert(self, value: float, *, difference: bool = False) -> float:
        """Return a metric value in this unit. A difference of temperatures has no offset.

        >>> US_UNITS["°C"].convert(100.0), round(US_UNITS["°C"].convert(100.0, difference=True), 9)
        (212.0, 180.0)
        """
        return value * float(1 / self.size) + (0.0 if difference else self.zero)


_INCH, _POUND, _LBF = Decimal("25.4"), Decimal("0.45359237"), Decimal("4.4482216152605")
_LBF_IN, _PSI = Decimal("0.11298482902762"), Decimal("0.006894757293168")

US_UNITS = {
    "mm": UsUnit("in", _INCH),
    "µm": UsUnit("µin", _INCH / 1000),
    "mm²": UsUnit("in²", _INCH**2),
    "m²": UsUnit("in²", (_INCH / 1000) ** 2),
    "cm³": UsUnit("in³", (_INCH / 10) ** 3),
    "l/min": UsUnit("gpm", 231 * (_INCH / 100) ** 3),
    "m/s": UsUnit("ft/min", 12 * _INCH / 60_000),
    "N": UsUnit("lbf", _LBF),
    "N/mm": UsUnit("lbf/in", _LBF / _INCH),
    "N/(mm·µm)": UsUnit("lbf/in²", _PSI / 1000),
    "N·m": UsUnit("lbf·in", _LBF_IN),
    "N·m/arcmin": UsUnit("lbf·in/arcmin", _LBF_IN),
    "kW": UsUnit("hp", Decimal("0.74569987158227")),
    "MPa": UsUnit("psi", _PSI),
    "√MPa": UsUnit("√psi", _PSI.sqrt()),
    "kg": UsUnit("lb", _POUND),
    "kg·m²": UsUnit("lb·in²", _POUND * (_INCH / 1000) ** 2),
    "kg/mm": UsUnit("lb/in", _POUND / _INCH),
    "kg/m³": UsUnit("lb/in³", _POUND / (_INCH / 1000) ** 3),
    "°C": UsUnit("°F", Decimal(5) / 9, 32.0),
}
# A US shop uses these as they are. Oil grades are named after their mm²/s, and data sheets give wear in metric units.
KEPT = frozenset({"", "%", "deg", "arcmin", "rpm", "h", "modules", "parts", "1/in", "mm²/s", "10⁻⁶ mm³/N·m"})
