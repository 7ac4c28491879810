"""What the designer asks for: an involute pair's keys as typed arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gearwright.families.involute.fits import Fit
from gearwright.families.involute.key_rules import MATES, made_wheels, measured_spans, stated_shifts
from gearwright.families.involute.role import Role
from gearwright.families.shared.load import Load
from gearwright.geometry.motion import Kind
from gearwright.model.keys import both, number, numbers
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Flag, Real
from gearwright.standards.involute import largest_root_radius, shift_from_span
from gearwright.standards.sizes import TOOTH_SYSTEMS

__all__ = ["BasicRack", "Design"]

_STANDARD_ROOT_RADIUS = 0.38
# More than are ever in mesh at once.
_GAUGE_TEETH = np.float64(11)


@dataclass(frozen=True, eq=False)
class BasicRack:
    """The tool, in the normal section. Angles are in radians, heights in modules."""

    module: Real
    angle: Real
    helix: Real
    addendum: Real
    dedendum: Real
    asked_root_radius: Real  # NaN for the standard one
    relief: Real = np.nan  # the rounding that a second attempt takes instead

    @cached_property
    def room(self) -> Real:
        return largest_root_radius(self.angle, self.dedendum)

    @cached_property
    def root_radius(self) -> Real:
        asked = np.where(np.isnan(self.asked_root_radius), _STANDARD_ROOT_RADIUS, self.asked_root_radius)
        return np.minimum(np.fmin(asked, self.relief), np.maximum(self.room, 0))

    def relief_for(self, mate_addendum: Real) -> Real:
        """The rounding that ends where the mate's tips do. NaN if one was typed, or the standard one is no larger."""
        radius = (self.dedendum - mate_addendum) / (1 - np.sin(self.angle))
        # The standard 0.38 is itself this figure, rounded up from 0.37995.
        smaller = np.isnan(self.asked_root_radius) & (radius >= 0) & (radius < self.root_radius - 1e-4)
        return np.where(smaller, radius, np.nan)[()]

    @cached_property
    def form_depth(self) -> Real:
        """How far below the datum line the tool's flank is straight."""
        depth: Real = self.dedendum - self.root_radius * (1 - np.sin(self.angle))
        return depth

    @property
    def rounding_height(self) -> Real:
        return self.module * (self.dedendum - self.form_depth)

    @cached_property
    def transverse_angle(self) -> Real:
        return np.arctan(np.tan(self.angle) / np.cos(self.helix))

    @cached_property
    def transverse_module(self) -> Real:
        return self.module / np.cos(self.helix)

    @cached_property
    def base_helix(self) -> Real:
        helix: Real = np.arcsin(np.sin(self.helix) * np.cos(self.angle))
        return helix

    @cached_property
    def base_pitch(self) -> Real:
        return np.pi * self.transverse_module * np.cos(self.transverse_angle)

    def thickness(self, shift: Real) -> Real:
        """Normal tooth thickness on the reference circle."""
        return self.module * (np.pi / 2 + 2 * shift * np.tan(self.angle))

    def shift_for(self, allowance: Real) -> Real:
        """The shift that adds this much to the normal thickness."""
        return allowance / (2 * self.module * np.tan(self.angle))

    def rounding(self, slope: Real) -> tuple[Real, Real]:
        """The point of the tool's rounded tip whose normal makes this angle with the datum line.

        Returns its height over the datum line and its transverse distance from the middle of the wheel's tooth.
        """
        radius = self.root_radius
        across = np.pi / 4 + (self.dedendum - radius) * np.tan(self.angle) + radius / np.cos(self.angle)
        height = radius * (1 - np.sin(slope)) - self.dedendum
        return self.module * height, self.transverse_module * (across - radius * np.cos(slope))


def _module(keys: Keys, helix: Real) -> Real:
    if keys.get("diametral_pitch") is not None:
        return 25.4 / number(keys["diametral_pitch"])
    if keys.get("circular_pitch") is not None:
        return number(keys["circular_pitch"]) / np.pi
    if keys.get("transverse_module") is not None:
        return number(keys["transverse_module"]) * np.cos(helix)
    return number(keys["module"])


def _racks(keys: Keys) -> tuple[BasicRack, BasicRack]:
    """Without a tooth system, every key has a value."""
    system = TOOTH_SYSTEMS[keys.get("tooth_system") or "iso53_a"]

    def typed_or(value: Any, named: Real) -> Real:
        return named if value is None else number(value)

    helix = np.radians(np.abs(number(keys["helix_angle"])))
    module, angle = _module(keys, helix), np.radians(typed_or(keys.get("pressure_angle"), system.pressure_angle))

    def rack(addendum: Any, dedendum: Any, root_radius: Any) -> BasicRack:
        depth = typed_or(dedendum, system.dedendum + system.extra_depth / module)
        # A key beside the system may leave no room for its rounding.
        named = np.clip(largest_root_radius(angle, depth), 0, number(system.root_radius)) if root_radius is None else 0
        return BasicRack(module, angle, helix, typed_or(addendum, system.addendum), depth, typed_or(root_radius, named))

    heights = [keys.get(key) for key in ("addendum", "dedendum", "root_radius")]
    first, second = zip(*map(both, heights), strict=True)
    # One object for both wheels is calculated once.
    return (rack(*first), rack(*second)) if any(isinstance(each, list) for each in heights) else (rack(*first),) * 2


