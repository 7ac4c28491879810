"""Parts of every kind, and what their solids must be, from their DXF files and their keys alone."""

import ezdxf
import numpy as np
import shapely

import gearwright
from designs import DISC, PUMP, ROLLERS
from oracles import circles, polygon, trace
from support import spec_of

GEAR = {"type": "involute", "module": 2, "teeth": [11, 14], "shift": [0.4, 0.3], "face_width": 12, "waive": "thin_wall"}
BOLTS = {"count": 3, "circle_diameter": 18, "diameter": 2}
KEYED = {"bore": 8, "keyway": ["din6885", None], "flat": [None, 7], "bolt_holes": [None, BOLTS]}
INTERNAL = GEAR | {"mate": "internal", "teeth": [14, 30], "shift": [0.4, -0.5], "rim_diameter": 80}
RACK = GEAR | {"mate": "rack", "teeth": [12, 5], "shift": [0.4, 0]}
HELICAL, HERRINGBONE = {"helix_angle": 20}, {"helix_angle": -25, "herringbone": True}
CASES = {
    "spur": GEAR | KEYED,
    "helical": GEAR | KEYED | HELICAL | {"face_width": [14, 12]},
    "herringbone": GEAR | KEYED | HERRINGBONE,
    "helical ring": INTERNAL | HELICAL,
    "herringbone ring": INTERNAL | HERRINGBONE,
    "helical rack": RACK | HELICAL,
    "herringbone rack": RACK | HERRINGBONE,
    "rotors": PUMP | {"face_width": 10, "rim_diameter": 100, "bore": 20},
    "seats": DISC | {"face_width": 10, "rim_diameter": 100, "carrier": "pockets"},
    "touching rollers": ROLLERS
    | {"face_width": 10, "rim_diameter": 140, "pin_diameter": "touching", "eccentricity": 2},
}


def export(tmp_path, pair, *solids, **settings):
    result = gearwright.run(
        spec_of(pair, export={"solids": list(solids), **settings}), into=tmp_path / "run", cache=False
    )
    assert result.status in ("pass", "warn"), result.rows[0]["problems"]
    return result.folder / "pairs/p0"


def width_of(pair, wheel):
    return np.broadcast_to(pair["face_width"], 2)[wheel - 1]


def _disc(center, radius):
    return shapely.Point(center.real, center.imag).buffer(radius, 400)


def section(folder, pair, wheel, height):
    """Return the expected section. The twist is 2 z sin β/(m teeth), reversed for an external mate; a rack shears."""
    path, mate = folder / f"wheel_{wheel}.dxf", pair.get("mate") if wheel == 2 else None
    loops = {
        each.dxf.layer: trace(np.array(each.get_points("xyb")), spacing=0.01)
        for each in ezdxf.readfile(path).modelspace().query("LWPOLYLINE")
    }
    if "OUTLINE" not in loops:
        return shapely.union_all([_disc(center, radius - 1e-6) for center, radius in circles(path, "PINS")])
    teeth, helix = loops["OUTLINE"], np.radians(pair.get("helix_angle", 0))
    rise = min(height, width_of(pair, wheel) - height) if pair.get("herringbone") else height
    if mate == "rack":
        teeth = teeth - 1j * rise * np.tan(helix)
    elif helix:
        hand = -1 if wheel == 2 and mate != "internal" else 1
        teeth = teeth * np.exp(2j * hand * rise * np.sin(helix) / (pair["module"] * pair["teeth"][wheel - 1]))
    rims = circles(path, "RIM")
    material = _disc(*rims[0]).difference(polygon(teeth)) if rims else polygon(teeth)
    holes = [
        *(_disc(*hole) for hole in circles(path, "HOLES")),
        *([polygon(loops["HOLES"])] if "HOLES" in loops else []),
    ]
    return material.difference(shapely.union_all(holes)) if holes else material


def furthest(points, area):
    """Return the greatest distance of these rows of x and y from the area's edge."""
    rings = [np.asarray(ring.coords) for ring in shapely.get_parts(area.boundary)]
    edges = shapely.linestrings(np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings]))
    return shapely.STRtree(edges).query_nearest(shapely.points(points), return_distance=True)[1].max()
