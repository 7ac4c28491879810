"""What the rating's methods cover, and the checks that a design lies within that."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from gearwright.gears.involute.rating import Rating
from gearwright.gears.involute.rating.load_factors import LIGHT_LOAD
from gearwright.gears.materials import Material
from gearwright.model.checks import Check, least
from gearwright.numerics.arrays import Real
from gearwright.standards.iso1328 import SCOPES
from gearwright.standards.materials import OTHER

__all__ = ["LEAST_METAL_MODULUS", "fastest", "ordinary_range", "rating_range"]

# A given Young's modulus may differ from the material's by this factor.
_MODULUS_FACTOR = 1.5
# In m/s. The last two are recalled from makers' catalogues, and rounded up.
_FASTEST = {"ordinary gears": 50.0, "metals in grease": 10.0, "printed gears": 12.0}
# In deflections at the most loaded end of the teeth. The bound is our own.
_MOST_RELIEF = 3.0
LEAST_METAL_MODULUS = 20_000.0  # MPa


class _Bound(NamedTuple):
    what: str
    value: Real
    low: float
    high: float
    covered_by: str
    advice: str = ""

    @property
    def inside(self) -> Real:
        """How far the value is inside the range, as a share of the nearer end."""
        return np.minimum(
            self.value / self.low - 1 if self.low else 1, 1 - self.value / self.high if self.high < np.inf else 1
        )

    def words(self) -> str:
        end = f"below the {self.low:g}" if self.value < self.low else f"above the {self.high:g}"
        return f"{self.what} is {self.value:.4g}, {end} of {self.covered_by}{self.advice}"


def _bounds(rating: Rating) -> Iterator[_Bound]:
    rated, duty = rating.rated, rating.duty
    module = rated.mesh.rack.module
    yield _Bound("the transverse contact ratio", rated.mesh.contact_ratio, 1, 2, "the method")
    if rated.plastics:
        yield _Bound("the face width in modules", rated.width / module, 0, 12, "VDI 2736's even load")
    if (shaft := duty.shaft) and "face_load" not in duty.factors and np.isnan(duty.misalignment).all():
        yield _Bound("the pinion's offset over the span", np.abs(shaft.offset) / shaft.span, 0, 0.3, "method C")
    toleranced = rating.calculates_factors
    (modules, diameters, widths), tolerances = SCOPES[duty.edition.tolerances], "ISO 1328's tolerances"
    if toleranced:
        yield _Bound("the module", module, *modules, tolerances)
    for tooth in (wheel.tooth for wheel in rating.wheels):
        material, name = tooth.material, tooth.wheel.label
        yield _Bound(f"the {name}'s notch parameter q_s", tooth.section.notch, 1, 8, "the stress correction factor")
        unit, thinnest = ("modules", 1.75) if tooth.is_ring else ("tooth depths", 0.5)
        yield _Bound(f"the {name}'s rim in {unit}", tooth.backing, thinnest, np.inf, "the rim factor")
        if toleranced:
            yield _Bound(f"the {name}'s diameter in mm", rating.deviations.diameter(tooth), *diameters, tolerances)
            yield _Bound(f"the {name}'s face width in mm", tooth.width, *widths, tolerances)
        if material.has_life_curves:
            yield _Bound(f"the {name}'s root_roughness", tooth.wheel.root_roughness, 0, 40, "the surface factor")
        if material.name != OTHER:
            own = material.data.modulus
            likely = round(own / _MODULUS_FACTOR), round(own * _MODULUS_FACTOR)
            yield _Bound(
                f"the {name}'s given youngs_modulus",
                tooth.wheel.youngs_modulus,
                *likely,
                f"{material.name}, whose own is {own:g}",
            )


def fastest(materials: Sequence[Material], lubricant: str) -> tuple[float, str]:
    """Return the highest pitch line velocity in m/s at which such gears are run, with the words for them."""
    greased_metals = lubricant == "grease" and not any(material.is_plastic for material in materials)
    printed = any(material.is_printed for material in materials)
    kind = "printed gears" if printed else "metals in grease" if greased_metals else "ordinary gears"
    return _FASTEST[kind], kind


def _ordinary_bounds(rating: Rating) -> Iterator[_Bound]:
    rack, ordinary = rating.rated.mesh.rack, "ordinary gears"
    materials = [tooth.material for tooth in rating.rated.teeth]
    velocity = rating.rated.velocity(rating.duty.highest_speed)
    yield _Bound("the pitch line velocity in m/s", velocity, 0, *fastest(materials, rating.duty.lubricant))
    yield _Bound("the helix angle", np.degrees(rack.helix), 0, 30, ordinary)
    yield _Bound("the normal pressure angle", np.degrees(rack.angle), 14, 25, ordinary)
    if given := [
        each.relief.amount
        for each in rating.rated.mesh.wheels
        if each.asked.relief is not None and not each.asked.chooses_relief
    ]:
        loaded = rating.at(rating.duty.torque)
        bent = rating.deviations.deflection(np.maximum(loaded.unit_load, LIGHT_LOAD) * loaded.factors.face_flank)
        yield _Bound(
            "the tip relief over the teeth's deflection", reduce(np.maximum, given) / bent, 0, _MOST_RELIEF, ordinary,
            ", so they knock as they enter",
        )  # fmt: skip
    if moduli := [each.tooth.wheel.youngs_modulus for each in rating.wheels if each.tooth.material.name == OTHER]:
        yield _Bound(
            "the youngs_modulus of the material other", reduce(np.minimum, moduli), LEAST_METAL_MODULUS, np.inf,
            "a metal in oil, as which it is rated", "; name the plastic instead, as in material: pla",
        )  # fmt: skip


def _within(bounds: Iterable[_Bound], label: str) -> Check:
    bounds = list(bounds)

    def explain(_: float) -> str:
        outside = ", and ".join(bound.words() for bound in bounds if bound.inside < -1e-9)
        return f"the rating is stretched beyond what it covers: {outside or 'the teeth barely meet'}"

    inside = least(bound.inside for bound in bounds)
    return Check("rating_range", None, label, "", inside, explain, warn=0.0, target_margin=0.0, limit_from=None)


def rating_range(rating: Rating) -> Check:
    """Check that the formulas and the tables of the rating reach as far as this design."""
    return _within(_bounds(rating), "reserve in the rating range")


def ordinary_range(rating: Rating) -> Iterator[Check]:
    """Check that the design is like the gears with which the methods were proved."""
    yield _within(_ordinary_bounds(rating), "reserve in the range of ordinary gears")
