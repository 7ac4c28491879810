"""Reads numbers as engineers write them: with decimal commas, typographic signs and units.

It is written by hand because pint reads ``2,5 mm`` as 25 mm.
"""

import re
import unicodedata
from collections.abc import Callable, Collection
from decimal import Decimal

from gearwright.model.us_units import US_UNITS
from gearwright.spec.problems import shown

__all__ = [
    "QuantityError",
    "as_thousands",
    "clear_decimal",
    "decimal_mark_of",
    "has_decimal_comma",
    "is_quantity",
    "read_number",
    "spellings",
    "unit_factor",
]

# The size of each accepted spelling in the schema's unit. Sizes are text, to be read exactly as decimals.
_US = {unit: str(us.size) for unit, us in US_UNITS.items()}
_INCHES = dict.fromkeys(("in", "inch", "inches", '"', "′′", "”"), _US["mm"])
_METRIC_LENGTHS = {"mm": "1", "мм": "1", "cm": "10", "m": "1000", "um": "0.001", "μm": "0.001"}
_METRIC_TORQUES = {"nm": "1", "knm": "1000", "nmm": "0.001", "ncm": "0.01"}
_METRIC_STRESSES = {"mpa": "1", "n/mm2": "1", "gpa": "1000", "kpa": "0.001", "bar": "0.1"}
_PER_MINUTE = {"m/min": "0.016666666666666667", "mm/min": "0.000016666666666666667"}
# For each of the schema's units: what it measures, and its spellings.
_UNITS: dict[str, tuple[str, dict[str, str]]] = {
    "mm": ("a length", _METRIC_LENGTHS | _INCHES | {"thou": "0.0254"}),
    "μm": (
        "a length",
        {"um": "1", "μm": "1", "mm": "1000", "μin": _US["µm"], "uin": _US["µm"]}
        | dict.fromkeys(_INCHES, "25400")
        | {"thou": "25.4"},
    ),
    "deg": ("an angle", {"deg": "1", "°": "1", "degree": "1", "degrees": "1", "rad": "57.295779513082321"}),
    "N·m": ("a torque", _METRIC_TORQUES | {"lbfft": "1.3558179483314", "lbfin": _US["N·m"]}),
    "MPa": ("a stress", _METRIC_STRESSES | {"psi": _US["MPa"], "ksi": "6.894757293168"}),
    "rpm": ("a speed", {"rpm": "1", "1/min": "1", "/min": "1", "min-1": "1", "r/min": "1", "rev/min": "1"}),
    "1/in": ("a count per inch", {"1/in": "1", "/in": "1", "dp": "1"}),
    "kW": ("a power", {"kw": "1", "w": "0.001", "hp": _US["kW"]}),
    "h": ("a time", {"h": "1", "hours": "1", "hr": "1"}),
    "°C": ("a temperature", {"°c": "1", "c": "1", "degc": "1"}),
    "m2": ("an area", {"m2": "1", "cm2": "0.0001", "mm2": "0.000001", "in2": _US["m²"]}),
    "mm2/s": ("a viscosity", {"mm2/s": "1", "cst": "1"}),
    "kg/m3": ("a density", {"kg/m3": "1", "g/cm3": "1000", "kg/l": "1000"}),
    "arcmin": ("an angle", {"arcmin": "1", "deg": "60", "°": "60"}),
    "N": ("a force", {"n": "1", "kn": "1000", "lbf": _US["N"]}),
    "m/s": ("a velocity", {"m/s": "1", "mm/s": "0.001", "in/s": "0.0254", "ft/min": _US["m/s"]} | _PER_MINUTE),
    "cm3": ("a volume", {"cm3": "1", "cc": "1", "ml": "1", "cm3/rev": "1", "cc/rev": "1"}),
    "l/min": ("a flow", {"l/min": "1"}),
    "parts": ("a share", {"parts": "1", "%": "0.01", "h": "1"}),
    "modules": ("a multiple of the module", {"modules": "1"}),
    "": ("a plain number", {}),
}
# A table's column of remarks is still told from a key by these spellings alone; see `is_quantity`.
_FIRST_SPELLINGS = {spelling for _, sizes in _UNITS.values() for spelling in sizes}
_POUNDS = ("lb", "lbs", "lbf")
_US_TORQUES = {
    spelling: size
    for forces, length, size in (
        (_POUNDS, "ft", _UNITS["N·m"][1]["lbfft"]),
        (_POUNDS, "in", _US["N·m"]),
        (("oz", "ozf"), "in", "0.00706155181422625"),
    )
    for force in forces
    for spelling in (force + length, length + force)
}
_KGF_TORQUES = {"kgfm": "9.80665", "kgm": "9.80665", "kgfcm": "0.0980665", "kgcm": "0.0980665"}
_KGF_TORQUES |= dict.fromkeys(("gfcm", "gcm"), "0.0000980665")
_FAHRENHEIT = ("°f", "degf", "f")
_FURTHER: dict[str, dict[str, str]] = {
    "N·m": _US_TORQUES | _KGF_TORQUES | {"mnm": "0.001", "Mnm": "1000000", "danm": "10"},
    "MPa": {
        "psig": _US["MPa"],
        "barg": "0.1",
        "mbar": "0.0001",
        "pa": "0.000001",
        "kgf/cm2": "0.0980665",
        "kgf/mm2": "9.80665",
    },
    "rpm": dict.fromkeys(("u/min", "upm", "tr/min", "об/мин"), "1") | {"rad/s": "9.5492965855137202", "rev/s": "60"},
    "kW": {"ps": "0.73549875", "cv": "0.73549875", "bhp": _US["kW"], "Mw": "1000", "mw": "0.000001"},
    "h": {"hrs": "1", "hour": "1"},
    "°C": dict.fromkeys(_FAHRENHEIT, _US["°C"]),
    "N": {"lb": _US["N"], "lbs": _US["N"], "kgf": "9.80665", "mn": "0.001", "Mn": "1000000"},
    "l/min": {"lpm": "1", "gpm": _US["l/min"]},
    "": {"%": "0.01"},
}
_UNITS = {unit: (kind, sizes | _FURTHER.get(unit, {})) for unit, (kind, sizes) in _UNITS.items()} | {
    "%": ("a share", {"%": "1"}),
    "kg": ("a mass", {"kg": "1", "g": "0.001", "lb": _US["kg"], "lbs": _US["kg"]}),
}
_WITHOUT_SPELLINGS: tuple[str, dict[str, str]] = ("a plain number", {})
# In these units, "1.500" is as likely to mean 1500 as 1.5.
_RUNS_TO_THOUSANDS = {
    *_UNITS["h"][1], *_UNITS["rpm"][1], *_UNITS["mm2/s"][1],
    "nm", "nmm", "ncm", "lbfft", "lbfin", "mpa", "n/mm2", "kpa", "psi", "w", "n", "lbf", "mm/min", "mm/s",
    "kg/m3", "mm2", "cm2", *_US_TORQUES, "mnm", "gcm", "gfcm", "psig", "mbar", "pa", "lb", "lbs",
}  # fmt: skip
_SIGNS = str.maketrans(dict.fromkeys("−–‒‐‑—﹣", "-") | {"º": "°", "˚": "°", "٫": "."})
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>\d+(?:[.,]\d+|[' ’]\d{3})*[.,]?|[.,]\d+)(?P<power>e[+-]?\d{1,3})? *(?P<unit>.*)",
    re.IGNORECASE,
)
_GROUPED = re.compile(r"(?P<whole>[1-9]\d{0,2}(?P<by>[.,' ’])\d{3}(?:(?P=by)\d{3})*)(?:(?!(?P=by))[.,](?P<part>\d+))?")
_ONE_POINT = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_PLAIN = re.compile(r"\d*[.,]?\d*")
_FRACTION = re.compile(
    r"(?P<sign>[+-]?) ?(?:(?P<whole>\d+)(?: +| ?- ?))?(?P<over>\d+) ?[/⁄] ?(?P<under>[1-9]\d*) *(?P<unit>[^\d\s/.,].*)?"
)
_MINUTES = re.compile(
    r"(?P<sign>[+-]?) ?(?P<degrees>\d+) ?° ?(?P<minutes>[0-5]?\d(?:[.,]\d+)?) ?['′’]"
    r"(?: ?(?P<seconds>[0-5]?\d(?:[.,]\d+)?) ?(?:\"|′′|''|”|’’))?"
)
_VULGAR = re.compile("[¼-¾⅐-⅞]")


class QuantityError(ValueError):
    """A number is ambiguous or has a wrong unit. The message is worded to follow the name of its key."""


def _normalise(text: str) -> str:
    # Without a space before the fraction, normalising would turn 1¼ into 11⁄4.
    return unicodedata.normalize("NFKC", _VULGAR.sub(r" \g<0>", text).translate(_SIGNS)).translate(_SIGNS).strip()


def _spelling(given: str) -> str:
    """Return a unit in lower case and without spaces or dots. Only the M of MW, MN and MNm stays, as mega."""
    spelling = re.sub(r"[ ·⋅*.^]|-(?!\d)", "", _normalise(given))
    return "M" + spelling[1:].lower() if re.fullmatch("M(?i:w|nm?)", spelling) else spelling.lower()


def unit_factor(given: str, unit: str) -> Decimal:
    """Return the size of the ``given`` unit in the schema's ``unit``."""
    spelling = _spelling(given)
    if not spelling:
        return Decimal(1)
    kind, sizes = _UNITS.get(_normalise(unit), _WITHOUT_SPELLINGS)
    if spelling in sizes:
        return Decimal(sizes[spelling])
    other = next((f"is {kind}" for kind, sizes in _UNITS.values() if spelling in sizes), "is no unit known here")
    advice = f"give it in {unit}" if sizes and unit else "leave the unit out"
    raise QuantityError(f"is {kind}, but {shown(given)} {other}; {advice}")


def _converted(number: Decimal, given: str, unit: str, *, difference: bool = False) -> float:
    factor, zero = unit_factor(given, unit), 32 if _spelling(given) in _FAHRENHEIT and not difference else 0
    return float((number - zero) * factor) + 0.0


def spellings(unit: str) -> list[str]:
    """List the units that may be given for this one, in lower case and without spaces or dots."""
    return list(_UNITS.get(_normalise(unit), _WITHOUT_SPELLINGS)[1])


def is_quantity(text: str, without: Collection[str] = ()) -> bool:
    """Tell whether this is a number, bare or in a unit that the first releases knew but for these spellings."""
    text = _normalise(text[:100])
    if _MINUTES.fullmatch(text):
        return True
    found = _FRACTION.fullmatch(text) or _NUMBER.fullmatch(text)
    if not found or (unit := _spelling(found["unit"] or "")) in without:
        return False
    return not unit or unit in _FIRST_SPELLINGS


def decimal_mark_of(text: str) -> str:
    """Return the decimal mark of an unambiguous number, or an empty string."""
    found = _NUMBER.fullmatch(_normalise(text))
    if not found or not _PLAIN.fullmatch(digits := found["digits"]) or _GROUPED.fullmatch(digits):
        return ""
    return digits.strip("0123456789")


def has_decimal_comma(text: str, number: float, unit: str, header_unit: str) -> bool:
    """Tell whether this text was read as ``number`` by taking a comma in it for the decimal mark."""
    return text.count(",") == 1 and number == read_number(
        text.replace(".", "").replace(",", "."), unit, lambda _: False, header_unit, "."
    )


def clear_decimal(whole: str, part: str) -> str:
    """Write a number that has three decimals with fewer or more, so that they cannot be taken for thousands."""
    return f"{whole}.{part}".rstrip("0").rstrip(".") if part.endswith("0") else f"{whole}.{part}0"


def as_thousands(text: str, unit: str, header_unit: str) -> float | None:
    """Return what a number such as ``20.000`` would be if its point grouped thousands.

    It is None for any other form, and in units whose usual values do not run to thousands.

    >>> as_thousands("20.000 h", "h", ""), as_thousands("1.250", "mm", ""), as_thousands("1.200 kNm", "N·m", "")
    (20000.0, None, None)
    """
    found = _NUMBER.fullmatch(_normalise(text)) if "." in text else None
    if not found or found["power"] or not _ONE_POINT.fullmatch(found["digits"]):
        return None
    given = found["unit"] or header_unit
    if _spelling(given or unit) not in _RUNS_TO_THOUSANDS:
        return None
    return float(Decimal(found["sign"] + found["digits"].replace(".", "")) * unit_factor(given, unit))


def _read_compound(text: str, unit: str, header_unit: str) -> float | None:
    """Read a length with a fraction, or an angle with minutes. Return None for any other form.

    >>> _read_compound("1 1/4 in", "mm", ""), _read_compound("14°30'", "deg", "")
    (31.75, 14.5)
    """
    if found := _FRACTION.fullmatch(text):
        if not (given := found["unit"] or header_unit):
            advice = f"add its unit, as in {text} in" if "in" in spellings(unit) else "write it as a decimal"
            raise QuantityError(f"{shown(text)} is a fraction without a unit; {advice}")
        size = Decimal(found["whole"] or 0) + Decimal(found["over"]) / Decimal(found["under"])
    elif found := _MINUTES.fullmatch(text):
        parts = (Decimal((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds"))
        given, size = "°", sum((part / 60**place for place, part in enumerate(parts)), Decimal(0))
    else:
        return None
    return _converted(-size if found["sign"] == "-" else size, given, unit)


def read_number(
    text: str,
    unit: str,
    plausible: Callable[[float], bool],
    header_unit: str = "",
    mark: str = "",
    *,
    difference: bool = False,
) -> float | None:
    """Return the number in the schema's unit, or None if the text is no number.

    ``1,250`` is a decimal only if 1250 is not plausible, or a table's other cells show that this is its ``mark``. A
    ``difference`` of temperatures, such as a sweep's step, has no zero to subtract.

    >>> read_number("0,25 in", "mm", lambda value: True)
    6.35
    """
    if len(text) >= 100:
        return None
    if (number := _read_compound(_normalise(text), unit, header_unit)) is not None:
        return number
    found = _NUMBER.fullmatch(_normalise(text))
    if not found or re.match(r"[:.,/_\-\d](?!/?(in|min))", found["unit"]):
        return None
    unit_factor(given := found["unit"] or header_unit, unit)

    def value(digits: str) -> float:
        return _converted(Decimal(found["sign"] + digits + (found["power"] or "")), given, unit, difference=difference)

    digits = found["digits"]
    decimal = value(digits.replace(",", ".")) if _PLAIN.fullmatch(digits) else None
    if not (grouped := _GROUPED.fullmatch(digits)):
        return decimal
    thousands = value(grouped["whole"].replace(grouped["by"], "") + "." + (grouped["part"] or "0"))
    if decimal is None:
        return thousands
    if grouped["by"] == (mark or ".") or not plausible(thousands):
        return decimal
    whole, part = digits.split(grouped["by"])
    short = clear_decimal(whole, part)
    first, second = (
        f"{found['sign']}{each}{found['power'] or ''} {found['unit']}".strip() for each in (short, whole + part)
    )
    raise QuantityError(f"{shown(text)} is ambiguous: {float(short):g} or {whole}{part}; write {first} or {second}")
