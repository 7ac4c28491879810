"""Specs as people save and type them give the clean file's result, or a message with its place."""

import codecs
import json
import re

import numpy as np
import pytest

import gearwright
from designs import DISC, SPUR
from gearwright import SpecError
from gearwright.model.key_schemas import families
from gearwright.spec.batch import read_file, read_mapping, read_pair
from support import cli, spec_of

CLEAN = """\
version: 1
pairs:
  - name: drive
    type: involute
    module: 1.5
    teeth: [10, 37]
    pressure_angle: 20
    shift: [0.4, -0.25]
    face_width: 12.7
"""


def read(tmp_path, data):
    path = tmp_path / "gears.yaml"
    path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return read_file(path)


def problems(tmp_path, data):
    with pytest.raises(SpecError) as caught:
        read(tmp_path, data)
    return [problem.removeprefix(f"{tmp_path / 'gears.yaml'}:") for problem in caught.value.problems]


def test_the_clean_file(tmp_path):
    batch = read(tmp_path, CLEAN)
    assert batch.name == "gears"
    assert {"module": 1.5, "teeth": [10, 37], "shift": [0.4, -0.25], "dedendum": 1.25}.items() <= batch.pairs[0].items()


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8-sig"),
        (b"", "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (b"", "utf-32"),
    ],
)
def test_encodings_and_line_ends(tmp_path, mark, encoding, ending):
    assert read(tmp_path, mark + CLEAN.replace("\n", ending).encode(encoding)) == read(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("cp1251", "Задвижване на барабана"),
        ("cp1252", "Antrieb für größere Rührer"),
        ("cp1250", "Koło zębate małe"),
        ("cp932", "歯車減速機の入力軸"),
    ],
)
def test_a_legacy_code_page_is_read_with_a_warning_that_names_it(tmp_path, page, text):
    batch = read(tmp_path, f"{CLEAN}    description: {text}\n".encode(page))
    assert batch.pairs[0]["description"] == text
    assert page in batch.warnings[0]
    assert page in cli("validate", tmp_path / "gears.yaml").err


def test_a_code_page_in_which_the_units_make_sense_is_preferred(tmp_path):
    lines = ["- name: piñón", "  type: involute", "  module: 2", "  teeth: [20, 59]", "  backlash: 80 µm"]
    text = "\n  ".join(["version: 1\npairs:", *lines])
    batch = read(tmp_path, text.encode("cp1252"))
    assert (batch.pairs[0]["name"], batch.pairs[0]["backlash"]) == ("piñón", 0.08)
    assert ["cp1252" in warning for warning in batch.warnings] == [True]
    with pytest.raises(SpecError, match=r"module cannot be '0'.*was read as cp1252, which is a guess\)$"):
        read(tmp_path, text.replace("module: 2", "module: 0").encode("cp1252"))


def test_a_stray_byte_does_not_turn_utf8_into_a_code_page(tmp_path):
    (problem,) = problems(tmp_path, f"{CLEAN}    description: Задвижване\n".encode() + b"# 20\xb0\n")
    assert problem.startswith("11:5: this file is UTF-8, but for a byte")


@pytest.mark.parametrize(
    ("clean", "given"),
    [
        ("1.5", "1,5"),
        ("1.5", '"1.5"'),
        ("1.5", "1.5 mm"),
        ("1.5", "1,5mm"),
        ("1.5", "15e-1"),
        ("1.5", "0.15 CM"),
        ("1.5", "1,500"),
        ("1.5", "“1.5”"),
        ("1.5", "１.５"),
        (" 1.5", "\u00a01.5\u200b"),
        (" 1.5", "\t1.5\t# m\n\t"),
        ("12.7", "0.5 in"),
        ("12.7", '.5"'),
        ("20", "20°"),
        ("20", "20 deg"),
        ("20", "20º"),
        ("[10, 37]", "[010, 037]"),
        ("[10, 37]", "[10,37]"),
        ("[10, 37]", "[10.0, 37.0]"),
        ("[10, 37]", "\n      - 10\n      - 37"),
        ("-0.25", "−0.25"),
        ("-0.25", "–0.25"),
        ("[0.4, -0.25]", '[+.4, "-0,25"]'),
        ("drive", "“drive”"),
        ("drive", "'drive'"),
        ("involute", "Involute"),
        ("module", "MODULE"),
        ("face_width", "Face Width"),
        ("face_width", "face-width"),
        ("version: 1", "---\nx-base: &b {module: 9, type: involute}\nVersion: 1.0"),
        ("    type: involute", "    <<: {type: involute, Module: 9}"),
    ],
)
def test_as_engineers_type(tmp_path, clean, given):
    assert read(tmp_path, CLEAN.replace(clean, given)).pairs == read(tmp_path, CLEAN).pairs


