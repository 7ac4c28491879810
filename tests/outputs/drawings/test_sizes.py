"""Every size on a drawing, measured back from the exported outline and from the spec's keys."""

import re
from types import SimpleNamespace

import ezdxf
import numpy as np
import pytest
import shapely

import gearwright
from designs import GEROTOR, RING, SPUR
from drawing_cases import BOLTED_RING, DRAWN, INCH, LONG_RACK, PINION, POCKETS, SHOP, any_design, dimensions, page
from oracles import circles, distance_to, polygon, polyline, trace
from support import run_pair, spec_of


def _own(pair, key, index):
    return pair[key][index] if isinstance(pair.get(key), list) else pair.get(key)


def _tooth_sizes(points, level, pitch):
    """Return the chord of the tooth on +x where it meets the reference circle or line, and that chord's x."""
    on = points[abs(points.imag) < pitch / 2] if level == 0 else points[abs(np.angle(points)) < pitch / 2 / level]
    on = on[abs(on.real - level) < pitch]
    nearest = on[abs((on.real if level == 0 else abs(on)) - level).argmin()]
    return 2 * abs(nearest.imag), nearest.real


def _outline_sizes(path, pair, index, row):
    rows, module = polyline(path), row.get("module")
    pitch = module and np.pi * module / np.cos(np.radians(row["helix_angle"]))
    points = trace(rows, 4)
    if module:
        # The first tooth is traced closely, to measure its chord.
        corners = rows[:, 0] + 1j * rows[:, 1]
        short = abs(np.roll(corners, -1) - corners) < pitch
        for each in np.flatnonzero(short & (abs(corners.imag) < pitch) & (corners.real > -2 * pitch)):
            points = np.append(points, trace(np.roll(rows, -each, axis=0)[:2], segments=1, spacing=pitch / 2e4))
    if pair.get("mate") == "rack" and index:
        back, tip = points.real.min(), points.real.max()
        root = rows[rows[:, 0] > back + 1e-6, 0].min()
        return [np.ptp(points.imag), tip - back, -back, tip - root, tip, _tooth_sizes(points, 0, pitch)[0]]
    low, high = abs(points).min(), abs(points).max()
    sizes = [2 * low, 2 * high, high - low]
    if module:
        radius = pitch * row[f"teeth_{index + 1}"] / 2 / np.pi
        chord, level = _tooth_sizes(points, radius, pitch)
        sizes += [2 * radius, chord, high - level, level - low]
    return sizes


def part_sizes(done, pair, part, index):
    """Return the sizes that can be measured on a part: from its DXF, and along the axis from its keys."""
    path, sizes = done.folder / f"{part}.dxf", []
    space = ezdxf.readfile(path).modelspace()
    if space.query('*[layer=="OUTLINE"]'):
        sizes += _outline_sizes(path, pair, index, done.row)
    for layer in ("HOLES", "RIM", "PINS"):
        sizes += [size for center, radius in circles(path, layer) for size in (2 * radius, 2 * abs(center))]
    if space.query('LWPOLYLINE[layer=="HOLES"]'):
        bore = trace(polyline(path, "HOLES"), 2000)
        sizes += [np.ptp(bore.real), np.ptp(bore.imag), np.ptp(bore.imag[bore.real > bore.real.max() - 1e-6])]
    if pair.get("carrier") == "integral":
        sizes.append(pair["pin_circle_diameter"])
    if width := _own(pair, "face_width", index):
        width *= pair.get("discs", 1) if index else 1
        hub = _own(pair, "hub", index) or {"diameter": 0, "length": 0}
        sizes += [width, hub["diameter"], hub["length"], hub["length"] / 2, width + hub["length"]]
    return np.array(sizes)


