"""What the rating's methods cover."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gearwright.families.involute.rating.rating import Rating
from gearwright.model.checks import Check, least
from gearwright.numerics.arrays import Real
from gearwright.standards.iso1328 import SCOPES
from gearwright.standards.materials import OTHER

__all__ = ["scope_check"]

# A typed Young's modulus may differ from the material's by this factor.
_MODULUS_FACTOR = 1.5
_CALCULATED = {"dynamic", "face_load", "transverse_load"}


class _Bound(NamedTuple):
    what: str
    value: Real
    low: float
    high: float
    covered_by: str

    @property
    def inside(self) -> Real:
        """As a share of the nearer end."""
        return np.minimum(
            self.value / self.low - 1 if self.low else 1, 1 - self.value / self.high if self.high < np.inf else 1
        )

    def words(self) -> str:
        end = f"below the {self.low:g}" if self.value < self.low else f"above the {self.high:g}"
        return f"{self.what} is {self.value:.4g}, {end} of {self.covered_by}"


def _bounds(rating: Rating) -> Iterator[_Bound]:
    rated, duty = rating.rated, rating.duty
    design, module = rated.mesh.design, rated.mesh.design.rack.module
    yield _Bound("the transverse contact ratio", rated.mesh.contact_ratio, 1, 2, "the method")
    if duty.plastics:
        yield _Bound("the face width in modules", rated.width / module, 0, 12, "VDI 2736's even load")
    toleranced = not duty.plastics and not duty.factors.keys() >= _CALCULATED
    (modules, diameters, widths), tolerances = SCOPES[duty.edition.tolerances], "ISO 1328's tolerances"
    if toleranced:
        yield _Bound("the module", module, *modules, tolerances)
    for index in rating.wheels:
        tooth, stock, name = rated.teeth[index], duty.stocks[index], design.name(index + 1)
        yield _Bound(f"the {name}'s notch parameter q_s", tooth.section.notch, 1, 8, "the stress correction factor")
        unit, thinnest = ("modules", 1.75) if tooth.is_ring else ("tooth depths", 0.5)
        yield _Bound(f"the {name}'s rim in {unit}", tooth.backing, thinnest, np.inf, "the rim factor")
        if toleranced:
            yield _Bound(f"the {name}'s diameter", rating.deviations.diameter(tooth), *diameters, tolerances)
            yield _Bound(f"the {name}'s face width", tooth.width, *widths, tolerances)
        if stock.has_life_curves:
            yield _Bound(f"the {name}'s root_roughness", duty.root_roughness[index], 0, 40, "the surface factor")
        if stock.name != OTHER:
            own = stock.data.modulus
            likely = round(own / _MODULUS_FACTOR), round(own * _MODULUS_FACTOR)
            yield _Bound(
                f"the {name}'s typed youngs_modulus", duty.moduli[index], *likely, f"{stock.name}, whose own is {own:g}"
            )


def scope_check(rating: Rating) -> Check:
    bounds = list(_bounds(rating))

    def explain(_: float) -> str:
        outside = ", and ".join(bound.words() for bound in bounds if bound.inside < 0)
        return f"the rating is stretched beyond what it covers: {outside or 'the teeth barely meet'}"

    inside = least(bound.inside for bound in bounds)
    return Check(
        "rating_range",
        None,
        "reserve in the rating range",
        "",
        inside,
        explain,
        warn=0.0,
        target_margin=0.0,
        limit_from=None,
    )