@pytest.mark.parametrize(
    ("key", "given", "value"),
    [
        ("centre_distance", "36", 36),
        ("torque", "1.2 kN·m", 1200),
        ("torque", "1 200,5 Nm", 1200.5),
        ("torque", "1,200.5", 1200.5),
        ("youngs_modulus", "206 GPa", 206000),
        ("speed", "1450 1/min", 1450),
        ("speed", "1450 min⁻¹", 1450),
        ("backlash", "50 µm", 0.05),
        ("tip_shortening", "No", False),
        ("helix_angle", "0.5 rad", 28.64788975654116),
        ("waive", "Undercut", ["undercut"]),
    ],
)
def test_units_and_spellings(tmp_path, key, given, value):
    assert read(tmp_path, f"{CLEAN}    {key}: {given}\n").pairs[0][key.replace("centre", "center")] == value


@pytest.mark.parametrize(
    "name", ["no", "007", "2024-01-01", "1e3", "null", "1.10", "Зъбна двойка", "減速機", "عجلة", "=1+1", "$x$"]
)
def test_a_name_stays_as_given_and_survives_the_resolved_spec(tmp_path, name):
    batch = read(tmp_path, CLEAN.replace("drive", name))
    assert batch.pairs[0]["name"] == name
    assert read(tmp_path, batch.to_yaml()).pairs == batch.pairs


def test_anchors_and_merge_keys(tmp_path):
    text = CLEAN.replace("- name", "- &first\n    name") + "  - {<<: *first, name: copy, module: 2}\n"
    first, second = read(tmp_path, text).pairs
    assert second == first | {"name": "copy", "module": 2}


REFUSED = [
    ("[0.4, -0.25]", "[0,4, -0,25]", "8:12", "4 entries where two belong, and decimal commas"),
    ("[0.4, -0.25]", "[0,4,0,2]", "8:12", "decimal commas"),
    ("12.7", "12.7\n    sweep: {module: [1,5, 2,25]}", "10:21", "decimal commas"),
    ("12.7", "12.7\n    limits: {tip_thickness: 0,4}", "10:29", "decimal comma splits '0,4'"),
    ("12.7", "1,250", "9:17", "ambiguous: 1.25 or 1250"),
    ("12.7", "12.7\n    Module: 3", "10:5", "twice, at line 5 and line 10"),
    ("    type", "\ttype", "4:1", "indented with a tab"),
    ("1.5", "1.5 deg", "5:13", "module is a length, but 'deg' is an angle"),
    ("20", "20 mm", "7:21", "is an angle, but 'mm' is a length"),
    ("0.4,", "0.4 mm,", "8:13", "give it in modules"),
    ("1.5", ".nan", "5:13", "use a number from 0.01 to 200 mm"),
    ("1.5", ".inf", "5:13", "use a number"),
    ("1.5", "1e999", "5:13", "use a number"),
    ("1.5", "1/2", "5:13", "a fraction without a unit"),
    ("1.5", "true", "5:13", "use a number"),
    ("1.5", "-1", "5:13", "from 0.01"),
    ("[10, 37]", "[10.5, 37]", "6:13", "a whole number"),
    ("[10, 37]", "12:24", "6:12", "cannot be '12:24'; use [wheel 1, wheel 2]"),
    ("[10, 37]", "[10]", "6:12", "a list of 1"),
    ("[10, 37]", "[10, 37", "7:19", "not valid YAML"),
    ("pressure_angle", "presure_angle", "7:5", "did you mean 'pressure_angle'?"),
    ("pressure_angle", "eccentricity", "7:5", "a key of epicycloid pairs"),
    ("    module: 1.5\n", "", "3:5", "no module"),
    ("    type: involute\n", "", "3:5", "no type"),
    ("involute", "evolvent", "4:11", "involute, epicycloid, hypocycloid"),
    ("1.5", "!!python/object/apply:os.getcwd []", "5:13", "is not read"),
    ("1.5", "*nowhere", "5:13", "anchor"),
    ("version: 1", "version: 3", "1:10", "upgrade"),
    ("version: 1\n", "", "1:1", "no version"),
    ("12.7", "12.7\n---\nversion: 1", "11:1", "second YAML document"),
    ("12.7", "12.7\n    diametral_pitch: 8", "10:5", "give only one"),
    ("12.7", "12.7\n    backlash: 0.1\n    center_distance: 36", "10:5", "already fix the backlash"),
    ("12.7", "12.7\n    shift_sum: 1", "10:5", "already fix their sum"),
    ("12.7", "12.7\n    mate: rack", "8:5", "a rack has no shift"),
    ("[10, 37]", "[37, 10]\n    mate: internal", "6:5", "more teeth than its pinion"),
    ("12.7", "12.7\n    rim_diameter: 90", "10:5", "only a ring"),
    ("12.7", "12.7\n    mate: internal\n    bore: [5, 9]", "11:5", "has no bore"),
    ("12.7", "12.7\n    require: {ration: 3}", "10:15", "did you mean 'ratio'?"),
    ("12.7", "12.7\n    require: {ratio: big}", "10:5", "give a number"),
    ("12.7", "12.7\n    require: {ratio: {min: 3, max: 2}}", "10:5", "min above its max"),
    ("12.7", "12.7\n    waive: [undrcut]", "10:13", "did you mean 'undercut'?"),
    ("12.7", "12.7\n    limits: {slidng: 3}", "10:14", "did you mean 'sliding'?"),
    ("12.7", "12.7\n    select: {maximize: ratio}", "10:5", "add a sweep"),
    (
        "12.7",
        "12.7\n    sweep: {teeth_1: {from: 9, to: 20}}\n    select: {minimize: mesh_overlap}",
        "11:5",
        "cannot be ranked",
    ),
    ("12.7", "12.7\n    sweep: {teeth_1: {from: 20, to: 9}}", "10:22", "runs backwards"),
    ("12.7", "12.7\n    sweep: {teeth_1: [9, 1]}", "10:26", "from 3 to 5000"),
    ("12.7", "12.7\n    sweep: {module: {from: 1, to: 2}}", "10:21", "no step"),
    ("12.7", "12.7\n    sweep: {teeth1: [9]}", "10:13", "did you mean 'teeth_1'?"),
    ("12.7", '12.7\n    description: "a\\0b"', "10:18", "control characters"),
    *(
        ("drive", name, "3:11", "cannot name a folder")
        for name in ("../up", "a/b", "'a\\b'", "..", "NUL", "com1.txt", "end.", "'end '", "'a:b'", "'what?'", "字" * 90)
    ),
]


