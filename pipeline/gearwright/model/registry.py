"""Finds the gear families and the output formats, so that no other module has to name them."""

import json
import pkgutil
from collections.abc import Mapping, Sequence
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from gearwright.model.family import Family, common_keys

__all__ = [
    "FAMILIES",
    "FAMILY_KEYS",
    "analysis_class",
    "entry_names",
    "exporter_hooks",
    "exporters",
    "extended",
    "family_of",
    "for_wheels",
]

# The folders under `families`, in the order of their columns.
_FOLDERS = (
    "involute",
    "trochoid",
    "planetary",
    "stepped",
    "wolfrom",
    "compound_cycloid",
    "train",
)
_PACKAGE = Path(__file__).parents[1]


def for_wheels(key: dict[str, Any], wheels: Sequence[str]) -> dict[str, Any]:
    """Return the schema of a per-wheel key whose lists have an entry for each of these wheels."""
    longer = {"minItems": len(wheels), "maxItems": len(wheels), "x-entries": wheels}
    return key | {"anyOf": [option | longer if "items" in option else option for option in key["anyOf"]]}


def extended(own: dict[str, Any], earlier: Mapping[str, dict[str, Any]]) -> dict[str, Any]:
    """Return a family's schema with the keys that it inherits from an earlier family, for more wheels.

    Its ``x-extends`` gives that ``family``, the names of its own ``wheels``, and the keys to go ``without``.
    """
    if not (base := own.get("x-extends")):
        return own
    common, keys = common_keys(), {}
    for name, key in earlier[base["family"]]["properties"].items():
        whole = common[name] if "$ref" in key else key
        if whole.get("x-per-wheel"):
            keys[name] = for_wheels(whole, base["wheels"]) | {"x-inherited": True}
        elif name not in base["without"]:
            keys[name] = key if "$ref" in key else key | {"x-inherited": True}
    taken = {name: key for name, key in keys.items() if name not in base["without"]}
    return own | {"properties": taken | own["properties"]}


FAMILIES: dict[str, Family] = {name: import_module(f"gearwright.families.{name}").FAMILY for name in _FOLDERS}
FAMILY_KEYS: dict[str, dict[str, Any]] = {}
for _name in _FOLDERS:
    FAMILY_KEYS[_name] = extended(
        json.loads((_PACKAGE / "families" / _name / "keys.schema.json").read_bytes()), FAMILY_KEYS
    )
_BY_TYPE = {kind: name for name, keys in FAMILY_KEYS.items() for kind in keys["properties"]["type"]["enum"]}


def family_of(kind: str) -> Family:
    """Return the family for a pair's ``type``."""
    return FAMILIES[_BY_TYPE[kind]]


def _entries(key: Mapping[str, Any]) -> list[str]:
    options = key.get("anyOf", ()) if key.get("x-per-wheel") else ()
    return next((list(option["x-entries"]) for option in options if "x-entries" in option), [])


@cache
def entry_names(kind: str = "", key: str = "") -> list[str]:
    """Return the names of the entries of a per-wheel key, if they have any. Without arguments, return all there are."""
    if kind:
        return _entries(FAMILY_KEYS[_BY_TYPE[kind]]["properties"].get(key, {}))
    names = {name for keys in FAMILY_KEYS.values() for each in keys["properties"].values() for name in _entries(each)}
    return sorted(names)


@cache
def analysis_class(kind: str) -> Any:
    """Import and return the class that calculates pairs of this ``type``."""
    module, name = family_of(kind).analysis.split(":")
    return getattr(import_module(f".{module}", f"gearwright.families.{_BY_TYPE[kind]}"), name)


@cache
def exporters() -> list[ModuleType]:
    """Return the output formats: the modules and folders in ``outputs`` that have ``SETTINGS``."""
    names = sorted(module.name for module in pkgutil.iter_modules([str(_PACKAGE / "outputs")]))
    modules = (import_module(f"gearwright.outputs.{name}") for name in names)
    return [module for module in modules if hasattr(module, "SETTINGS")]


def exporter_hooks(name: str) -> list[Any]:
    """Return the function of this name from each output format that has one."""
    return [getattr(exporter, name) for exporter in exporters() if hasattr(exporter, name)]
