"""The plan of a train, for whoever designs its housing."""

from collections.abc import Sequence

import numpy as np

from gearwright.gears.train.layout import Cylinder, TrainLayout
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel, Shape, Tone
from gearwright.numerics.arrays import Points

__all__ = ["layout_chart"]

_TONES: tuple[Tone, ...] = ("wheel_1", "wheel_2", "good", 0, 3, 1)
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 97))
_NOTE = (
    "Each wheel is drawn as the room that it sweeps, and a rack in part. The shafts are drawn through the whole train, "
    "as they are checked; their lengths and their bearings are not designed."
)


def _box(low: complex, high: complex) -> Points:
    return np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag)])


def _from_the_front(wheel: Cylinder) -> list[Points]:
    if wheel.heading is not None:
        return [
            wheel.center + wheel.heading * _box(complex(wheel.inner, -wheel.outer), complex(wheel.outer, wheel.outer))
        ]
    return [
        wheel.center + wheel.outer * _CIRCLE,
        *([wheel.center + wheel.inner * _CIRCLE[::-1]] if wheel.inner else []),
    ]


def _from_the_side(wheel: Cylinder) -> Points:
    across = _from_the_front(wheel)[0].real
    return _box(complex(across.min(), wheel.span[0]), complex(across.max(), wheel.span[1]))


def _window(layers: Sequence[Layer]) -> tuple[complex, complex]:
    points = np.concatenate([polygon for layer in layers if isinstance(layer, Shape) for polygon in layer.polygons])
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    half = 0.55 * max((high - low).real, (high - low).imag) * (1 + 1j)
    return (low + high) / 2 - half, (low + high) / 2 + half


def layout_chart(layout: TrainLayout) -> Chart:
    front: list[Layer] = []
    side: list[Layer] = []
    for wheel in layout.cylinders:
        tone, label = _TONES[wheel.stage], f"stage {wheel.stage + 1}"
        front.append(Shape(_from_the_front(wheel), tone, label))
        side.append(Shape([_from_the_side(wheel)], tone, label))
    heights = [end for wheel in layout.cylinders for end in wheel.span]
    beyond = 0.15 * max(wheel.outer for wheel in layout.cylinders)
    ends = 1j * np.array([min(heights) - beyond, max(heights) + beyond])
    axes: dict[complex, list[str]] = {}
    for number, (center, radius, *_) in enumerate(layout.shafts, 1):
        axes.setdefault(complex(np.round(center, 3)) + 0j, []).append(str(number))
        front.append(Line(center + radius * _CIRCLE, "guide"))
        x, thick = complex(center).real, float(np.asarray(radius))
        side += [Line(x + off + ends, "guide", dashed=not off) for off in sorted({0.0, -thick, thick})]
    for center, numbers in axes.items():
        shafts = f"shaft{'s' if len(numbers) > 1 else ''} {', '.join(numbers)}"
        front.append(
            Marks(np.array([center]), "accent", f"{shafts} at x = {center.real:.3f} mm, y = {center.imag:.3f} mm")
        )
    panels = [
        Panel("Along the shafts", "x (mm)", "y (mm)", front, _window(front), to_scale=True),
        Panel("From the side", "x (mm)", "z (mm)", side, _window(side), to_scale=True),
    ]
    return Chart("layout", "layout", panels, _NOTE)
