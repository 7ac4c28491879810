"""The assembly drawing of a set with stepped planets: where each planet goes, and how it is turned."""

from collections.abc import Sequence

import numpy as np

from gearwright.gears.planetary.stepped import Planet
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel

__all__ = ["timing_chart"]

_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 121))
_NOTE = (
    "Seen from the side of the second plane, as in assembly.dxf. Put a tooth of the sun on +x, with planet 1 beside "
    "it. Turn each planet so that the marked tooth of its first step points as shown, anticlockwise from +x. "
    "Then slide the rings on."
)


def timing_chart(planets: Sequence[Planet], distance: float, tips: Sequence[float], pitch: float) -> Chart:
    """``tips`` are the tip radii of the sun and of both steps, and ``pitch`` is the first step's, as an angle."""
    sun, first, second = tips
    layers: list[Layer] = [
        Line(sun * _CIRCLE, "guide"),
        Line(np.array([0.6 * sun, sun]), "accent", "a tooth of the sun"),
    ]
    for number, (part, bearing, turn, _) in enumerate(planets):
        center, teeth = (
            distance * np.exp(1j * bearing),
            np.exp(1j * (turn + pitch * np.arange(round(2 * np.pi / pitch)))),
        )
        ticks = center + first * np.outer(teeth, [0.9, 1, np.nan]).ravel()
        label = f"{number + 1}: {part} at {np.degrees(bearing):g}°, its mark to {np.degrees(turn):.1f}°"
        layers += [Line(ticks, number), Line(center + second * _CIRCLE, number, dashed=True)]
        layers += [
            Line(center + first * teeth[0] * np.arange(2), number),
            Marks(center + first * teeth[:1], number, label),
        ]
    half = 1.08 * (distance + max(first, second)) * (1 + 1j)
    return Chart(
        "timing", "how the planets go in", [Panel("", "x (mm)", "y (mm)", layers, (-half, half), to_scale=True)], _NOTE
    )
