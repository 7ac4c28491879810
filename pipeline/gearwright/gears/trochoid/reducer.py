"""The rest of a reducer: its cam, its bearings, its output pins and its flange, with their figures and checks."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gearwright.gears.body import Body, Holes
from gearwright.gears.bore import Bore
from gearwright.gears.materials import Material
from gearwright.gears.shaft_key import key_checks
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.gears.trochoid.performance import Performance
from gearwright.model.analysis import Figures
from gearwright.model.checks import STRICT, Check
from gearwright.numerics.arrays import Real
from gearwright.standards.hertz import hertz_stress

__all__ = ["Bearing", "Cam", "Flange", "Reducer"]

# What a hardened dowel is assumed to bear in bending, in MPa, and a cam's thinnest sound wall, in mm.
_PIN_STRENGTH, _CAM_WALL = 600.0, 1.0
# The thinnest rolling bearings are this much larger outside than inside, in mm.
_THINNEST_BEARING = 3.0
_LIFE_EXPONENTS = {"ball": 3.0, "roller": 10 / 3}


class Cam(NamedTuple):
    diameter: Real  # of its journals
    bore: Bore


class Bearing(NamedTuple):
    dynamic_rating: Real
    kind: str
    life: Real  # that is wanted, in hours
    life_is_assumed: bool


class Flange(NamedTuple):
    thickness: Real
    diameter: Real
    body: Body  # with the holes for the output pins as its bolt holes


@dataclass(frozen=True, eq=False)
class Reducer:
    """A trochoid pair on a cam. Either the ring is held and the flange is the output, or the other way round."""

    performance: Performance
    flange_is_held: bool = False
    supported: bool = False  # the output pins are held at both ends
    cam: Cam | None = None
    bearing: Bearing | None = None
    flange: Flange | None = None

    @property
    def design(self) -> TrochoidDesign:
        return self.performance.design

    @property
    def holes(self) -> Holes | None:
        return self.performance.bodies[0].holes

    @property
    def reduction(self) -> Real:
        """The turns of the cam for one of the output."""
        return self.design.teeth[self.flange_is_held]

    @property
    def output_torque(self) -> Real:
        """In N·m. The torques on the two wheels go with their teeth."""
        return self.design.torque / 1000 * self.reduction / self.design.nominal.lobes

    @property
    def efficiency(self) -> Real:
        # The same friction at the same load on the teeth is a smaller share of the ring's larger torque.
        loss = 1 / self.performance["efficiency"] - 1
        return 1 / (1 + loss * self.design.teeth[0] / self.reduction)

    @property
    def free_length(self) -> Real:
        """The length of an output pin outside its flanges."""
        return self.design.stack_width(self.design.face_width) + self.design.disc_gap * (1 + self.supported)

    @property
    def pin_stress(self) -> Real:
        """The bending stress in an output pin, from the peak force of the disc that is furthest out."""
        if not self.holes:
            return np.nan
        arm = self.free_length / 4 if self.supported else self.free_length - self.design.face_width / 2
        return 4 * self.performance["output_pin_force"] * arm / (np.pi * self.holes.pin_radius**3)

    @property
    def bearing_life(self) -> Real:
        """L10 in hours, at K_A times the peak load. A bearing turns as fast as the cam does against its disc."""
        if not self.bearing:
            return np.nan
        load = self.design.conditions.application_factor * self.performance["bearing_load"]
        turns = 1e6 * (self.bearing.dynamic_rating / load) ** _LIFE_EXPONENTS[self.bearing.kind]
        life: Real = turns / (60 * self.design.conditions.speed * self.design.teeth[1])
        return life

    def figures(self, columns: Collection[str]) -> Figures:
        found: Figures = {"orbit_ratio": self.reduction, "output_speed": self.design.conditions.speed}
        found["direction"] = "same" if self.flange_is_held else "opposite"
        if "efficiency" in columns or "input_torque" in columns:
            found["efficiency"] = self.efficiency
            found["input_torque"] = self.output_torque / self.reduction / self.efficiency
        if "output_pin_stress" in columns:
            found["output_pin_stress"] = self.pin_stress
        if "bearing_life" in columns:
            found["bearing_life"] = self.bearing_life
        return found

    def _pressure_in_holes(self, holes: Holes, disc: Material) -> Check:
        design, limit = self.design, disc.pitting_strength
        force = design.conditions.application_factor * self.performance["output_pin_force"]
        curvature = 1 / holes.pin_radius - 1 / holes.radius
        stress = np.nan_to_num(hertz_stress(force / design.face_width, curvature, design.contact_modulus))

        def explain(_: float) -> str:
            return (
                f"the output holes would pit: their pins press with {stress:,.0f} MPa at "
                f"{design.conditions.application_factor:g} times the load, above σ_Hlim {limit:,.0f} MPa"
            )

        label = "contact stress in the output holes"
        return Check(
            "output_pins", None, label, "MPa", stress, explain, warn=limit, upper=True, scale=limit, limit_from=None
        )

    def pin_checks(self, disc: Material | None) -> Iterator[Check]:
        """Warn of too few output pins, and of pins that bend or pit. Figures that are empty trip nothing."""
        if not (holes := self.holes):
            return
        yield Check(
            "output_pins", None, "number of output pins", "", holes.count + 0.0,
            lambda _: "fewer than three output pins have a dead point, at which they drive nothing",
            warn=3.0, target_margin=0.0, limit_from=None,
        )  # fmt: skip
        if np.isnan(self.pin_stress).all():
            return
        stress = np.nan_to_num(self.pin_stress)

        def explain(limit: float) -> str:
            basis = " that a hardened dowel is assumed to bear" if limit == _PIN_STRENGTH else " that is allowed"
            return f"the output pins bend with {stress:,.0f} MPa, above the {limit:g} MPa{basis}"

        yield Check(
            "output_pins", None, "bending stress in the output pins", "MPa", stress, explain,
            warn=_PIN_STRENGTH, upper=True, scale=_PIN_STRENGTH, target_margin=0.2,
        )  # fmt: skip
        if disc and disc.pitting_strength:
            yield self._pressure_in_holes(holes, disc)

    def bearing_checks(self) -> Iterator[Check]:
        if not (bearing := self.bearing) or np.isnan(self.bearing_life).all():
            return
        life = np.nan_to_num(self.bearing_life, nan=np.inf, posinf=np.inf)

        def explain(limit: float) -> str:
            wanted = "assumed" if bearing.life_is_assumed and limit == bearing.life else "wanted"
            return f"the eccentric bearing lasts {life:,.0f} h, less than the {wanted} life of {limit:,g} h"

        yield Check(
            "bearing", None, "eccentric bearing's life", "h", life, explain, warn=bearing.life, scale=bearing.life
        )

    def _cam_wall(self, cam: Cam) -> Real:
        """Return the least distance from the bore to the surface of any journal."""
        e, discs = self.design.nominal.eccentricity, self.design.discs
        reach = cam.bore.diameter / 2 + e
        if keyway := cam.bore.keyway:
            # The last journal is the one that stands furthest from the keyway's upper corner.
            corner, center = cam.bore.on_x + 0.5j * keyway[0], e * np.exp(-2j * np.pi / discs)
            reach = np.maximum(reach, np.abs(corner - center))
        return cam.diameter / 2 - reach

    def fit_checks(self) -> Iterator[Check]:
        """Check that the cam and the flange can be made, and that the cam enters the discs."""
        if cam := self.cam:
            wall, room = self._cam_wall(cam), self.performance.bodies[0].bore.diameter - cam.diameter
            yield Check(
                "cam", None, "cam's thinnest wall", "mm", wall,
                lambda limit: f"the cam's thinnest wall is {wall:.3f} mm, and must be above {limit:g} mm",
                warn=_CAM_WALL - 2e-9, fail=0.0, slack=STRICT,
            )  # fmt: skip
            yield Check(
                "cam", None, "disc's bore less the cam's journal", "mm", room,
                lambda _: f"the cam's journal of {cam.diameter:g} mm is not smaller than the disc's bore",
                fail=0.0, slack=STRICT, target_margin=0.0, limit_from=None,
            )  # fmt: skip
            if self.bearing:
                yield Check(
                    "cam", None, "room for the bearing", "mm", np.where(room > 0, room, np.inf)[()],
                    lambda limit: f"no rolling bearing fits: the disc's bore is {room:.3g} mm larger than the journal, "
                    f"and the thinnest need {limit:g} mm",
                    warn=_THINNEST_BEARING, scale=_THINNEST_BEARING, target_margin=0.0, limit_from=None,
                )  # fmt: skip
            if self.flange and self.supported:
                opening, shaft = self.flange.body.bore.diameter, cam.bore.diameter
                yield Check(
                    "cam", None, "flanges' bore less the shaft", "mm", opening - shaft,
                    lambda _: f"the shaft of {shaft:g} mm cannot reach the cam through flanges bored {opening:g} mm",
                    warn=0.0, target_margin=0.0, limit_from=None,
                )  # fmt: skip
        if flange := self.flange:
            yield from (replace(check, subject=None) for check in flange.body.walls(flange.diameter / 2))

    def thin_walls(self, least: Real) -> Iterator[Check]:
        """Warn of a flange with thin walls, or one that is too thin to hold its pins upright."""
        if not (flange := self.flange) or not (holes := self.holes):
            return
        yield from (replace(check, subject=None) for check in flange.body.thin_walls(flange.diameter / 2, least))
        needed = holes.pin_radius * (1.0 if self.supported else 1.5)
        yield Check(
            "thin_wall", None, "flange's thickness", "mm", flange.thickness,
            lambda _: f"a flange of {flange.thickness:g} mm cannot hold its pins upright; they need {needed:g} mm",
            warn=needed, scale=needed, limit_from=None,
        )  # fmt: skip

    def key_checks(self, material: Material | None) -> Iterator[Check]:
        """Check the cam's key, at the input torque without losses."""
        if self.cam:
            design = self.design
            torque = design.conditions.application_factor * self.output_torque / self.reduction
            length = design.stack_width(design.face_width)
            for check in key_checks(Body("cam", bore=self.cam.bore), "the cam", length, torque, material):
                yield replace(check, subject=None)
