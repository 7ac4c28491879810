"""Values as engineers write them: those that are read, and those that are ambiguous."""

import json
import re
import zipfile

import ezdxf
import pytest
import xlsxwriter
from jsonschema import Draft202012Validator

import gearwright
from designs import DISC, SPUR
from gearwright.spec.batch import read_file, read_mapping, read_pair
from support import cli, figures, run_pair, spec_of, write_spec

RATED = SPUR | {"material": "C45", "face_width": 20, "torque": 10, "speed": 1000, "bore": 16}
SET = {"type": "planetary", "module": 1, "teeth": [18, 27, 72]}


def read(key, text):
    return read_pair(RATED | ({"torque": None} if key == "power" else {}) | {key: text}).get(key)


@pytest.mark.parametrize(
    ("key", "meant", "forms"),
    [
        ("material", "16MnCr5", ["16 MnCr 5", "1.7131", 1.7131]),
        ("material", "42CrMo4", ["42 CrMo 4", "1.7225", "SCM440"]),
        ("material", "C45", ["C 45", "S45C", "JIS S45C", "EN8"]),
        ("material", "4140", ["AISI 4140"]),
        ("material", "8620", ["SAE 8620"]),
        ("material", "34CrNiMo6", ["EN24", "EN 24"]),
        ("material", "GJL-250", ["EN-GJL-250"]),
        ("material", "GG25", ["GG-25"]),
        ("material", "100Cr6", ["GCr15"]),
        ("material", "pom", ["Delrin", "POM-C"]),
        ("material", "pa66", ["PA 66", "Nylon 66", "PA 6.6", "nylon 6/6"]),
        ("keyway", "din6885", ["DIN 6885", "DIN 6885 A", "DIN6885-1"]),
        ("keyway", None, ["none", "no", False]),
        ("tooth_fit", "cd25", ["cd 25", "DIN 3967 cd25"]),
        ("tooth_fit", "25cd", ["25 cd"]),
        ("tooth_fit", "8e25", ["8e25", "8 e 25", "DIN 3967 8e25"]),
        ("center_fit", "js7", ["js 7"]),
        ("bore", 16, ["Ø16", "⌀ 16 mm", "Ø16 H7"]),
        ("torque", 2.7116359, ["2 lb-ft", "2 ft-lb", "2 ft·lbf", "24 in-lb", "24 in·lbf", "384 oz-in"]),
        ("torque", 0.980665, ["10 kgf·cm", "10 kg-cm", "980.6650 mNm", "0.000000980665 MNm"]),
        ("power", 1.4709975, ["2 PS", "2 CV", "0.0014709975 MW", "1470997.5 mW"]),
        ("speed", 95.492966, ["95.492966 U/min", "10 rad/s"]),
        ("helix_angle", -15, ["15° LH", "15 left"]),
        ("helix_angle", 15, ["15° RH", "15 deg right-hand"]),
        ("life", 500, ["500 hrs"]),
        ("oil_temperature", 100, ["212 °F", "212 degF"]),
        ("youngs_modulus", 6894.7573, ["1000000 psig", "68947573 mbar"]),
        ("roughness", 4, ["Rz 4", "Rz4 µm"]),
        ("oil_grade", 220, ["VG220", "ISO VG 220", "CLP 220"]),
        ("rating_standard", "iso6336_2019", ["ISO 6336:2019"]),
    ],
)
def test_a_form_is_read(key, meant, forms):
    assert [read(key, form) for form in forms] == [pytest.approx(meant)] * len(forms)


def test_forms_within_mappings():
    assert read("material", {"name": "42 CrMo 4", "hardness": "300 HV"}) == {"name": "42CrMo4", "hardness": 300}
    wanted = {"ratio": "3:1", "efficiency": {"min": "94 %"}}
    assert read("require", wanted) == {"ratio": 3, "efficiency": {"min": 0.94}}
    assert read_pair(DISC | {"require": {"flow_ripple": {"max": "6 %"}}})["require"]["flow_ripple"] == {"max": 0.06}
    assert read_pair({"type": "train", "module": 1, "stages": 2, "ratio": "16:1"})["ratio"] == 16


def test_a_step_in_fahrenheit_is_a_difference():
    sweep = {"oil_temperature": {"from": "140 °F", "to": "176 °F", "step": "18 °F"}}
    assert [pair["oil_temperature"] for pair in read_mapping(spec_of(RATED | {"sweep": sweep})).expanded()] == [
        60,
        70,
        80,
    ]


def test_none_keeps_the_default_keyway_from_its_wheel():
    batch = read_mapping(spec_of(RATED | {"keyway": ["none", None]}, defaults={"keyway": "din6885"}))
    assert batch.pairs[0]["keyway"] == [None, "din6885"]


