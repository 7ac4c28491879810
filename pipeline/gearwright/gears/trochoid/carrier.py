"""The ring or hub that holds the pins. Its surface is a circle that cuts through every pin."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.geometry.fitting import Curve, circular
from gearwright.model.checks import STRICT, Check
from gearwright.numerics.arrays import Flag, Point, Points, Real, Reals, shape_of, steps

__all__ = ["PinCarrier"]

# With this many points along half an envelope's flank, a fillet's gap errs by well under a micron.
_SWEPT_POINTS = 129


@dataclass(frozen=True, eq=False)
class PinCarrier:
    """The body that holds the pins. A depth is a radius times the side, so that it grows away from the wheel."""

    design: TrochoidDesign

    @property
    def _pockets(self) -> bool:
        return self.design.carrier == "pockets"

    @property
    def _seat_radius(self) -> Real:
        """The radius of a seat, or of a pin that is one piece with the carrier."""
        return self.design.nominal.pin_radius + self.design.seat_clearance / 2

    @cached_property
    def _shallowest(self) -> Real:
        """The depth that the trochoid wheel's tips reach, which the carrier must clear."""
        return self.design.nominal.side * self.design.wheel.swept_radius

    @cached_property
    def _deepest(self) -> Real:
        """The depth of the backs of the pins, beyond which the carrier would not reach them."""
        pins = self.design.nominal
        return pins.side * pins.circle_radius + pins.pin_radius

    @cached_property
    def _meeting(self) -> Real:
        """The depth at which neighbouring pins first meet. It is infinite if they stand apart."""
        pins = self.design.nominal
        overlap = self._seat_radius**2 - (pins.circle_radius * np.sin(np.pi / pins.pins)) ** 2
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
                # Between seats that nearly meet, the web is cut back past its thin neck.
                close = pins.circle_radius * np.sin(np.pi / pins.pins) < 1.1 * self._seat_radius
                neck = pins.side * pins.circle_radius * np.cos(np.pi / pins.pins) + 0.2 * pins.pin_radius
                depth = np.where(close, np.maximum(depth, neck), depth)[()]
            # A tenth of the way from the wheel's tips to the backs of the pins is left as running clearance.
            depth = np.maximum(depth, 0.9 * self._shallowest + 0.1 * self._deepest)
        return depth

    @property
    def _surface(self) -> Real:
        """The depth of the surface between the pins. Merged pins hide whatever lies behind where they meet."""
        return self._depth if self._pockets else np.minimum(self._depth, self._meeting)

    @cached_property
    def fillet_center(self) -> Point:
        """The centre of the fillet beside the pin on +x. Without a fillet, it is the corner itself."""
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
        """The radius of the surface between the pins."""
        if not np.any(fillet := self.design.fillet_radius):
            return np.abs(self._surface)
        radius: Real = np.abs(self.fillet_center) + self.design.nominal.side * fillet
        return radius

    @property
    def holds_pins(self) -> Flag:
        """Whether the surface cuts through the pins."""
        return np.abs(np.abs(self._surface) - self.design.nominal.circle_radius) < self.design.nominal.pin_radius

    @property
    def edge(self) -> Real:
        """The angle at which a pin's own surface ends, from its tip towards the next pin."""
        pins = self.design.nominal
        edge: Real = np.abs(np.angle(-pins.side * (self.fillet_center - pins.circle_radius)))
        return edge

    def fillet(self, t: Reals) -> Points:
        """Return the fillet's points, as t runs from 0 at the pin to 1 at the surface."""
        pins, center = self.design.nominal, self.fillet_center
        start = (pins.circle_radius - center) / np.abs(pins.circle_radius - center)
        sweep = np.angle(pins.side * center / start)
        return np.asarray(center + self.design.fillet_radius * start * np.exp(1j * sweep * t))

    def _fillet_check(self) -> Check:
        """Check that no fillet reaches into the envelope, which is all that the trochoid wheel sweeps."""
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

        def explain(limit: float) -> str:
            return f"the fillets stand in the mate's way: the gap {room:.4f} mm is below {limit:g} mm"

        label, size = "gap between fillet and mate", pins.pin_radius
        return Check("fillet", design.mate_name, label, "mm", room, explain, fail=0.0, scale=size, target_margin=0.0)

    @property
    def root_radius(self) -> Real:
        """The radius of the outline's deepest point."""
        return np.abs(self._deepest + self.design.seat_clearance / 2) if self._pockets else self.radius

    @property
    def _swing(self) -> Real:
        """The angle by which the load on a pin swings to either side of its seat's bottom."""
        return np.arcsin(np.minimum(self.design.nominal.shortening, 1))

    @property
    def _least_depth(self) -> Real:
        """The least depth that works. Past the point where pins touch, the web between two seats would come loose."""
        if not self._pockets:
            return self._shallowest
        web = self._meeting + 1e-3 * self.design.nominal.pin_radius
        return np.maximum(self._shallowest, np.where(np.isinf(self._meeting), -np.inf, web))

    @property
    def middle_diameter(self) -> Real:
        """The middle of the diameters that clear the mate and hold the pins. A seat must wrap the load's swing."""
        pins = self.design.nominal
        seating = pins.side * abs(pins.circle_radius + pins.side * pins.pin_radius * np.exp(1j * self._swing))
        return pins.side * (self._least_depth + (seating if self._pockets else self._deepest))

    def seat(self) -> Iterator[Check]:
        """Warn if a pocket wraps less of its pin than the load swings."""
        if not self._pockets:
            return
        pins = self.design.nominal
        cosine = (self.radius**2 - pins.circle_radius**2 - pins.pin_radius**2) / (
            2 * pins.circle_radius * pins.pin_radius
        )
        wrap, swing = np.degrees(np.arccos(np.clip(pins.side * cosine, -1, 1))), np.degrees(self._swing)

        yield Check(
            "seat",
            self.design.mate_name,
            "seat's wrap to either side",
            "deg",
            wrap,
            lambda _: f"the pins can be levered out: each seat wraps ±{wrap:.0f}°, and the load swings ±{swing:.0f}°",
            warn=swing,
            scale=180.0,
            limit_from=lambda reserve: swing + reserve,
        )
        if np.any(play := self.design.seat_clearance):
            most = pins.eccentricity / 2
            yield Check(
                "seat", self.design.mate_name, "seats' clearance", "mm", play,
                lambda _: f"the pins are loose: a seat_clearance above {most:.3g} mm lets them give way to the teeth",
                warn=most, upper=True, scale=most, limit_from=None,
            )  # fmt: skip

    def checks(self) -> Iterator[Check]:
        """Check that the carrier and its fillets clear the trochoid wheel, and that it holds the pins."""
        name, size = self.design.mate_name, self.design.nominal.pin_radius
        room, hold = self._depth - self._least_depth, self._deepest - self._depth

        def explain(problem: str, limit: float) -> str:
            hopeless = ", and no diameter can do" if room + hold <= 2 * limit else ""
            return f"the carrier {problem} {limit:g} mm{hopeless}"

        def meets(limit: float) -> str:
            return explain(f"meets the mate, or leaves no web between its seats: the gap {room:.3f} mm is below", limit)

        def loose(limit: float) -> str:
            return explain(f"does not hold the pins: they reach {hold:.3f} mm into it, not above", limit)

        if np.any(self.design.fillet_radius):
            yield self._fillet_check()
        yield Check("carrier", name, "gap between carrier and mate", "mm", room, meets, fail=0.0, scale=size)
        label = "depth of the pins in the carrier"
        yield Check("carrier", name, label, "mm", hold, loose, fail=0.0, slack=STRICT, scale=size)

    def half_tooth(self) -> list[Curve] | None:
        """Return the curves from the middle of a pin or seat to mid-gap, or None if the surface misses the pins."""
        pins, radius = self.design.nominal, float(self.radius)
        center, size = float(pins.circle_radius), float(self._seat_radius)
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
