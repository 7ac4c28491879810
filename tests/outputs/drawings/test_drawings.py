"""Shop drawings, as other programs read them."""

import random

import ezdxf
import numpy as np
import pytest
import shapely

import gearwright
from designs import DISC, RACK, RANDOM, RING, SPUR
from drawing_cases import DRAWN, SHOP, assembly_of, dimensions, page
from oracles import distance_to, polygon, polyline, trace
from support import command, contents, run_pair, status, write_spec


def test_the_dimensions_measure_the_part_and_the_table_has_its_limits(tmp_path):
    done = run_pair(tmp_path, SHOP, **DRAWN)
    row, found = done.row, {round(size, 3) for size, _ in dimensions(done.folder / "wheel_1_drawing.dxf")}
    sizes = [row[f"{name}_1"] for name in ("tip_diameter", "root_diameter", "reference_diameter", "chordal_thickness")]
    assert {round(size, 3) for size in (*sizes, 12, 20, 13.8, 4)} <= found
    text = page(done).extract_text()
    for stem in ("span_{}_1", "over_pins_{}_1", "backlash_{}"):
        assert f"{row[stem.format('max')]:.3f} / {row[stem.format('min')]:.3f}" in text
    # By hand, for d 40 and m 2 in class 5: 5.84 and 16.96 µm.
    for words in ("6 / 17 µm", "ISO 1328-1:2013", "cd25", "13.8 +0.1/0", "4 JS9", "60.015 / 59.985", "p0", "C–C"):
        assert words in text
    assert [round(float(size) * 25.4 / 72) for size in page(done).mediabox[2:]] in ([297, 210], [420, 297])


def test_the_main_view_is_the_outline_at_true_size_with_its_first_tooth_up(tmp_path):
    done = run_pair(tmp_path, SPUR | {"module": 8}, **DRAWN)
    loops = ezdxf.readfile(done.folder / "wheel_2_drawing.dxf").modelspace().query("LWPOLYLINE")
    x, y, bulge = polyline(done.folder / "wheel_2.dxf").T
    assert np.array(max(loops, key=len).get_points("xyb")) == pytest.approx(np.column_stack([-y, x, bulge]), abs=1e-6)


def test_a_pair_by_diametral_pitch_shows_inches_too(tmp_path):
    done = run_pair(tmp_path, SHOP | {"module": None, "diametral_pitch": 10}, **DRAWN)
    assert all(
        words in page(done).extract_text() for words in ("Ø55.88 h11* [2.2000]", f"{done.row['span_max_1'] / 25.4:.4f}")
    )


def test_without_a_width_there_is_no_section_and_a_note_says_so(tmp_path):
    done = run_pair(tmp_path, SPUR, **DRAWN)
    text = page(done).extract_text()
    assert ("C–C" in text, "no face_width" in text, "no section" in done.row["notes"]) == (False, True, True)


@pytest.mark.parametrize(
    ("pair", "hands"), [(SPUR, ("right", "left")), (RING, ("right", "right")), (RACK, ("right", "left"))]
)
def test_each_wheel_has_its_hand(tmp_path, pair, hands):
    done = run_pair(tmp_path, pair | {"helix_angle": 15}, **DRAWN)
    assert all(f"15° {hand} hand" in page(done, f"wheel_{k}").extract_text() for k, hand in enumerate(hands, 1))


