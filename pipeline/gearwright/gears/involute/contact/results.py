"""The figures, the check, the notes and the plots of a mesh's loaded contact."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearwright.gears.involute.contact import MOST_CONTACT_RATIO, Contact, Springs, can_analyse
from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.gears.involute.rating import rate, rate_as_metal
from gearwright.gears.involute.rating.duty import Duty
from gearwright.model.analysis import Figures
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel, Region
from gearwright.model.checks import Check
from gearwright.numerics.arrays import Real, Reals, shape_of, take

__all__ = ["LoadedContact", "contact_figures", "corner_checks", "is_loaded", "missing_contact"]

# The multiples of the torque at which the lag is drawn through a pitch, and those at which its ripple is.
_SHOWN, _SWEPT = (0.25, 0.5, 1.0, 1.5), np.array([0.02, *np.arange(1, 17) / 8])
_BANDS = 6
# The multiples of C_eff that freed the corners of helical and of spur teeth, in the analysis of 22 ordinary pairs.
_FREES_CORNERS = (1.55, 1.05)


def is_loaded(mesh: InvoluteMesh, duty: Duty) -> bool:
    return not np.isnan(duty.torque * mesh.face_width).all()


def _misalignment(mesh: InvoluteMesh, duty: Duty) -> Real:
    """Return the given misalignment in µm, or else the rating's F_βy, or else 0."""
    if not (np.isnan(duty.misalignment).any() and mesh.wheels[0].material):
        return np.nan_to_num(duty.misalignment)
    loaded = rate(mesh, duty)
    return np.nan_to_num(loaded.rating.deviations.misalignment(loaded.factors.mean_load))


@dataclass(frozen=True, eq=False)
class LoadedContact:
    """One design's contact at its nominal torque. Its teeth must be ones that can be analysed."""

    mesh: InvoluteMesh
    duty: Duty

    @cached_property
    def springs(self) -> Springs:
        return Springs(self.mesh)

    @cached_property
    def misalignment(self) -> float:
        return float(_misalignment(self.mesh, self.duty))

    @cached_property
    def _gaps(self) -> Reals:
        reliefs = [wheel.relief for wheel in self.mesh.wheels]
        return self.springs.gaps(reliefs, float(self.mesh.crowning), self.misalignment)

    def at(self, share: float) -> Contact:
        """Return the contact at a multiple of the torque, with the same misalignment."""
        return self.springs.under(share * float(self.duty.torque), self._gaps)

    @cached_property
    def nominal(self) -> Contact:
        return self.at(1.0)

    def figures(self) -> Figures:
        found = self.nominal
        return {
            "static_transmission_error": found.ripple,
            "mesh_stiffness": found.stiffness,
            "peak_line_load": found.loads.max(),
            "peak_contact_stress": found.pressures.max(),
        }

    def notes(self) -> Iterator[str]:
        mesh, slice_width = self.mesh, self.springs.width / len(self.springs.across)
        origin = "the given" if np.isfinite(self.duty.misalignment) else "the rating's"
        aligned = f"{origin} misalignment of {self.misalignment:.3g} µm" if self.misalignment else "no misalignment"
        yield f"the loaded contact is at the nominal torque, for flanks without errors and {aligned}"
        if mesh.rack.helix and not all(wheel.relief.amount for wheel in mesh.wheels):
            yield (
                f"unrelieved helical teeth carry most at an edge, so their peaks hold for slices of {slice_width:.3g} "
                "mm, and would be higher in thinner ones"
            )

    def _error_chart(self) -> Chart:
        torque, found = float(self.duty.torque), {share: self.at(share) for share in _SWEPT}
        turn = np.linspace(0, 1, self.springs.positions + 1)
        lags: list[Layer] = [
            Line(turn + 1j * np.resize(found[share].errors, len(turn)), tone, f"{share * torque:.4g} N·m")
            for tone, share in enumerate(_SHOWN)
        ]
        ripples: list[Layer] = [
            Line(torque * _SWEPT + 1j * np.array([each.ripple for each in found.values()]), "wheel_1"),
            Marks(
                np.array([torque + 1j * self.nominal.ripple]), "accent", f"this design: {self.nominal.ripple:.3g} µm"
            ),
        ]
        top = 1.1 * max(each.ripple for each in found.values())
        panels = [
            Panel("Through one pitch", "position, in pitches", "lag along the line of action (µm)", lags),
            Panel(
                "Against the torque", f"torque on the {self.mesh.first.label} (N·m)", "peak to peak (µm)", ripples,
                (0j, complex(2 * torque, top)),
            ),
        ]  # fmt: skip
        note = "The flanks have no errors but their corrections and the misalignment. Real ones add their own."
        return Chart("transmission_error", "transmission error under load", panels, note)

    def _pattern(self, across: Reals) -> Panel:
        """Show the pressure that each point of the flank meets as the line of contact passes over it."""
        mesh, springs, pressures = self.mesh, self.springs, self.nominal.pressures
        rolls, columns = np.linspace(mesh.start, mesh.end, 97), []
        for index in range(len(across)):
            inside = ~springs.on_corner[..., index].T
            columns.append(np.interp(rolls, springs.rolls[..., index].T[inside], pressures[..., index].T[inside]))
        edges = np.r_[-springs.width / 2, across, springs.width / 2]
        field = np.array([columns[0], *columns, columns[-1]])
        grid = np.add.outer(edges, 1j * (rolls - mesh.first.pitch_roll))
        levels = [float(f"{level:.2g}") for level in pressures.max() * np.array([0.02, 0.4, 0.55, 0.7, 0.82, 0.92])]
        layers: list[Layer] = [
            Region(grid, field - level, 0, f"above {level:g} MPa", shade=index / (_BANDS - 1))
            for index, level in enumerate(levels)
        ]
        window = complex(grid[0, 0]), complex(grid[-1, -1])
        title = f"Pressure on the {mesh.first.label}'s flank, up to {pressures.max():.0f} MPa"
        return Panel(title, "across the face (mm)", "from the pitch point towards its tip (mm)", layers, window)

    def _pattern_chart(self) -> Chart:
        loads, width = self.nominal.face_loads, self.springs.width
        across = self.springs.across * width
        layers: list[Layer] = [
            Line(across + 1j * loads, "wheel_1", f"peak {loads.max() / loads.mean():.2f} times the mean"),
            Line(np.array([-width, width]) / 2 + 1j * loads.mean(), "guide", "mean", dashed=True),
        ]
        window = complex(-width / 2, 0), complex(width / 2, 1.15 * loads.max())
        face = Panel("Load across the face", "across the face (mm)", "load (N/mm)", layers, window)
        note = f"At the nominal torque, with a misalignment of {self.misalignment:.3g} µm. White is not touched."
        note += " This is one half of the herringbone." if self.mesh.halves > 1 else ""
        return Chart("contact_pattern", "loaded contact", [self._pattern(across), face], note)

    def charts(self) -> list[Chart]:
        return [self._pattern_chart(), self._error_chart()]


