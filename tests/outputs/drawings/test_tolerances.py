"""The tolerances, treatments and titles on a drawing. The limits of fits are those of the tables of ISO 286."""

import numpy as np
import pytest
import shapely

from designs import DISC, GEROTOR, RACK, RING, SPUR
from drawing_cases import BOLTED_RING, DRAWN, LONG_RACK, POCKETS, SHOP, assembly_of, page, words_on
from support import cli, run_pair, write_spec

PLAIN = SPUR | {"face_width": 20, "bore": [12, 30]}
LOADED = PLAIN | {"torque": 1, "speed": 100}


@pytest.mark.parametrize(
    ("keys", "fit", "limits"),
    [
        ({"accuracy_grade": 6}, "H6*", "30.013 / 30.000"),
        ({}, "H7*", "30.021 / 30.000"),
        ({"accuracy_grade": 9}, "H8*", "30.033 / 30.000"),
        ({"bore_fit": "P7"}, "P7", "29.986 / 29.965"),
        ({"bore_fit": "JS7"}, "JS7", "30.0105 / 29.9895"),
        ({"material": "pom", "torque": 1, "speed": 100}, "H9*", "30.052 / 30.000"),
    ],
)
def test_the_bore_is_datum_a_and_only_a_default_fit_is_marked(keys, fit, limits):
    words = words_on(PLAIN | keys, "wheel_2")
    assert (f"|Ø30 {fit}|" in words, f"|Bore, datum A|{fit}|{limits}|" in words) == (True, True)


def test_the_runouts_follow_from_the_class():
    # By hand, for m 2, d 80 and b 20 in class 7: FβT is 18 µm and FpT 37 µm. The roots are at 75 mm.
    callouts = assembly_of(PLAIN | {"accuracy_grade": 7}).datasheets()["wheel_2"].callouts
    zones = {callout.datum: callout.frame.zone for callout in callouts}
    assert zones == pytest.approx({"B": 0.2 * 75 / 20 * 0.018, "": 0.3 * 0.037}, abs=5.1e-4)


@pytest.mark.parametrize(
    ("pair", "part", "wanted"),
    [
        (PLAIN, "wheel_2", ["|Ø84 h10*|", "|20 h11*|", "|0.011*|A|", "ISO 2768-m*", "the assumed class 7"]),
        (SPUR | {"face_width": 20}, "wheel_1", ["|Tip diameter, datum A|h8*|44.000 / 43.961|", "no bore was given"]),
        (BOLTED_RING, "wheel_2", ["|Rim, datum A|h7*|165.000 / 164.960|", "|5 bolt holes Ø6.6|"]),
        (BOLTED_RING, "wheel_1", ["|hex 12 H9*|"]),
        (LONG_RACK, "wheel_2", ["|20 h11*|", "|18 h9*|", "|A|", "|B|"]),
        (POCKETS | {"clearance": 0.06}, "wheel_1", ["|0.015*|A|B|all round|", "|Ø0.03*|A|B|8 output holes Ø14.6 H7*|"]),
        (POCKETS | {"pin_tolerance": 0.004}, "wheel_2", ["|Ø0.008|A|B|30 seats Ø7 H7*|", "|7.015 / 7.000|"]),
        (DISC | {"bore": 20}, "wheel_1", ["|0.005*|A|all round|"]),
        (GEROTOR, "wheel_1", ["|20 0/−0.012*|"]),
    ],
)
def test_each_kind_of_part_has_its_datums_and_defaults(pair, part, wanted):
    words = words_on(pair, part)
    assert [each for each in [*wanted, "|*|Default: the spec gives none"] if each not in words] == []


def test_a_printed_part_gets_only_the_tolerances_that_are_given():
    words = words_on(LOADED | {"material": "pla", "bore_fit": "H9"})
    assert [each for each in ("*", "2768", "1328", "Rz", "Hardness", "Ø12 H9") if each in words] == ["Ø12 H9"]


@pytest.mark.parametrize(
    ("keys", "wanted"),
    [
        ({"material": "16MnCr5", "module": 4}, ["carburise", "|660* to 800* HV|", "|0.6 to 0.8*|", "|4.8 µm*|"]),
        ({"material": "16MnCr5", "module": 1}, ["|0.2 to 0.25*|", "rule for modules 2 to 10"]),
        ({"material": {"name": "42CrMo4", "hardness": 280}}, ["quench and temper", "|280 to 360* HV|"]),
        ({"material": "nitrided", "roughness": 3}, ["to be agreed", "|3 µm|"]),
        ({"material": "grey_iron"}, ["|none|", "|at least 150* HB|"]),
    ],
)
def test_the_heat_treatment_has_a_hardness_and_a_case_depth(keys, wanted):
    words = words_on(LOADED | keys)
    assert [each for each in wanted if each not in words] == []


