"""Rollers in stock, radii, and the figures and plots of sources B and D."""

import numpy as np
import pytest
import shapely
import yaml

from designs import DISC, PUMP, ROLLERS, WHEEL
from gearwright import SpecError, calculate
from gearwright.model.analysis import analyse
from gearwright.spec.batch import read_pair
from oracles import circles, plane, polygon, polyline, trace
from support import made, run_pair, status


def layers(pair, chart):
    with np.errstate(all="ignore"):
        (found,) = (each for each in analyse(read_pair(pair)).charts() if each.name == chart)
    return [layer for panel in found.panels for layer in panel.layers]


def test_the_circle_follows_from_rollers_that_touch(tmp_path):
    done = run_pair(tmp_path, ROLLERS | {"pin_circle_diameter": "touching", "eccentricity": "max"})
    # Source C: six rollers of 12 mm.
    assert (done.row["pin_circle_diameter"], done.row["eccentricity"]) == pytest.approx((24, 12 / 7))
    (first, radius), (second, _), *_ = circles(done.folder / "wheel_1.dxf", "PINS")
    assert abs(first - second) == pytest.approx(2 * radius)
    with pytest.raises(SpecError, match="only the proportion"):
        calculate(**ROLLERS | {"pin_circle_diameter": "touching", "pin_diameter": "touching"})


def test_radii_say_the_same_as_diameters_and_advice_keeps_to_them():
    radii = DISC | {"pin_diameter": None, "pin_circle_diameter": None, "pin_radius": 4, "pin_circle_radius": 40}
    assert calculate(**radii) == calculate(**DISC)
    crowded = radii | {"pin_radius": 11.5, "eccentricity": 1}
    row = calculate(**crowded)
    change = yaml.safe_load(row["remedy"])
    assert change.keys() == {"pin_radius"}
    assert change["pin_radius"] <= 11.269
    assert f"use {row['remedy']}" in row["problems"]
    assert status(**crowded | change) == "pass"


@pytest.mark.parametrize("pair", [DISC, ROLLERS])
def test_every_contact_normal_passes_through_the_point_where_the_centrodes_touch(tmp_path, pair):
    done = run_pair(tmp_path, pair, plots=pair is DISC)
    wheel, pins = ("WHEEL_1", "WHEEL_2")[:: 1 if pair is DISC else -1]
    edge = shapely.LinearRing(plane(trace(polyline(done.folder / "assembly.dxf", wheel), 60)))
    for center, _ in circles(done.folder / "assembly.dxf", pins)[1:3]:
        touch = complex(*shapely.shortest_line(edge, shapely.Point(center.real, center.imag)).coords[0])
        crossing = center.real - center.imag * (touch - center).real / (touch - center).imag
        assert 2 * crossing == pytest.approx(done.row["centrode_diameter_1"], rel=0.02)
        assert 2 * (crossing + pair["eccentricity"]) == pytest.approx(done.row["centrode_diameter_2"], rel=0.02)
    assert pair is not DISC or "centrodes" in (done.folder / "mesh.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("pair", [PUMP, WHEEL])
def test_the_plotted_positions_touch_the_exported_mate_and_never_cross_it(pair):
    positions, envelope, angle = (layer.points for layer in layers(pair, "envelope"))
    wheel, mate = made(pair)[0][:: 1 if pair is PUMP else -1]
    steel = polygon(mate.outline.flattened(1e-4).points)
    assert shapely.distance(steel.exterior, shapely.points(plane(envelope))).max() < 0.002
    for position in positions.reshape(12, -1)[:, :-1]:
        outside = shapely.distance(steel.exterior, shapely.points(plane(position)))
        crossed = shapely.contains_xy(steel, position.real, position.imag) != (pair is PUMP)
        assert outside.min() < 0.01
        assert outside[crossed].max(initial=0) < 0.002
    points = wheel.outline.flattened(1e-4).points
    # The normal makes the same angle with the motion as the tangent does with the radius.
    measured = np.degrees(np.arccos(abs(np.cos(np.angle(np.diff(points) / (points[1:] + points[:-1]))))))
    assert angle.imag.min() == pytest.approx(measured.min(), abs=0.5)
    assert angle.imag[[0, -1]] == pytest.approx(90)
