"""A pump's ports, and how well its chambers fill through them.

Points are seen from the outer rotor's axis, with the inner's on +x. Both turn anticlockwise, so the inlet is above.
A chamber lies between two first contacts; it is smallest at the phase 0, and largest at π.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearwright.gears.trochoid.carrier import PinCarrier
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.gears.trochoid.hydraulics import chamber_area
from gearwright.geometry.fitting import Accuracy
from gearwright.geometry.loops import Loop
from gearwright.numerics.arrays import Flag, Points, Real, Reals
from gearwright.numerics.meter import spend
from gearwright.numerics.solvers import find_root

__all__ = ["PHASES", "Ports"]

# The filling is decided near the ends of the inlet, so the phases crowd there.
PHASES = np.pi * np.sin(np.linspace(0, np.pi / 2, 129))[:, None] ** 2
# The pieces of a chamber's outline are sampled at these places.
_ALONG = np.linspace(0, 1, 25)
_ALONG_THE_LOBE = np.linspace(0, 1, 97)
_DISCHARGE_COEFFICIENT = 0.7
# A chamber counts as filled while it lacks less than this share of its largest volume.
_LACK = 0.005


def _joined(*pieces: Points) -> Points:
    """Join pieces of an outline, each of which begins where the one before it ends."""
    leading = np.broadcast_shapes(*(piece.shape[:-1] for piece in pieces))
    parts = [pieces[0], *(piece[..., 1:] for piece in pieces[1:])]
    return np.concatenate([np.broadcast_to(part, (*leading, part.shape[-1])) for part in parts], axis=-1)


def _swept(outline: Points, start: Real, end: Real) -> Reals:
    """Return the area of a closed outline that lies between two rays, as ½∮ρ² dα."""
    # A chamber at a phase from 0 to π never crosses the −y axis.
    angles, squares = np.angle(outline * -1j) + np.pi / 2, outline.real**2 + outline.imag**2

    def by_trapezoids(every: int) -> Reals:
        angle, square = angles[..., ::every], squares[..., ::every]
        inside, step = np.clip(angle, start, end), np.diff(angle)
        share = ((inside[..., 1:] + inside[..., :-1]) / 2 - angle[..., :-1]) / np.where(step == 0, 1, step)
        return np.asarray(((square[..., :-1] + share * np.diff(square)) * np.diff(inside)).sum(-1, keepdims=True) / 2)

    # An envelope's chamber is a sliver, which needs Richardson's step. Corners are at even places.
    return np.abs(4 * by_trapezoids(1) - by_trapezoids(2)) / 3


def _integral(values: Reals) -> Reals:
    """Integrate up to each of ``PHASES``, by trapezoids with their end correction."""
    step, slope = np.diff(PHASES, axis=0, prepend=0), np.gradient(values, PHASES.ravel(), axis=-2)
    pieces = step * (values + np.roll(values, 1, -2)) / 2 - step**2 * (slope - np.roll(slope, 1, -2)) / 12
    integral: Reals = np.cumsum(np.maximum(pieces, 0), axis=-2)
    return integral


@dataclass(frozen=True, eq=False)
class Ports:
    """The inlet and outlet of one pump, or of candidates whose arrays have two spare axes."""

    design: TrochoidDesign

    @cached_property
    def _carrier(self) -> PinCarrier:
        """The carrier that closes the chambers. Bare pins count as sealed on the circle that the wheel's tips sweep."""
        design = self.design
        if design.carrier == "none":
            design = replace(design, carrier="integral", carrier_diameter=2 * design.nominal.swept_radius)
        return PinCarrier(design)

    @property
    def radii(self) -> tuple[Real, Real]:
        """The root radii of the inner rotor and of the outer, each about its own axis."""
        design = self.design
        mate = design.nominal.swept_radius if design.envelope else self._carrier.radius
        return design.inner_and_outer(design.wheel.root_radius, mate)

    @property
    def possible(self) -> Flag:
        """Whether the chambers are sealed, and leave room for ports."""
        shape = self.design.nominal
        sealed = True if self.design.envelope else self._carrier.holds_pins
        return sealed & (shape.pins > 2) & (self.radii[0] > shape.eccentricity)

    def _between_pins(self) -> tuple[Real, Points]:
        """Return the angle at which a pin's arc ends, and the mate's outline from there to the middle of the gap."""
        shape, carrier = self.design.nominal, self._carrier
        if self.design.envelope:
            return np.arcsin(shape.shortening), np.asarray(shape.flank(_ALONG * np.pi / 2))
        corner = np.angle(carrier.fillet_center)
        surface = carrier.radius * np.exp(1j * (corner + (np.pi / shape.pins - corner) * _ALONG[::3]))
        return carrier.edge, _joined(carrier.fillet(_ALONG[::2]), surface)

    def chamber(self, phase: Reals) -> Points:
        """Return a chamber's closed outline without clearance, along the last axis."""
        shape = self.design.nominal
        half, side = np.pi / shape.pins, shape.side
        edge, middle = self._between_pins()

        def wall(pin_phase: Real) -> Points:
            """Return the mate's outline from a pin's contact to the middle of the gap after it."""
            touching = -side * np.angle(1 - shape.shortening * np.exp(-1j * pin_phase))
            arc = np.exp(-1j * side * (touching + (edge - touching) * _ALONG))
            return np.asarray(
                _joined(shape.circle_radius - side * shape.pin_radius * arc, middle) * np.exp(1j * pin_phase)
            )

        orbit = half - phase
        lobe = shape.orbiting(side * orbit / shape.lobes + 2 * half * _ALONG_THE_LOBE[::-1], orbit) * np.exp(
            -1j * orbit
        )
        outline = _joined(wall(phase - half), wall(-phase - half).conj()[..., ::-1], np.asarray(lobe))
        spend(500, 0.17 * outline.size)
        return outline - self.design.outer_axis

    @cached_property
    def inlet(self) -> tuple[Real, Real]:
        """The angles at which the inlet starts and ends. Its edges just miss the smallest chamber and the largest."""
        smallest, largest = (self.chamber(np.array([[phase]])) for phase in (0.0, np.pi))
        start, short = (np.abs(np.angle(points)).max(axis=-1, keepdims=True) for points in (smallest, -largest))
        return start, np.pi - short

    @cached_property
    def open_area(self) -> Reals:
        """The area of a chamber that the inlet uncovers, on all its faces, at each of ``PHASES``."""
        return self.design.port_faces * _swept(self.chamber(PHASES), *self.inlet)

    @cached_property
    def _largest_area(self) -> Reals:
        return _swept(self.chamber(PHASES[-1:]), -np.inf, np.inf)

    @cached_property
    def _growth(self) -> tuple[Reals, Reals]:
        """How far a chamber has grown at each of ``PHASES``, and the integral of its open area up to there."""
        return np.asarray(chamber_area(self.design.nominal, PHASES)), _integral(self.open_area)

    def _shortfall(self, travel: Real) -> Reals:
        """Return the most that a chamber lacks, as an area, if the fluid travels this many face widths in a radian."""
        lack = self._growth[0] - travel * self._growth[1]
        return np.asarray((lack - np.minimum.accumulate(lack, axis=-2)).max(axis=-2, keepdims=True))

    @property
    def _travel_at_one_rpm(self) -> Real:
        design, conditions = self.design, self.design.conditions
        velocity = _DISCHARGE_COEFFICIENT * 1e6 * np.sqrt(2 * conditions.suction_head / conditions.density)
        travel: Real = velocity / design.face_width * 30 / np.pi * design.nominal.pins / design.teeth[0]
        return travel

    @property
    def filling_speed(self) -> Real:
        """The speed in rpm at which a chamber's shortfall, which builds up as the inlet closes, reaches its limit."""
        allowed = _LACK * self._largest_area
        exponent = find_root(lambda each: self._shortfall(np.exp(each)) - allowed, -10.0, 20.0, 1e-9)
        speed: Real = self._travel_at_one_rpm / np.exp(exponent)
        return speed

    @property
    def filling_loss(self) -> Real:
        """The share of the largest chamber that stays empty at the pump's speed."""
        travel = self._travel_at_one_rpm / np.maximum(self.design.conditions.speed, 1e-9)
        return self._shortfall(travel) / self._largest_area

    def outlines(self, accuracy: Accuracy) -> dict[str, Loop]:
        """Return the outlines of one design's ports, by their layer."""
        (inner, outer), e = self.radii, self.design.nominal.eccentricity
        rays = np.array(self.inlet).ravel()
        near = (e * np.cos(rays) + np.sqrt(inner**2 - (e * np.sin(rays)) ** 2)) * np.exp(1j * rays)
        points = np.concatenate([outer * np.exp(1j * rays), near[::-1]])
        bulges = np.tan(np.array([np.ptp(rays), 0, -np.ptp(np.angle(near - e)), 0]) / 4)
        ports = {"INLET": Loop(points, bulges), "OUTLET": Loop(points[[1, 0, 3, 2]].conj(), bulges)}
        return ports if accuracy.arcs else {layer: loop.flattened(accuracy.tolerance) for layer, loop in ports.items()}