@pytest.mark.parametrize("teeth", [10, 11])
def test_a_trochoids_size_over_pins_is_that_of_its_outline(tmp_path, teeth):
    done = run_pair(tmp_path, DISC | {"teeth": teeth, "clearance": 0.05}, **DRAWN)
    wheel, headings = (
        trace(polyline(done.folder / "wheel_1.dxf"), 100),
        np.exp(1j * np.pi * (2 * np.array([0, teeth // 2]) + 1) / teeth),
    )
    radii = np.arange(36, 40, 0.0005)
    gaps, material = distance_to(wheel), polygon(wheel)
    first, second = (
        next(at[(gaps(at) >= 4) & ~shapely.contains_xy(material, at.real, at.imag)].flat)
        for at in np.outer(headings, radii)
    )
    printed = page(done).extract_text().partition("in the roots")[2].split()[1]
    assert float(printed) == pytest.approx(abs(first - second) + 8, abs=0.002)


def test_a_name_is_legible_or_replaced_with_a_warning(tmp_path):
    assert "Вал Ωμέγα ş" in page(run_pair(tmp_path, SPUR | {"name": "Вал Ωμέγα ş"}, **DRAWN)).extract_text()
    with pytest.warns(UserWarning, match="code points"):
        done = run_pair(tmp_path, SPUR | {"name": "歯 א 5%%c ^J"}, **DRAWN)
    assert "[U+6B6F] [U+05D0] 5%%c ^J" in page(done).extract_text()
    texts = [each.dxf.text for each in ezdxf.readfile(done.folder / "wheel_1_drawing.dxf").modelspace().query("TEXT")]
    assert "歯 א 5%%%%%%c ^ J" in texts


@pytest.mark.slow
def test_the_bytes_are_the_same_in_any_process(tmp_path):
    spec = write_spec(tmp_path / "s.yaml", RING, SHOP, DISC, export={"drawings": True, "kerf": 0.2})
    gearwright.run(spec, into=tmp_path / "a", cache=False)
    command("run", spec, "--into", tmp_path / "b", "--no-cache", "--jobs", "2", env={"PYTHONHASHSEED": "5"})
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def entries(pair, part):
    """Return a part's data table by symbol or else by label, its sizes, and its outline."""
    assembly = assembly_of(pair, 0.0002)
    sheet = assembly.datasheets()[part]
    found = [entry for table in sheet.table.values() for entry in table if entry.only != "inch"]
    sizes = {"tip": sheet.teeth.tip * (1 if sheet.teeth.rack_pitch else 2), "reference": sum(sheet.circles)}
    return {entry.symbol or entry.label: entry for entry in found}, sizes, assembly.parts[part].outline


def test_a_rings_root_radius_is_that_of_its_outline():
    rows, _, outline = entries(RING | {"teeth": [20, 50], "dedendum": 1.4}, "wheel_2")
    # The fillets end on the root circle, and are the tightest arcs there.
    at_root = np.maximum(abs(outline.points), abs(outline.ends)) > abs(outline.points).max() - 1e-6
    radius = (outline.lengths / abs(2 * outline.half_sweeps))[at_root].min()
    assert (radius < 0.37 * 2, rows["ρf"].lengths[0]) == (True, pytest.approx(radius, abs=1e-3))
    assert float(rows["Basic rack: addendum / dedendum / radius"].text.split()[-1]) == pytest.approx(
        radius / 2, abs=1e-3
    )


@pytest.mark.parametrize(
    ("pair", "part"),
    [
        (SPUR | {"teeth": [12, 24], "shift": [0.6, 0.36]}, "wheel_1"),
        (SPUR | {"teeth": [10, 40], "shift": [0.9, -0.9]}, "wheel_1"),
        (RING, "wheel_2"),
    ],
    ids=["shortened", "pointed", "opened"],
)
def test_tips_are_drawn_where_the_outline_has_them(pair, part):
    rows, sizes, outline = entries(pair, part)
    radii, sense = abs(outline.points), -1 if pair is RING else 1
    assert sizes["tip"] == pytest.approx(2 * sense * (sense * radii).max(), abs=1e-3)
    addendum = 2 * (1 + float(rows["x; xE"].text.split(";")[0])) + rows["k·mn"].lengths[0]
    assert sense * (sizes["tip"] - sizes["reference"]) / 2 == pytest.approx(addendum, abs=1e-3)


@pytest.mark.parametrize("pin", [None, 9], ids=["chosen", "given and too large"])
@pytest.mark.parametrize(("mate", "distance"), [("external", 98), ("internal", 62)])
def test_the_size_over_balls_has_both_its_limits(mate, distance, pin):
    pair = SPUR | {"module": 1.5, "teeth": [23, 103], "helix_angle": 15, "center_distance": distance, "mate": mate}
    limits = entries(pair | {"tooth_fit": "cd25", "measuring_pin_diameter": pin}, "wheel_2")[0]["M"].lengths
    # A thickness band of 0.05 mm moves a ball by about 1/tan α as much.
    assert limits[0] - limits[1] == pytest.approx(0.05 / np.tan(np.radians(20)), rel=0.08)


@pytest.mark.parametrize(
    "pair", [RACK, RACK | {"helix_angle": 25}, RING | {"addendum": 0.2, "dedendum": 0.3, "root_radius": 0}], ids=str
)
def test_a_wheel_without_span_or_pins_has_a_chord_that_its_outline_has(pair):
    ring = pair["mate"] == "internal"
    # A rack with a fit is measured over a pin.
    rows, sizes, outline = entries(pair | ({"tooth_fit": "cd25"} if ring else {"backlash": 0.1}), "wheel_2")
    level = sizes["tip"] / 2 + rows["hc"].lengths[0] if ring else sizes["tip"] - rows["hc"].lengths[0]
    across = polygon(outline.flattened(1e-5).points).exterior.intersection(
        shapely.LineString([(level, -3), (level, 3)])
    )
    first, second = sorted((point.y for point in across.geoms), key=abs)[:2]
    normal = abs(first - second) * np.cos(np.radians(pair.get("helix_angle", 0)))
    assert np.mean(rows["sc"].lengths) == pytest.approx(normal, abs=1e-3)


@pytest.mark.parametrize("seed", range(24))
def test_every_wheel_has_a_size_to_measure(seed):
    rng = random.Random(seed)
    pair = RANDOM[("external", "internal", "rack")[seed % 3]](rng) | {
        "backlash": None,
        "tooth_fit": "a27",
        "face_width": 2,
    }
    for part in ("wheel_1", "wheel_2"):
        rows = entries(pair if status(**pair) != "error" else SHOP, part)[0]
        assert any(len(rows[symbol].lengths) == 2 for symbol in ("Wk", "M", "sc") if symbol in rows)


def test_a_face_too_narrow_for_balls_gets_a_chord():
    rows, _, _ = entries(SPUR | {"module": 3, "helix_angle": 35, "face_width": 2}, "wheel_2")
    assert rows.keys() & {"M", "Wk", "sc"} == {"sc"}


@pytest.mark.parametrize(
    ("pair", "part"),
    [(SPUR, "wheel_1"), (SPUR, "wheel_2"), (RING | {"teeth": [30, 70]}, "wheel_2"), (RACK, "wheel_1")],
    ids=str,
)
def test_the_usable_root_diameter_is_where_the_mates_tip_crosses_the_line_of_action(pair, part):
    own, other = pair["teeth"][:: 1 if part == "wheel_1" else -1]
    # With module 2, the reference radius is the number of teeth. The pitch point is at 0, and this wheel's axis below.
    line = np.linspace(-12, 12, 240_001) * np.exp(1j * np.radians(20))
    ring, rack = pair.get("mate") == "internal", pair.get("mate") == "rack"
    in_mate = line.imag >= -2 if rack else abs(line - (-1j if ring else 1j) * other) <= other + 2
    radii = abs(line[in_mate] + 1j * own)
    assert entries(pair, part)[0]["dNf"].lengths[0] == pytest.approx(
        2 * (radii.max() if ring else radii.min()), abs=1e-3
    )


def test_the_lead_is_the_length_in_which_the_solids_teeth_turn_once():
    pair = SPUR | {"helix_angle": 15, "face_width": 20}
    part = assembly_of(pair).parts["wheel_2"]
    assert entries(pair, "wheel_2")[0]["pz"].lengths[0] == pytest.approx(2 * np.pi * 20 / abs(part.twist))
