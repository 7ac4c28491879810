"""Where things stand on a drawing, and parts that are more than one layer of teeth."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from designs import SPUR
from drawing_cases import BOLTED_RING, LONG_RACK, PINION, POCKETS, SHOP, any_design, assembly_of, sheets
from gearwright.geometry.loops import Circle, Part
from gearwright.geometry.section import axial_section
from gearwright.geometry.solid import Blank, Section, Solid
from gearwright.model.sheets import Datasheet, Size
from gearwright.outputs.drawing.as_dxf import as_dxf
from gearwright.outputs.drawing.as_pdf import as_pdf
from gearwright.outputs.drawing.layout import lay_out
from gearwright.outputs.drawing.marks import SIZE, width
from oracles import plane


def _boxes(sheet):
    for words, at, size, align in sheet.texts:
        length = width(words, size)
        left = at.real - align * length
        yield words, shapely.box(left, at.imag, left + length, at.imag + 0.73 * size)
    for dimension in sheet.dimensions:
        half, at = complex(width(dimension.text), 0.73 * SIZE) / 2, dimension.text_at
        across, up = (half.imag, half.real) if dimension.upright else (half.real, half.imag)
        yield dimension.text, shapely.box(at.real - across, at.imag - up, at.real + across, at.imag + up)


def assert_clean(sheet):
    words, boxes = map(np.array, zip(*_boxes(sheet), strict=True))
    lines = [
        shape if isinstance(shape, np.ndarray) else np.tile(shape.loop().flattened(0.05).points, 2)
        for shape, _ in sheet.strokes
    ]
    lines += [np.array([each.ends[0], *each.line, each.ends[1]]) for each in sheet.dimensions]
    lines += [*(leader.points for leader in sheet.leaders), *sheet.triangles]
    drawn = [shapely.LineString(plane(line)) for line in lines]
    drawn += [shapely.Polygon(plane(ring)) for hatch in sheet.hatches for ring in hatch.rings]
    tree = shapely.STRtree(boxes)
    assert [(words[a], words[b]) for a, b in tree.query(boxes, "intersects").T if a < b] == []
    assert list(words[tree.query(drawn, "intersects")[1]]) == []
    frame = shapely.box(9.9, 9.9, sheet.size.real - 9.9, sheet.size.imag - 9.9)
    assert shapely.contains(frame, [*drawn, *boxes]).all()
    assert f"{sheet.scale:.0e}"[0] in "125"


@pytest.mark.parametrize("units", ["mm", "inch"])
@pytest.mark.parametrize(
    "pair", [SHOP, SHOP | {"module": 1, "teeth": [30, 200]}, PINION, BOLTED_RING, LONG_RACK, POCKETS]
)
def test_no_words_overlap_other_words_or_lines_and_all_is_within_the_frame(pair, units):
    for sheet in sheets(pair, units).values():
        assert_clean(sheet)


@pytest.mark.parametrize("seed", [*range(48), 243, 590])
def test_so_it_is_for_seeded_parts_of_every_family(seed):
    for sheet in sheets(any_design(seed), "inch" if seed % 3 == 0 else "mm").values():
        assert_clean(sheet)
        assert sheet.size.real <= 420


@settings(max_examples=12)
@given(st.lists(st.text("Wi {}%*\n\t歯", min_size=1, max_size=400).filter(str.strip), max_size=10))
def test_any_notes_are_shown_whole(notes):
    sheet = sheets(SHOP | {"drawing": {"notes": notes, "number": "W" * 40, "revision": "W" * 12}})["wheel_1"]
    assert_clean(sheet)
    shown = "".join("".join(text.words for text in sheet.texts).split())
    assert all("".join(note.split()) in shown for note in [*notes, "W" * 40 + ",sheet2"])


def test_the_longest_notes_that_a_spec_takes_get_larger_paper():
    sheet = sheets(SHOP | {"drawing": {"notes": ["歯" * 400] * 10}})["wheel_1"]
    assert_clean(sheet)
    assert sum(text.words.count("歯") for text in sheet.texts) == 4000


def test_no_extension_line_enters_the_face_of_a_keyed_wheel():
    sheet = sheets(SHOP)["wheel_2"]
    face = shapely.Point(sheet.origin.real, sheet.origin.imag).buffer(42 * sheet.scale)
    lines = [np.array([each.ends[0], *each.line, each.ends[1]]) for each in sheet.dimensions]
    assert not any(shapely.LineString(plane(line)).intersects(face) for line in lines)


def test_a_long_rack_is_broken_so_that_its_teeth_can_be_seen():
    sheet = sheets(LONG_RACK)["wheel_2"]
    assert (sheet.scale, "1005.31" in [each.text for each in sheet.dimensions]) == (1, True)


@pytest.mark.parametrize(("units", "side"), [("mm", 1), ("inch", -1)])
def test_the_section_stands_on_the_side_that_the_projection_asks_for(units, side):
    sheet = sheets(PINION, units)["wheel_1"]
    assert np.sign(np.concatenate(sheet.hatches[0].rings).real.mean() - sheet.origin.real) == side
    assert f"{'first' if side > 0 else 'third'} angle" in [text.words for text in sheet.texts]


def test_the_section_shows_hub_keyway_set_screw_and_chamfers():
    part = assembly_of(PINION | {"keyway": "din6885", "marks": None}, 0.001).parts["wheel_1"]
    cut = axial_section(Solid.of(part)).cut
    # The roots are at 17.5, the hub at 13 and the keyway at 7.8. M4 is drilled 3.3, and the keyway takes two chamfers.
    lower, upper = 11.5 * 20 + 7 * 14 - 0.5**2, 9.7 * 20 + 5.2 * (14 - 3.3)
    assert cut.area == pytest.approx(lower + upper, abs=0.02)
    assert not cut.intersects(shapely.LineString([(0, 27), (20, 27)]))


def _step(inner, outer, low, high):
    return np.array([complex(inner, low), complex(outer, low), complex(outer, high), complex(inner, high)])


def _stacked():
    """Return a part of two wheels with a neck between them, and the area of its cut."""
    small, large = assembly_of(SPUR | {"face_width": 10}, 0.001).parts.values()
    solid = Solid((Section(large), Section(small, 14)), Blank((_step(0, 9, 10, 14),)), (Circle(0j, 5),))
    return large, solid, 2 * (32.5 * 10 + 4 * 4 + 12.5 * 10)


def _cam():
    journal = Part(None, rim=Circle(2 + 0j, 15), width=10)
    solid = Solid((Section(journal, 5),), Blank((_step(0, 8, 0, 5), _step(0, 8, 15, 30))), (Circle(0j, 4),))
    return journal, solid, 22 * 10 + 8 * 20


def _flange():
    holes = tuple(Circle(25 * np.exp(1j * angle), 3) for angle in np.radians([45, 135, 225, 315]))
    solid = Solid((), Blank((_step(10, 32, 0, 6), _step(10, 16, 6, 20))), holes)
    return Part(None), solid, 2 * (16 * 6 + 6 * 14)


@pytest.mark.parametrize("build", [_stacked, _cam, _flange])
def test_any_solid_has_a_section_and_a_sheet_needs_no_teeth(build):
    part, solid, area = build()
    assert axial_section(solid).cut.area == pytest.approx(area, abs=0.05)
    length = Size("section", (-8 + 0j, -8 + 1j * solid.ends[1]), along_x=False)
    sheet = lay_out("part", part, Datasheet("design", "part", sizes={"Length": length}, solid=solid), 0.001)
    assert_clean(sheet)
    assert (as_pdf(sheet)[:4], b"HATCH" in as_dxf(sheet, "R2000")) == (b"%PDF", True)
