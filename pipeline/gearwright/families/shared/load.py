"""The torque on a pair, and whether it crushes the flanks."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from gearwright.families.shared.materials import stocks
from gearwright.fixes.values import round_sizes
from gearwright.model.checks import Check, WayOut
from gearwright.model.keys import both, number, numbers
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real
from gearwright.standards.hertz import contact_modulus

__all__ = ["Load", "elastic_constants", "overload", "part_widths"]

# MPa. The hardest bearing steel dents at about this pressure, at the first turn.
_CRUSHING = 4000.0


def elastic_constants(keys: Keys) -> tuple[tuple[Real, Real], tuple[Real, Real]]:
    """Both Young's moduli and both Poisson's ratios: as typed, or else the materials'."""
    moduli, ratios = both(keys.get("youngs_modulus")), both(keys.get("poisson_ratio"))
    if keys.get("material") is not None:
        first, second = (stock.data for stock in stocks(keys))
        moduli, ratios = (
            (own[0] if typed[0] is None else typed[0], own[1] if typed[1] is None else typed[1])
            for typed, own in (
                (moduli, (first.modulus, second.modulus)),
                (ratios, (first.poisson_ratio, second.poisson_ratio)),
            )
        )
    return numbers(list(moduli)), numbers(list(ratios))


@dataclass(frozen=True, eq=False)
class Load:
    torque: Real  # N·mm; NaN if not given
    widths: tuple[Real, Real]
    contact_modulus: Real  # E*

    @classmethod
    def of(cls, keys: Keys) -> "Load":
        torque = number(keys.get("torque"))
        if keys.get("power") is not None:
            torque = 30_000 / np.pi * number(keys["power"]) / number(keys["speed"])
        return cls(1000 * torque, numbers(keys.get("face_width")), contact_modulus(*elastic_constants(keys)))

    @property
    def face_width(self) -> Real:
        """Over which both wheels carry."""
        return np.fmin(*self.widths)

    @property
    def part_widths(self) -> tuple[Real, Real]:
        """A wheel without a width of its own has its mate's."""
        first, second = (np.where(np.isnan(own), self.face_width, own)[()] for own in self.widths)
        return first, second

    def notes(self) -> list[str]:
        lacking = np.isnan(self.face_width) and not np.isnan(self.torque)
        return ["the torque is not checked for overload, since the stress needs face_width"] if lacking else []


def part_widths(keys: Keys) -> tuple[float | None, float | None]:
    """A wheel without a width of its own has its mate's."""
    first, second = both(keys.get("face_width"))
    return first or second, second or first


def overload(keys: Keys, load: Load, stress: Callable[[], Real], widest: Real) -> Iterator[Check]:
    """``widest`` is the largest face width that would still be of use."""
    unknown = np.isnan(load.face_width).all()
    if keys.get("material") is not None:
        return
    if np.isnan(load.torque).all() or (unknown and "overload" not in (keys.get("limits") or ())):
        return
    peak = np.float64(np.nan) if unknown else stress()

    def explain(limit: float) -> str:
        if np.isnan(peak):
            cause = "face_width is not given" if unknown else "at some position no contact carries the torque"
            return f"the contact stress cannot be held to {limit:g} MPa: {cause}"
        return (
            f"the contact stress {peak:,.0f} MPa is above {limit:,g} MPa"
            + (limit >= _CRUSHING) * ", which crushes any steel"
        )

    def ways_out(_: float) -> Iterator[WayOut]:
        widths = round_sizes(np.fmax(load.face_width, widest / 100), widest)
        yield WayOut("use a face_width of {face_width:g} mm or more", {"face_width": widths})

    # A remedy aims well below the limit, where a hardened flank also lasts.
    yield Check(
        "overload", None, "contact stress", "MPa", peak, explain, ways_out, warn=_CRUSHING, upper=True, scale=_CRUSHING,
        target_margin=0.5,
    )  # fmt: skip
