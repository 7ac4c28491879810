"""What a pair's work is, with what is assumed where the keys are silent."""

from dataclasses import dataclass

from gearwright.families.trochoid.loaded.declaration import ASSUMED, use_of
from gearwright.model.keys import number
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real

__all__ = ["Duty"]


@dataclass(frozen=True, eq=False)
class Duty:
    """Each is the key of its name."""

    use: str
    pressure: Real  # NaN if not given
    discs: Real
    pin_tolerance: Real
    friction: Real
    viscosity: Real
    density: Real
    suction_head: Real
    axial_clearance: Real
    application_factor: Real
    one_ring: int | None  # for a rough answer with stray pins: the one ring that stands for all

    @classmethod
    def of(cls, keys: Keys) -> "Duty":
        names = [name for name in ASSUMED if name in cls.__annotations__]
        values = {name: number(ASSUMED[name] if keys.get(name) is None else keys[name]) for name in names}
        return cls(use_of(keys), number(keys.get("pressure")), one_ring=keys.get("one_ring"), **values)