@dataclass(frozen=True, eq=False)
class Design:
    """Keys that were not given, and shifts still to be chosen, are NaN."""

    mate: Kind
    racks: tuple[BasicRack, BasicRack]
    teeth: tuple[Real, Real]  # a ring's count is negative, as in ISO 21771
    rule: str  # how the shifts are found: given, first, second, equal, balanced, auto, or roughly as auto
    shift: tuple[Real, Real]
    center_distance: Real
    shift_sum: Real
    backlash: Real
    tip_shortening: bool
    tip_diameter: tuple[Real, Real]
    load: Load
    alone: bool  # the mate is a rack that only serves as a gauge
    existing: int | None  # the wheel that keeps its full tips
    made: tuple[bool, bool]  # the wheels that cannot be thinned
    free_sum: bool  # shift_sum: auto
    rounded_shifts: Flag = False  # the typed shifts jam only by their rounding, and the teeth are thinned for it
    names: tuple[str, str] | None = None
    thinning: tuple[Real, Real] | None = None  # the shift taken off each wheel, where that fixes the backlash
    fit: Fit | None = None
    halves: int = 1  # 2 for a herringbone
    by_tooth_fit: bool = False  # and not by `backlash`
    larger_first: bool = False  # wheel 2 is the pinion

    @classmethod
    def of(cls, keys: Keys) -> "Design":
        racks, alone = _racks(keys), keys["mate"] == "none"
        z1, z2 = numbers(keys["teeth"])
        shifts = stated_shifts(keys)
        free = isinstance(shifts[0], str), isinstance(shifts[1], str)
        rule = shifts[0] if all(free) else "first" if free[1] else "second" if free[0] else "given"
        rack = racks[0]
        x1, x2 = (
            number(shift)
            if span is None
            else shift_from_span(number(span), spanned, z, rack.module, rack.angle, rack.transverse_angle)
            for shift, span, spanned, z in zip(
                shifts, measured_spans(keys), numbers(keys.get("span_teeth")), (z1, z2), strict=True
            )
        )
        if alone or keys["mate"] == "rack":
            # A rack has no shift to choose.
            rule, x2 = {"first": "given", "second": "auto"}.get(rule, rule), 0.0
        # A rack has no diameter, and takes the fit of its pinion's.
        across = z1 if alone or keys["mate"] == "rack" else z2
        fit, thinning = Fit.of(keys, (z1 * rack.transverse_module, across * rack.transverse_module)), None
        if fit and keys.get("tooth_fit") is not None:
            thinning = both([-rack.shift_for((upper + lower) / 2) for upper, lower in fit.allowances])
        if (larger_first := Role.of(keys).larger_first) is None:
            larger_first = keys["mate"] == "external" and bool(np.all(z1 > z2))
        return cls(
            mate="rack" if alone else keys["mate"],
            racks=racks,
            teeth=(z1, _GAUGE_TEETH if alone else -z2 if keys["mate"] == "internal" else z2),
            rule=rule,
            shift=(x1, x2),
            center_distance=number(keys.get("center_distance")),
            shift_sum=number(keys.get("shift_sum")),
            backlash=np.nan_to_num(number(keys.get("backlash"))),
            tip_shortening=keys["tip_shortening"],
            tip_diameter=numbers(keys.get("tip_diameter")),
            load=Load.of(keys),
            alone=alone,
            existing=keys.get("existing"),
            made=made_wheels(keys),
            free_sum=isinstance(keys.get("shift_sum"), str),
            names=Role.of(keys).names,
            thinning=thinning,
            fit=fit,
            halves=2 if keys.get("herringbone") else 1,
            by_tooth_fit=thinning is not None,
            larger_first=larger_first,
        )

    @property
    def rack(self) -> BasicRack:
        """Wheel 1's; its module and angles are those of the pair."""
        return self.racks[0]

    def name(self, wheel: int) -> str:
        if self.names:
            return self.names[wheel - 1]
        if self.larger_first:
            return ("gear", "pinion")[wheel - 1]
        return MATES[self.mate] if wheel == 2 else "wheel" if self.alone else "pinion"

    @property
    def pinion_diameter(self) -> Real:
        """The reference diameter of the smaller wheel, whichever is listed first."""
        teeth = np.minimum(*self.teeth) if self.mate == "external" else self.teeth[0]
        return self.rack.transverse_module * teeth

    def backlash_share(self, wheel: int) -> float:
        """Of wheel 1 or 2."""
        return 0.0 if self.made[wheel - 1] else 1.0 if any(self.made) else 0.5

    @property
    def fixed_centers(self) -> bool:
        return not np.isnan(self.center_distance).any()

    @property
    def derives_backlash(self) -> bool:
        return self.rule == "given" and self.fixed_centers

    @property
    def sign(self) -> int:
        """Of wheel 2's radii and of the centre distance."""
        return -1 if self.mate == "internal" else 1

    @property
    def inverse_ratio(self) -> Real:
        """z1/z2: negative for a ring, zero for a rack."""
        return 0.0 if self.mate == "rack" else self.teeth[0] / self.teeth[1]

    @cached_property
    def reference_center_distance(self) -> Real:
        teeth = self.teeth[0] if self.mate == "rack" else self.teeth[0] + self.teeth[1]
        return self.rack.transverse_module * teeth / 2