@pytest.mark.parametrize("pair", [PLAIN, LOADED | {"material": "pom"}, LOADED | {"material": "bronze"}])
def test_there_is_no_roughness_where_nothing_rests_on_it(pair):
    assert "Rz" not in words_on(pair)


def test_an_inch_drawing_has_inches_and_a_diametral_pitch():
    words = words_on(LOADED | {"bore": "0.5 in", "material": "8620"}, units="inch")
    # H7 is 18 µm here, and 4.8 µm are 189 µin.
    wanted = ["|Ø0.5000 H7*|", "|0.50071 / 0.50000|", "|P|12.7|", "|Ø1.7323 h11*|", "|189 µin*|", "in inches"]
    assert ([each for each in wanted if each not in words], "µm" in words) == ([], False)


@pytest.mark.parametrize(
    ("pair", "part", "wanted"),
    [
        (
            RING | {"drawing": {"number": ["007", "1e3"], "revision": "01"}},
            "wheel_1",
            ["|007|", "|01|", "drawing|1e3|"],
        ),
        (RACK | {"drawing": {"number": "G-7"}}, "wheel_2", ["|G-7|", "|2 of 2|", "|Its drawing|G-7, sheet 1|"]),
        (SPUR | {"drawing": [None, {"notes": "Oil {0} it."}]}, "wheel_2", ["|1.|Oil {0} it.|"]),
        (POCKETS | {"drawing": {"number": ["D", "R"]}}, "disc_2", ["|D|", "|2 of 2|", "|Its drawing|R|"]),
        (
            {"type": "planetary", "module": 1, "teeth": [18, 27, 72], "drawing": {"number": ["S", "P", "R"]}},
            "planet",
            ["|Drawing number|P|", "|Its drawing|S|", "|Its drawing|R|"],
        ),
    ],
)
def test_the_title_block_has_the_designers_words_and_the_table_the_mates_number(pair, part, wanted):
    words = words_on(pair, part)
    assert [each for each in wanted if each not in words] == []


def test_letters_of_a_note_that_the_font_lacks_give_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="under the key drawing"):
        done = run_pair(tmp_path, SPUR | {"drawing": {"notes": "歯"}}, **DRAWN)
    assert "[U+6B6F]" in page(done).extract_text()


def test_millimetres_that_are_asked_for_are_no_change_from_a_run_without_units(tmp_path):
    for name, units in (("old", {}), ("new", {"units": "mm"})):
        spec = write_spec(tmp_path / f"{name}.yaml", SHOP, export={"drawings": True} | units)
        cli("run", spec, "--into", tmp_path / name)
    assert "units" not in (tmp_path / "old" / "spec.yaml").read_text(encoding="utf-8")
    assert cli("diff", tmp_path / "old", tmp_path / "new").code == 0


def test_the_pins_of_an_odd_wheel_stand_out_past_the_tips_beside_them():
    pair = {"type": "involute", "mate": "none", "module": 1.5, "teeth": 15, "backlash": 0.1}
    assembly = assembly_of(pair, 0.001)
    (size,) = next(row.lengths for row in assembly.datasheets()["wheel_1"].table["Inspection"] if row.only == "mm")
    # The pins lie in the gaps at 12° and 180°, so the anvils close along 6°.
    assert size > np.ptp((assembly.parts["wheel_1"].outline.flattened(0.001).points * np.exp(-1j * np.radians(6))).real)


def test_a_racks_height_over_a_pin_is_that_of_a_pin_laid_into_its_outline():
    assembly = assembly_of(RACK | {"rack_height": 20, "tooth_fit": "e26"}, 0.001)
    row = next(row for row in assembly.datasheets()["wheel_2"].table["Inspection"] if row.only == "mm")
    points, radius = assembly.parts["wheel_2"].outline.flattened(0.001).points, row.label.lengths[0] / 2
    center = shapely.Point(points.real.min() + np.mean(row.lengths) - radius, np.pi)
    assert shapely.Polygon(np.c_[points.real, points.imag]).distance(center) == pytest.approx(radius, abs=1e-4)


def test_a_sheet_repeats_that_a_size_looks_like_inches():
    pair = {"type": "involute", "mate": "none", "diametral_pitch": 12, "teeth": 36, "bore": 0.5}
    assert "Check the spec: bore was read as mm" in words_on(pair)


def test_the_title_block_names_its_fields():
    fields = [
        "Design",
        "Part",
        "Material",
        "Drawing number",
        "Revision",
        "Sheet",
        "Scale",
        "Paper",
        "Units",
        "Projection",
        "Made with",
    ]
    words = words_on(SPUR).split("|")
    assert [field for field in fields if field not in words] == []
