"""What a rating takes from the keys, with what it assumes where they are silent."""

from dataclasses import dataclass
from typing import Any

from gearwright.families.involute.rating.declaration import ASSUMED
from gearwright.families.involute.role import Role
from gearwright.families.shared import Stock, stocks
from gearwright.families.shared.load import elastic_constants
from gearwright.model.keys import both, number, numbers
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real
from gearwright.standards.iso6336.editions import EDITIONS, Edition

__all__ = ["Duty"]


@dataclass(frozen=True, eq=False)
class Duty:
    stocks: tuple[Stock, Stock]
    moduli: tuple[Real, Real]
    edition: Edition
    speed: Real
    life: Real
    application_factor: Real
    grade: Real
    lubricant: str  # oil, grease or dry
    viscosity: Real  # of the oil, at 40 °C
    start_temperature: Real  # the oil's, or without oil the ambient
    roughness: tuple[Real, Real]
    root_roughness: tuple[Real, Real]
    housing_area: Real
    wear_coefficient: Real
    reversed_bending: tuple[bool, bool]
    factors: Keys
    role: Role

    @classmethod
    def of(cls, keys: Keys) -> "Duty":
        def value(key: str) -> Any:
            return ASSUMED[key] if keys.get(key) is None else keys[key]

        def each(key: str) -> list[Any]:
            return [ASSUMED[key] if given is None else given for given in both(keys.get(key))]

        oil = value("oil_grade")
        lubricant = oil if isinstance(oil, str) else "oil"
        return cls(
            stocks=stocks(keys),
            moduli=elastic_constants(keys)[0],
            edition=EDITIONS[value("rating_standard")],
            speed=number(keys["speed"]),
            life=number(value("life")),
            application_factor=number(value("application_factor")),
            grade=number(value("accuracy_grade")),
            lubricant=lubricant,
            viscosity=number(oil),
            start_temperature=number(value("oil_temperature" if lubricant == "oil" else "ambient_temperature")),
            roughness=numbers(each("roughness")),
            root_roughness=numbers(each("root_roughness")),
            housing_area=number(keys.get("housing_area")),
            wear_coefficient=number(keys.get("wear_coefficient")),
            reversed_bending=both(each("reversed_bending")),
            factors=keys.get("factors") or {},
            role=Role.of(keys),
        )

    @property
    def plastics(self) -> tuple[str, ...]:
        return tuple(stock.name for stock in self.stocks if stock.is_plastic)

    @property
    def load_sharing(self) -> Real:
        return number(self.factors.get("load_sharing", self.role.load_sharing))

    @property
    def service_factor(self) -> Real:
        """K_A K_γ."""
        return self.application_factor * self.load_sharing
