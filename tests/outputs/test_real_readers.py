"""The exported files in programs that share nothing with ezdxf: GDAL and OpenSCAD."""

import json
import re
import subprocess

import numpy as np
import pytest
import shapely

from designs import PUMP, RACK, STAGE
from oracles import polygon, polyline, trace
from support import run_pair

pytestmark = pytest.mark.slow

BORE = 12


def expected(done, wheel):
    return polygon(trace(polyline(done.folder / f"wheel_{wheel}.dxf"), 60))


@pytest.mark.parametrize("export", [{}, {"dxf_version": "R12"}, {"arcs": False}, {"dxf_version": "R2000"}])
@pytest.mark.parametrize("pair", [STAGE, PUMP])
def test_gdal_measures_the_same_area_and_size(tmp_path, program, pair, export):
    done = run_pair(tmp_path, pair | {"bore": BORE}, export=export)
    arguments = [
        program("ogr2ogr"),
        "--config",
        "OGR_ARC_STEPSIZE",
        "0.25",
        "-f",
        "GeoJSON",
        "/vsistdout/",
        done.folder / "wheel_1.dxf",
    ]
    features = json.loads(subprocess.check_output(arguments))["features"]
    shapes = {
        feature["properties"]["Layer"]: shapely.Polygon(
            shapely.get_coordinates(shapely.geometry.shape(feature["geometry"]))
        )
        for feature in features
    }
    assert len(features) == 2
    assert shapes["OUTLINE"].area == pytest.approx(expected(done, 1).area, rel=2e-5)
    assert shapes["OUTLINE"].bounds[2] == pytest.approx(done.row["tip_diameter_1"] / 2, abs=0.001)
    assert shapes["HOLES"].area == pytest.approx(np.pi * BORE**2 / 4, rel=1e-4)


# OpenSCAD 2021 takes a polyline's arcs for chords, which is what `arcs: false` is for.
@pytest.mark.parametrize(("file", "export"), [("dxf", {"arcs": False}), ("svg", {})])
@pytest.mark.parametrize(("pair", "wheel"), [(STAGE | {"bore": BORE}, 1), (PUMP | {"rim_diameter": 100}, 2), (RACK, 2)])
def test_openscad_extrudes_the_same_volume_and_size(tmp_path, program, pair, wheel, file, export):
    done = run_pair(tmp_path, pair, export=export)
    (tmp_path / "part.scad").write_text(f'linear_extrude(5) import("run/pairs/p0/wheel_{wheel}.{file}", $fn=720);')
    subprocess.run([program("openscad"), "-o", "part.stl", "part.scad"], cwd=tmp_path, check=True, capture_output=True)
    corners = np.array(re.findall(r"vertex (\S+) (\S+) (\S+)", (tmp_path / "part.stl").read_text()), dtype=float)
    shape = expected(done, wheel)
    if "bore" in pair:
        shape = shape.difference(shapely.Point(0, 0).buffer(BORE / 2, quad_segs=180))
    if "rim_diameter" in pair:
        shape = shapely.Point(0, 0).buffer(50, quad_segs=180).difference(shape)
    assert np.linalg.det(corners.reshape(-1, 3, 3)).sum() / 6 == pytest.approx(5 * shape.area, rel=3e-4)
    assert np.ptp(corners[:, :2], axis=0) == pytest.approx(np.ptp(shapely.get_coordinates(shape), axis=0), abs=0.003)