@pytest.mark.parametrize(("clean", "given", "place", "words"), REFUSED)
def test_a_refusal_has_its_place_and_cause(tmp_path, clean, given, place, words):
    (problem,) = problems(tmp_path, CLEAN.replace(clean, given))
    assert problem.startswith(f"{place}: ")
    assert words in problem


@pytest.mark.parametrize(("first", "second"), [("Stage", "stage"), ("é", "e\u0301"), ("Straße", "STRASSE")])
def test_names_that_collide_on_some_system_are_refused(first, second):
    with pytest.raises(SpecError, match="is taken"):
        read_mapping(spec_of(SPUR | {"name": first}, SPUR | {"name": second}))


def test_every_problem_of_every_file_is_listed_and_nothing_is_written(tmp_path):
    (tmp_path / "a.yaml").write_text(
        CLEAN.replace("1.5", "0").replace("shift", "shfit") + "  - {name: b, type: epicycloid, teeth: 1}\n"
    )
    (tmp_path / "b.yml").write_text(CLEAN + "export: {tolerance: 0}\n")
    (tmp_path / "c.yaml").write_text(CLEAN)
    done = cli("run", tmp_path, tmp_path / "absent.yaml", "--output", tmp_path / "out")
    assert done.code == 2
    places = re.findall(r"^.*?(\w+\.ya?ml:\d+:\d+): .+; .+$", done.err, re.MULTILINE)
    assert places == [
        "a.yaml:5:13",
        "a.yaml:8:5",
        *["a.yaml:10:5"] * 3,
        "a.yaml:10:40",
        "b.yml:10:21",
        "absent.yaml:1:1",
    ]
    assert not (tmp_path / "out").exists()


def test_a_default_reaches_only_the_pairs_that_have_its_key():
    defaults = {"module": 5, "clearance": 0.02, "backlash": 0.1, "rim_diameter": 120, "require": {"ratio": {"min": 1}}}
    inch = {
        "type": "involute",
        "diametral_pitch": 10,
        "teeth": [20, 40],
        "center_distance": 76.3,
        "shift": [0, 0],
        "require": {"module": 2.54},
    }
    spur, disc, other = read_mapping(spec_of(SPUR, DISC, inch, defaults=defaults)).pairs
    assert (spur["module"], spur["backlash"], disc["clearance"], disc["rim_diameter"]) == (2, 0.1, 0.02, 120)
    assert not {"clearance", "rim_diameter"} & spur.keys()
    assert not {"module", "backlash"} & (disc.keys() | other.keys())
    assert other["require"].keys() == {"ratio", "module"}


