"""Turns a chart into the same chart in US units. An axis is converted by the unit that ends its label."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from gearwright.model.charts import Chart, Layer, Line, Marks, Panel, Shape
from gearwright.model.us_units import US_UNITS
from gearwright.outputs.units import ALWAYS_METRIC, Inches, key_units, with_unit

__all__ = ["axis_unit", "in_inches"]

_INCHES = Inches()


def axis_unit(label: str) -> tuple[str, str]:
    """Split an axis's label into its words and its unit. A label may also be a unit alone, or the name of a key.

    >>> axis_unit("stress (MPa)"), axis_unit("µm"), axis_unit("load cycles")
    (('stress', 'MPa'), ('', 'µm'), ('load cycles', ''))
    """
    if found := re.fullmatch(r"(.*) \((.*)\)", label):
        return found[1], found[2]
    return ("", label) if label in US_UNITS else (label, key_units().get(label, ""))


def _axis(label: str) -> tuple[str, float, float]:
    """Return an axis's new label, and the factor and the offset for its values."""
    words, unit = axis_unit(label)
    if unit not in US_UNITS or words in ALWAYS_METRIC:
        return label, 1.0, 0.0
    us = US_UNITS[unit]
    return f"{words} ({us.name})" if words else us.name, us.convert(1.0, difference=True), us.zero


def _panel(panel: Panel) -> Panel:
    (x_label, x_factor, x_zero), (y_label, y_factor, y_zero) = _axis(panel.x_label), _axis(panel.y_label)

    def moved(points: Any) -> Any:
        return np.real(points) * x_factor + x_zero + 1j * (np.imag(points) * y_factor + y_zero)

    def converted(layer: Layer) -> Layer:
        if isinstance(layer, Line | Marks):
            label = _INCHES.sentence(with_unit(layer.label, layer.label_unit))
            return replace(layer, points=moved(layer.points), label=label, label_unit="")
        if isinstance(layer, Shape):
            return replace(layer, polygons=list(map(moved, layer.polygons)), label=_INCHES.sentence(layer.label))
        return replace(layer, grid=moved(layer.grid), label=_INCHES.sentence(layer.label))

    return replace(
        panel,
        title=_INCHES.sentence(panel.title),
        x_label=x_label,
        y_label=y_label,
        layers=list(map(converted, panel.layers)),
        window=panel.window and (moved(panel.window[0]), moved(panel.window[1])),
    )


def in_inches(chart: Chart) -> Chart:
    title, note = _INCHES.sentence(chart.title), _INCHES.sentence(chart.note)
    return replace(chart, title=title, panels=list(map(_panel, chart.panels)), note=note)
