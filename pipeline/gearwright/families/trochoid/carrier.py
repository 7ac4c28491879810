"""The ring or hub that holds the pins. Its surface is a circle that cuts through every pin."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearwright.families.trochoid import ways
from gearwright.families.trochoid.design import Design
from gearwright.fixes.values import round_sizes
from gearwright.geometry.fitting import Curve, circular
from gearwright.model.checks import STRICT, Check, WayOut, down, up
from gearwright.numerics.arrays import Flag, Point, Points, Real, Reals, shape_of, steps

__all__ = ["Carrier"]

# Along half an envelope's flank. The gap between two of them errs by well under a micron.
_SWEPT_POINTS = 129


@dataclass(frozen=True, eq=False)
class Carrier:
    """A depth is a radius times the side, so that it always grows into the carrier, away from the trochoid wheel."""

    design: Design

    @property
    def _pockets(self) -> bool:
        return self.design.carrier == "pockets"

    @cached_property
    def _shallowest(self) -> Real:
        """The carrier must clear the trochoid wheel's tips."""
        return self.design.nominal.side * self.design.wheel.swept_radius

    @cached_property
    def _deepest(self) -> Real:
        """It must still reach the pins."""
        pins = self.design.nominal
        return pins.side * pins.circle_radius + pins.pin_radius

    @cached_property
    def _meeting(self) -> Real:
        """The depth at which neighbouring pins first meet; infinite if they stand apart."""
        pins = self.design.nominal
        overlap = pins.pin_radius**2 - (pins.circle_radius * np.sin(np.pi / pins.pins)) ** 2
        depth = pins.side * pins.circle_radius * np.cos(np.pi / pins.pins) - np.sqrt(np.maximum(overlap, 0))
        return np.where(overlap > -1e-9 * pins.pin_radius**2, depth, np.inf)[()]

    @cached_property
    def _depth(self) -> Real:
        pins, given = self.design.nominal, self.design.carrier_diameter
        depth: Real = pins.side * given / 2
        if np.isnan(given).any():
            # Half of each pin is held, unless the wheel's tips need the room.
            depth = pins.side * pins.circle_radius
            if self._pockets:
                # Between seats that nearly meet, the steel is cut back past its thin neck.
                close = pins.circle_radius * np.sin(np.pi / pins.pins) < 1.1 * pins.pin_radius
                neck = pins.side * pins.circle_radius * np.cos(np.pi / pins.pins) + 0.2 * pins.pin_radius
                depth = np.where(close, np.maximum(depth, neck), depth)[()]
            # A tenth of the way from the wheel's tips to the backs of the pins is left as running clearance.
            depth = np.maximum(depth, 0.9 * self._shallowest + 0.1 * self._deepest)
        return depth

    @property
    def _surface(self) -> Real:
        """Its depth between the pins. Merged pins hide whatever lies behind the point where they meet."""
        return self._depth if self._pockets else np.minimum(self._depth, self._meeting)

    @cached_property
    def fillet_center(self) -> Point:
        """Of the cutter that touches the pin on +x and the surface, or else the next pin. Without one, the corner."""
        pins, fillet = self.design.nominal, self.design.fillet_radius
        reach, half = pins.pin_radius + fillet, np.pi / pins.pins
        spare = reach**2 - (pins.circle_radius * np.sin(half)) ** 2
        wedged = pins.side * pins.circle_radius * np.cos(half) - np.sqrt(np.maximum(spare, 0))
        depth = np.minimum(self._surface - fillet, np.where((spare > 0) & (fillet > 0), wedged, np.inf))
        cosine = (pins.circle_radius**2 + depth**2 - reach**2) / (2 * pins.circle_radius * np.abs(depth))
        center: Point = np.abs(depth) * np.exp(1j * np.arccos(np.clip(cosine, -1, 1)))
        return center

    @property
    def radius(self) -> Real:
        """Of the surface between the pins."""
        if not np.any(fillet := self.design.fillet_radius):
            return np.abs(self._surface)
        radius: Real = np.abs(self.fillet_center) + self.design.nominal.side * fillet
        return radius

    @property
    def holds_pins(self) -> Flag:
        """Whether the surface cuts through them."""
        return np.abs(np.abs(self._surface) - self.design.nominal.circle_radius) < self.design.nominal.pin_radius

    @property
    def edge(self) -> Real:
        """Where a pin's own surface ends, as an angle from its tip towards the next pin."""
        pins = self.design.nominal
        edge: Real = np.abs(np.angle(-pins.side * (self.fillet_center - pins.circle_radius)))
        return edge

    def fillet(self, t: Reals) -> Points:
        """From the pin to the surface."""
        pins, center = self.design.nominal, self.fillet_center
        start = (pins.circle_radius - center) / np.abs(pins.circle_radius - center)
        sweep = np.angle(pins.side * center / start)
        return np.asarray(center + self.design.fillet_radius * start * np.exp(1j * sweep * t))

    def _fillet_check(self) -> Check:
        """The envelope is all that the trochoid wheel sweeps, so no fillet may reach into it."""
        design, pins, center = self.design, self.design.nominal, self.fillet_center
        shape = shape_of(design)
        arc = pins.circle_radius - pins.side * pins.pin_radius * np.exp(
            -1j * pins.side * steps(0.0, self._swing, 9, shape)
        )
        swept = np.concatenate([arc, np.asarray(pins.flank(steps(0.0, np.pi / 2, _SWEPT_POINTS, shape)))]) - center
        toward = pins.circle_radius - center
        share = np.angle(swept / toward) / np.angle(pins.side * center / toward)
        reach = np.where((share > 0) & (share <= 1), np.abs(swept), 0).max(axis=0)
        room = np.where(design.fillet_radius > 0, design.fillet_radius - reach, np.inf)[()]

        def ways_out(_: float) -> Iterator[WayOut]:
            sizes = round_sizes(design.fillet_radius / 20, design.fillet_radius)[::-1]
            yield WayOut("use a fillet_radius of {fillet_radius:g} mm or less", {"fillet_radius": sizes})

        return Check(
            "fillet", 3 - design.wheel_number, "gap between fillet and mate", "mm", room,
            lambda limit: f"the fillets stand in the mate's way: the gap {room:.4f} mm is below {limit:g} mm",
            ways_out, fail=0.0, scale=pins.pin_radius, target_margin=0.0,
        )  # fmt: skip

    @property
    def root_radius(self) -> Real:
        """The deepest point of the outline."""
        return np.abs(self._deepest) if self._pockets else self.radius

    @property
    def _swing(self) -> Real:
        """How far to either side of a seat's bottom the load on its pin points."""
        return np.arcsin(np.minimum(self.design.nominal.shortening, 1))

    @property
    def _seating_depth(self) -> Real:
        """At which a seat's edge is where the load swings to."""
        pins = self.design.nominal
        return pins.side * abs(pins.circle_radius + pins.side * pins.pin_radius * np.exp(1j * self._swing))

    def _deeper_seats(self) -> Iterator[WayOut]:
        design, pins = self.design, self.design.nominal
        yield from ways.less_eccentricity(design)
        touching = pins.circle_radius * np.sin(np.pi / pins.pins)
        yield ways.other_pins(design, round_sizes(design.typed_pin(pins.pin_radius), design.typed_pin(touching)))

    def seat(self) -> Iterator[Check]:
        if not self._pockets:
            return
        pins = self.design.nominal
        cosine = (self.radius**2 - pins.circle_radius**2 - pins.pin_radius**2) / (
            2 * pins.circle_radius * pins.pin_radius
        )
        wrap, swing = np.degrees(np.arccos(np.clip(pins.side * cosine, -1, 1))), np.degrees(self._swing)

        def ways_out(_: float) -> Iterator[WayOut]:
            if not np.isnan(self.design.carrier_diameter):
                yield WayOut("leave carrier_diameter out", {"carrier_diameter": None})
            yield from self._deeper_seats()

        yield Check(
            "seat",
            3 - self.design.wheel_number,
            "seat's wrap to either side",
            "deg",
            wrap,
            lambda _: f"the pins can be levered out: each seat wraps ±{wrap:.0f}°, and the load swings ±{swing:.0f}°",
            ways_out,
            warn=swing,
            scale=180.0,
            limit_from=lambda reserve: swing + reserve,
        )

    def checks(self) -> list[Check]:
        number, side = 3 - self.design.wheel_number, self.design.nominal.side
        size = self.design.nominal.pin_radius
        shallowest = self._shallowest
        if self._pockets:
            # Past the point where pins touch, the steel between two seats would come loose.
            shallowest = np.maximum(shallowest, np.where(np.isinf(self._meeting), -np.inf, self._meeting + 1e-3 * size))
        room, hold = self._depth - shallowest, self._deepest - self._depth

        def ways_out(margin: float) -> Iterator[WayOut]:
            # A pocket must also be deep enough to seat its pin.
            deepest = np.minimum(self._deepest, self._seating_depth) if self._pockets else self._deepest
            low, high = sorted([2 * side * (shallowest + margin), 2 * side * (deepest - margin - 1e-5)])
            if shallowest + 2 * margin < deepest and low > 0:
                advice = f"use a carrier_diameter from {up(low)} to {down(high)} mm"
                yield WayOut(advice, {"carrier_diameter": (low + high) / 2})
            else:
                yield from self._deeper_seats()

        def hopeless(margin: float) -> str:
            return ", and no diameter can do" if shallowest + 2 * margin >= self._deepest else ""

        return [
            *([self._fillet_check()] if np.any(self.design.fillet_radius) else []),
            Check(
                "carrier",
                number,
                "gap between carrier and mate",
                "mm",
                room,
                lambda limit: (
                    f"the carrier meets the mate, or leaves no steel between its seats: the gap {room:.3f} mm is below "
                    f"{limit:g} mm{hopeless(limit)}"
                ),
                ways_out,
                fail=0.0,
                scale=size,
            ),
            Check(
                "carrier",
                number,
                "depth of the pins in the carrier",
                "mm",
                hold,
                lambda limit: (
                    f"the carrier does not hold the pins: they reach {hold:.3f} mm into it, not above {limit:g} mm"
                    f"{hopeless(limit)}"
                ),
                ways_out,
                fail=0.0,
                slack=STRICT,
                scale=size,
            ),
        ]

    def half_tooth(self) -> list[Curve] | None:
        """From the middle of the pin, or of its seat, to the middle of the gap; None if the circle misses the pins."""
        pins, radius = self.design.nominal, float(self.radius)
        center, size = float(pins.circle_radius), float(pins.pin_radius)
        if not self.holds_pins:
            return None
        if self.design.fillet_radius:
            tip = np.pi if pins.side > 0 else 0.0
            flat = circular(0, radius, float(np.angle(self.fillet_center)), np.pi / pins.pins)
            return [circular(center, size, tip, tip - pins.side * self.edge), self.fillet, flat]
        bearing = float(np.arccos((center**2 + radius**2 - size**2) / (2 * center * radius)))
        edge = float(np.angle(radius * np.exp(1j * bearing) - center))
        inward = (pins.side > 0) != self._pockets
        return [circular(center, size, np.pi if inward else 0, edge), circular(0, radius, bearing, np.pi / pins.pins)]