def test_a_default_that_reaches_no_pair_is_still_checked():
    with pytest.raises(SpecError, match="clearance cannot be"):
        read_mapping(spec_of(SPUR, defaults={"clearance": "wide"}))


def test_a_program_may_pass_tuples_and_numpy_numbers():
    assert (
        gearwright.calculate(type="involute", module=np.float32(2), teeth=np.array([20, 40]), shift=(0, 1e-7))[
            "teeth_2"
        ]
        == 40
    )
    with pytest.raises(SpecError, match=r"calculate: teeth\[1\]: teeth cannot be"):
        gearwright.calculate(**SPUR | {"teeth": [20, float("nan")]})


def test_a_default_that_is_meant_for_another_family_does_not_reach_a_pair():
    ring, disc = read_mapping(spec_of(SPUR, DISC, defaults={"type": "involute", "mate": "internal"})).pairs
    assert (ring["mate"], disc["mate"]) == ("internal", "pins")


def test_every_key_has_its_help_unit_and_range():
    for family in families().values():
        for key in family.values():
            assert key["description"]
            assert "x-unit" in key
            assert (
                json.dumps(key).count('"type": "number"') <= json.dumps(key).count('"maximum"')
                or "from, to" in key["description"]
            )


def _rated_spec(tmp_path, module, line):
    path = tmp_path / "s.yaml"
    keys = ["name: a", "type: involute", f"module: {module}", "teeth: [20, 40]", line]
    path.write_text("version: 1\npairs:\n  - " + "\n    ".join(keys) + "\n", encoding="utf-8")
    return path


THOUSANDS = [
    "life: 20.000 h",
    "speed: 1.450",
    "youngs_modulus: [210.000, 3200]",
    "require: {max_contact_stress: {max: 1.200}}",
    "limits: {overload: 1.500}",
    "sweep: {speed: [900, 1.450]}",
]


@pytest.mark.parametrize("line", [*THOUSANDS, "torque: 1.200", "power: 1.500 W\n    speed: 900"])
def test_a_point_for_thousands_is_refused_beside_a_decimal_comma(tmp_path, line):
    with pytest.raises(SpecError, match=r"s.yaml:7:\d+: .* is ambiguous, since '2,5' at line 5 .*; write \d{4,} or"):
        read_file(_rated_spec(tmp_path, "2,5", line))


@pytest.mark.parametrize("line", THOUSANDS)
def test_elsewhere_a_point_for_thousands_is_a_decimal_with_a_warning(tmp_path, line):
    (warning,) = read_file(_rated_spec(tmp_path, "2.5", line)).warnings
    assert re.search(r"s.yaml:7:\d+: warning: .* is read as [\d.]+, not as \d{4,}", warning)


@pytest.mark.parametrize(
    ("module", "line"),
    [
        ("2.5", "torque: 1.200"),
        ("2,5", "backlash: 1.250"),
        ("2,5", "torque: 1.200 kNm"),
        ("2,5", "life: 20.000,5"),
        ("2,5", "life: 20 000"),
        ("2,5", "speed: 1.4500"),
        ("2,5", "speed: 0.125"),
    ],
)
def test_a_number_that_leaves_no_doubt_gets_no_warning(tmp_path, module, line):
    assert read_file(_rated_spec(tmp_path, module, line)).warnings == ()


def test_a_table_with_both_marks_refuses_a_point_for_thousands(tmp_path):
    (tmp_path / "t.csv").write_text("name;type;module;teeth;backlash;life\na;involute;2,5;[20, 40];0.1;20.000\n")
    (tmp_path / "s.yaml").write_text("version: 1\npairs: t.csv\n")
    with pytest.raises(SpecError, match=r"row 2, column F: life '20\.000' is ambiguous"):
        read_file(tmp_path / "s.yaml")


@pytest.mark.filterwarnings("error")
def test_a_programs_number_is_never_ambiguous_though_its_text_is():
    assert read_pair(SPUR | {"speed": 1.125, "module": "2,5"})["speed"] == 1.125
    with pytest.warns(UserWarning, match="not as 1125"):
        read_pair(SPUR | {"speed": "1.125"})
