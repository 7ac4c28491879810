"""Plots, read back from their SVG."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from gearwright.outputs.plots.page import render
from hypothesis import given
from hypothesis import strategies as st

from designs import SPUR
from gearwright.model.analysis import analyse
from gearwright.model.charts import Chart, Level, Line, Marks, Panel
from gearwright.spec.batch import read_pair


def page_of(*layers, name="pair", **options):
    return ElementTree.fromstring(render(Chart("plot", "title", [Panel("", "x", "y", list(layers), **options)]), name))


def runs_of(page):
    (path,) = page.find("{*}svg")
    return [np.array(re.findall(r"([-\d.]+),([-\d.]+)", run), dtype=float) for run in path.get("d").split("M")[1:]]


def test_a_point_stands_where_the_axes_labels_say():
    page = page_of(Marks(np.array([2 - 30j]), "accent"), window=(-1 - 50j, 4 + 0j))
    labels = {text.text: (float(text.get("x")), float(text.get("y"))) for text in page.findall("{*}text")}
    ((x, y),) = runs_of(page)[0]
    # A label's baseline is a third of its size below its middle.
    assert (x, y) == pytest.approx((labels["2"][0], labels["−30"][1] - 3), abs=0.1)


def test_a_circle_to_scale_is_round_and_nan_breaks_a_line():
    circle = 5 * np.exp(2j * np.pi * np.arange(17) / 16)
    first, second = runs_of(page_of(Line(np.append(circle, [np.nan, 0, 20]), "guide"), to_scale=True))
    width, height = np.ptp(first, axis=0)
    assert (width, np.ptp(second[:, 0])) == pytest.approx((height, 2 * height), abs=0.03)


@given(st.lists(st.complex_numbers(max_magnitude=1e30) | st.just(np.nan), max_size=4), st.text(max_size=20))
def test_any_points_and_any_name_give_a_well_formed_page(points, name):
    page = page_of(Line(np.array(points, dtype=complex), "guide", name), name=name)
    assert not any(re.search("nan|inf", path.get("d")) for path in page.findall(".//{*}path"))
    assert page.find("{*}text").text.endswith(": title")


def test_the_blocking_contour_names_the_limits_that_bound_it_and_no_others():
    with np.errstate(all="ignore"):
        contour = analyse(read_pair(SPUR | {"teeth": [12, 24], "shift": [0.6, 0.36]})).charts()[-1]
    tagged = [layer for layer in contour.panels[0].layers if isinstance(layer, Level) and layer.tag]
    solid = {layer.tag for layer in tagged if not layer.dashed}
    assert solid == {"contact_ratio", "tip_thickness 1", "interference 1", "interference 2"}
    # x_min = 1 − z sin²α / 2, within a step of the grid.
    (undercut,) = (layer for layer in tagged if layer.tag == "undercut 1")
    assert undercut.tag_places.real == pytest.approx(1 - 6 * np.sin(np.radians(20)) ** 2, abs=0.025)
    texts = [text.text for text in ElementTree.fromstring(render(contour, "pair")).findall("{*}text")]
    assert solid <= set(texts)
    assert not any("root clearance" in text for text in texts if text)