def missing_contact(mesh: InvoluteMesh, duty: Duty) -> str:
    """Say why a mesh's contact cannot be analysed, or return an empty string."""
    if not is_loaded(mesh, duty):
        return "the loaded contact needs a torque and a face_width"
    return "" if can_analyse(mesh) else f"the loaded contact needs a total contact ratio from 1 to {MOST_CONTACT_RATIO}"


def contact_figures(mesh: InvoluteMesh, duty: Duty) -> Figures:
    """Return the figures for an array of candidates, by analysing each in turn."""
    shape = shape_of(mesh, duty)
    found: Figures = {}
    for index in map(tuple, np.argwhere(np.broadcast_to(can_analyse(mesh), shape))):
        for name, value in LoadedContact(*take((mesh, duty), index, shape)).figures().items():
            found.setdefault(name, np.full(shape, np.nan))[index] = value
    return {name: values[()] for name, values in found.items()}


def _estimated_corner_load(mesh: InvoluteMesh, duty: Duty) -> Real:
    """Return a load on the corners where a given relief is less than the teeth yield at their most loaded end."""
    loaded = rate_as_metal(mesh, replace(duty, misalignment=_misalignment(mesh, duty)))
    load = loaded.unit_load / duty.service_factor / np.cos(mesh.rack.transverse_angle)
    load = load * loaded.rating.deviations.face_factor(load)
    needed = loaded.rating.deviations.deflection(load) * np.where(mesh.rack.helix > 0, *_FREES_CORNERS)
    first, second = (np.inf if wheel.asked.chooses_relief else wheel.relief.amount for wheel in mesh.wheels)
    return load * np.maximum(1 - np.minimum(first, second) / needed, 0)


def corner_checks(mesh: InvoluteMesh, duty: Duty, contact: LoadedContact | None) -> Iterator[Check]:
    """Warn of load on a tip's corner. Among many candidates it is estimated, since only a winner is analysed."""
    if not (contact or (duty.wants_contact and is_loaded(mesh, duty) and np.any(can_analyse(mesh)))):
        return
    load = max(contact.nominal.corner_loads) if contact else _estimated_corner_load(mesh, duty)

    def explain(limit: float) -> str:
        loads = contact.nominal.corner_loads if contact else (load, load)
        wheels = [wheel for wheel, own in zip(mesh.wheels, loads, strict=True) if own > limit]
        whose = " and of ".join(
            f"the {'existing ' if wheel.existing and not mesh.alone else ''}{wheel.label}" for wheel in wheels
        )
        cause = (
            "too little tip_relief for this load" if any(wheel.relief.amount for wheel in wheels) else "no tip_relief"
        )
        return f"under load the tips of {whose} scrape with up to {load:.3g} N/mm, as they have {cause}"

    yield Check(
        "corner_contact", None, "load on a tip's corner", "N/mm", load, explain, warn=0.0, upper=True, scale=100.0,
        target_margin=0.0,
    )  # fmt: skip