def test_a_fit_with_a_grade_gives_that_grade_and_says_whose_it_is():
    graded, apart = figures(**RATED, tooth_fit="8e25"), figures(**RATED, tooth_fit="e25", accuracy_grade=8)
    assert graded | {"notes": None} == apart | {"notes": None}
    assert "the grade 8 in tooth_fit is DIN 3961's" in graded["notes"]
    assert "is passed over" in figures(**RATED, tooth_fit="8e25", accuracy_grade=6)["notes"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (DISC | {"pressure": "1,500 psi"}, "write 1.5 psi or 1500 psi"),
        (RATED | {"roughness": "Ra 0.8"}, "roughness is Rz, which is about 6 times Ra"),
        (RATED | {"roughness": "Rz 4-6"}, "roughness cannot be 'Rz 4-6'"),
        (RATED | {"roughness": "0.8 Ra"}, "roughness is Rz"),
        (RATED | {"module": "12 DP"}, "as diametral_pitch"),
        (RATED | {"material": "nylon"}, "use pa66 for moulded or machined nylon, or pa12"),
        (RATED | {"material": "steel"}, "structural_steel if it is soft"),
        (RATED | {"material": "1.045"}, "material cannot be '1.045'"),
        (RATED | {"material": {"name": "42CrMo4", "hardness": "30 HRC"}}, "no scale is converted"),
        (RATED | {"material": {"name": "42CrMo4", "hardness": "300 HB"}}, "in HV for other steels"),
        (RATED | {"require": {"ratio": "1:3"}}, "write 3 to lower the speed"),
        (SET | {"teeth": [24, 42, -108]}, "counts are positive, a ring's too"),
        (DISC | {"teeth": -5}, "counts are positive"),
    ],
)
def test_an_ambiguous_form_is_refused_with_its_cause(keys, words):
    with pytest.raises(gearwright.SpecError, match=re.escape(words)):
        read_pair(keys)


def test_values_that_are_probably_not_meant_are_pointed_out(tmp_path):
    assert "if that figure is Ra" in figures(**RATED, roughness="32 µin")["notes"]
    assert "oil_temperature went unused" in figures(**RATED | {"material": "pla", "oil_temperature": 80})["notes"]
    assert "write 40000 or 40" in cli("validate", write_spec(tmp_path / "s.yaml", SPUR | {"torque": "40.000 Nmm"})).err
    rows = [[*HEADER[:5], "Roughness (Ra)"], ["a", "involute", 2, 20, 40, 0.8]]
    assert "roughness is Rz" in cli("validate", workbook(tmp_path / "parts.xlsx", rows)).err


def test_a_set_whose_counts_do_not_add_up_is_told_so():
    assert "48 is not 6 + 2 × 19 = 44" in gearwright.calculate(**SET | {"teeth": [6, 19, 48]})["problems"]


def workbook(path, rows):
    """Write with another library than the one that reads."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, *(cell[0], None, cell[1]) if isinstance(cell, tuple) else [cell])
    (spec := path.with_name("s.yaml")).write_text(f"version: 2\npairs: {path.name}\n")
    return spec


HEADER = ["Name", "Type", "Module [mm]", "Teeth 1", "Teeth 2", "Face width (in)", "x-remark"]


def test_a_workbook_is_a_table(tmp_path):
    rows = [
        ["Gears"],
        [],
        HEADER,
        ["feed", "involute", 1.125, 16, ("=D4*3", 48), "0,5", "a\tb\nc"],
        [7, "involute", "1,5", 24, 36],
    ]
    first, second = read_file(workbook(tmp_path / "parts.xlsx", rows)).pairs
    assert (first["module"], first["teeth"], first["face_width"]) == (1.125, [16, 48], 12.7)
    assert (second["name"], second["module"]) == ("7", 1.5)


@pytest.mark.parametrize(
    ("cell", "words"),
    [("many", "row 2, column E: teeth cannot be 'many'"), (("=1/0", "#DIV/0!"), "row 2, column E: teeth cannot be")],
)
def test_a_bad_cell_is_named(tmp_path, cell, words):
    assert words in cli("validate", workbook(tmp_path / "parts.xlsx", [HEADER, ["a", "involute", 2, 20, cell]])).err


def test_a_formula_without_a_value_is_not_taken_for_an_empty_cell(tmp_path):
    from openpyxl import load_workbook

    spec = workbook(path := tmp_path / "parts.xlsx", [HEADER, ["a", "involute", 2, 20, 40, ("=D2", 20)]])
    load_workbook(path).save(path)
    assert "row 2, column F: this formula has no stored value" in cli("validate", spec).err


def test_a_damaged_or_vast_workbook_is_refused(tmp_path):
    spec = workbook(path := tmp_path / "parts.xlsx", [HEADER])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/more.xml", bytes(41_000_000))
    assert "more than the limit of 40 MB" in cli("validate", spec).err
    path.write_bytes(b"name,type")
    assert "this workbook cannot be read" in cli("validate", spec).err


def test_a_pattern_that_the_shell_has_not_expanded(tmp_path):
    for name in "ab":
        write_spec(tmp_path / f"{name}.yaml", SPUR, name=name)
    assert cli("validate", f"{tmp_path}\\*.yaml").out.count("valid") == 2
    assert "no file matches" in cli("validate", tmp_path / "*.yml").err


def test_an_editor_is_offered_every_type_and_shown_the_units():
    schema = json.loads(cli("schema").out)
    assert {"involute", "epicycloid", "wolfrom", "train"} < set(schema["$defs"]["pair"]["properties"]["type"]["enum"])
    assert schema["$defs"]["involute"]["properties"]["module"]["description"].endswith(" In mm.")
    Draft202012Validator(schema).validate(spec_of(RATED | {"torque": "20 oz-in", "tooth_fit": "8e25"}))


@pytest.mark.filterwarnings("ignore:.*cannot show some letters")
def test_a_letter_beyond_the_first_plane_is_two_escapes_in_an_old_drawing(tmp_path):
    done = run_pair(tmp_path, SPUR | {"name": "𠮷"}, export={"drawings": True, "dxf_version": "R2000"})
    texts = [text.dxf.text for text in ezdxf.readfile(done.folder / "wheel_1_drawing.dxf").query("TEXT")]
    assert "𠮷".encode("utf-16") in [ezdxf.decode_dxf_unicode(text).encode("utf-16", "surrogatepass") for text in texts]