@pytest.mark.parametrize("case", [SHOP, PINION, BOLTED_RING, LONG_RACK, POCKETS, GEROTOR, *range(16)])
def test_every_dimension_is_a_size_of_the_exported_part(tmp_path, case):
    pair = any_design(case) if isinstance(case, int) else case
    inch = case in (2, 5, 9, 15, LONG_RACK)
    result = gearwright.run(spec_of(pair, **(INCH if inch else DRAWN)), into=tmp_path / "run", cache=False)
    done = SimpleNamespace(row=result.rows[0], folder=result.folder / "pairs" / result.rows[0]["pair"])
    names = ["sun", "planet", "ring"] if pair["type"] == "planetary" else ["wheel_1", "wheel_2"]
    for index, part in enumerate(names):
        sizes, found = part_sizes(done, pair, part, index), dimensions(done.folder / f"{part}_drawing.dxf")
        assert len(found) >= 2
        for size, text in found:
            assert float(re.search(r"[\d.]+", text)[0]) == pytest.approx(size, abs=5.1e-5 if inch else 5.1e-4)
            # The outline is within 1 µm on each side, and a chord's ends slide along the flanks by a little more.
            assert abs(sizes - size * (25.4 if inch else 1)).min() < 0.004, (part, text)


def test_a_finished_pinion_has_all_its_sizes(tmp_path):
    done = run_pair(tmp_path, PINION, **DRAWN)
    lines, ((center, radius),) = page(done).extract_text().splitlines(), circles(done.folder / "wheel_1.dxf", "MARKS")
    wanted = {"Ø12 H7", "Ø26", "14", "(34)", "7", "M4", "20 h11*", "0.5 × 45°, 4 edges", f"mark Ø{2 * radius:.4g}"}
    assert [words for words in wanted if not any(line.endswith(words) for line in lines)] == []
    assert f"{abs(center):.4g} from the axis and at the top" in " ".join(lines)


def test_a_pocketed_ring_has_no_tip_diameter(tmp_path):
    done = run_pair(tmp_path, POCKETS, **DRAWN)
    text, radii = page(done, "wheel_2").extract_text(), abs(trace(polyline(done.folder / "wheel_2.dxf")))
    assert ("Tip diameter" in text, "crests" in text, f"Ø{2 * radii.min():.4g} H9*" in text) == (False, False, True)


@pytest.mark.parametrize(
    ("pair", "part", "wire"),
    [(SPUR, "wheel_1", 0.1728), (SPUR | {"teeth": [20, 41]}, "wheel_2", 0.1728), (RING, "wheel_2", 0.144)],
)
def test_the_size_over_standard_wires_is_that_of_wires_laid_into_the_outline(tmp_path, pair, part, wire):
    done = run_pair(tmp_path, pair | {"module": None, "diametral_pitch": 10}, **INCH)
    teeth, outward = pair["teeth"][part == "wheel_2"], -1 if pair is RING else 1
    outline = trace(polyline(done.folder / f"{part}.dxf"), 100) / 25.4
    heading, gaps = np.exp(1j * np.pi / teeth), distance_to(outline)
    # The wire moves into the gap from outside it until it touches.
    path = heading * (teeth / 20 + outward * np.arange(0.25, -0.1, -1e-5))
    center = path[np.argmax(gaps(path) <= wire / 2)]
    touch = outline[abs(outline - center).argmin()]
    assert abs(abs(touch) - teeth / 20) < 0.07, "it stands on the flank, within 0.7 modules of the reference circle"
    assert shapely.contains_xy(polygon(outline), center.real, center.imag) == (pair is RING)
    size = 2 * abs(center) * (np.cos(np.pi / 2 / teeth) if teeth % 2 else 1) + outward * wire
    text = page(done, part).extract_text()
    assert float(text.partition(f"two wires of Ø{wire:.4f}")[2].split()[1]) == pytest.approx(size, abs=3e-4)
    assert ("below the tips" in text) == (outward * (abs(center) - teeth / 20) + wire / 2 < 0.085)


def test_inches_leave_the_outlines_and_the_tables_metric(tmp_path):
    metric, inch = (run_pair(tmp_path / name, SHOP, **each) for name, each in (("mm", DRAWN), ("inch", INCH)))
    assert (metric.folder / "wheel_1.dxf").read_bytes() == (inch.folder / "wheel_1.dxf").read_bytes()
    assert metric.row == inch.row
