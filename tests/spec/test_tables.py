"""``pairs: parts.csv``, as spreadsheets save it."""

import pytest

from designs import DISC, SPUR
from gearwright import SpecError
from gearwright.spec.batch import read_file, read_mapping
from support import cli, spec_of

HEADER = "name,type,module,teeth_1,teeth_2,shift_1,shift_2"
ROW = "p0,involute,3.175,20,40,0.25,-0.1"
EXPECTED = read_mapping(spec_of(SPUR | {"module": 3.175, "shift": [0.25, -0.1]})).pairs


def read(tmp_path, text, encoding="utf-8", top=""):
    (tmp_path / "parts.csv").write_bytes(text.encode(encoding))
    (tmp_path / "gears.yaml").write_text(f"version: 1\n{top}pairs: parts.csv\n")
    return read_file(tmp_path / "gears.yaml").pairs


def continental(text):
    return text.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (f"{HEADER}\n{ROW}", "utf-8"),
        (f"x-Drawing,{HEADER}\nA-17,{ROW}", "utf-8"),
        (f"{HEADER}\r\n{ROW}\r\n", "utf-8-sig"),
        (f"{HEADER}\r\n{ROW}\r\n".replace(",", "\t"), "utf-16"),
        (continental(f"Zahnräder, Stand Mai,,\n,,,\n{HEADER},\n,,\n{ROW},\n,,,\n"), "cp1252"),
        ("sep=;\n" + continental(f"{HEADER}\n{ROW}"), "utf-8"),
        (f'{HEADER}\n"p0","involute","3,175",20,40,"0,25","−0,1"\n', "utf-8"),
        (f",{HEADER}\n,{ROW}".replace(",", " , "), "utf-8"),
        (
            "NAME,Type,Module [in],Teeth 1,teeth2,Shift 1 (-),Shift-2,Face width (mm)\n"
            "p0,Involute,0.125,20.0,40,.25,-.1,\n",
            "utf-8",
        ),
        ('name,type,module,teeth,shift\np0,involute,3.175 mm,"[20, 40]","[0.25, -0.1]"\n', "utf-8"),
    ],
)
def test_ways_of_saving_one_table(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == EXPECTED


def test_both_families_share_a_table_and_empty_cells_take_defaults(tmp_path):
    text = (
        "name,type,module,teeth_1,teeth_2,shift_1,center_distance,pin_circle_diameter,pin_diameter,eccentricity,waive\n"
        "p0,involute,2,20,40,0.3,,,,,sliding\np1,involute,2,20,40,0.3,61,,,,\np2,epicycloid,,10,,,,80,8,2,\n"
    )
    pairs = (
        SPUR | {"shift": [0.3, 0], "waive": ["sliding"]},
        SPUR | {"shift": [0.3, "auto"], "center_distance": 61},
        DISC | {"teeth": [10, None]},
    )
    assert (
        read(tmp_path, text, top="defaults: {face_width: 9}\n")
        == read_mapping(spec_of(*pairs, defaults={"face_width": 9})).pairs
    )


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (f"Title\n\n{HEADER}\n{ROW.replace('40', '40.5')}", "4:5: row 4, column E", "a whole number"),
        (f"{HEADER},modul\n{ROW}", "1:8: row 1, column H", "did you mean 'module'?"),
        (f"{HEADER},Breite\n{ROW},20 mm", "1:8: row 1, column H", "it holds '20 mm'"),
        (f"{HEADER},Kind\n{ROW},Internal", "1:8: row 1, column H", "it holds 'Internal'"),
        (f"{HEADER},Backlash as agreed\n{ROW},usual", "1:8: row 1, column H", "if it is backlash, name it so"),
        (f"{HEADER},Module\n{ROW}", "1:8: row 1, column H", "twice, here and at row 1, column C"),
        (f"{HEADER},bore (deg)\n{ROW}", "1:8: row 1, column H", "is a length"),
        (f"{HEADER}\n{ROW.replace('-0.1', '-0,1')}", "2:8: row 2, column H", "stands under no header"),
        (continental(f"{HEADER},torque\n{ROW},") + "1.200", "2:8: row 2, column H", "ambiguous: 1.2 or 1200"),
        (f'{HEADER},torque\n{ROW},"1,200"', "2:8: row 2, column H", "ambiguous"),
        (f"{HEADER}\n{ROW.replace('3.175', '3-Jan')}", "2:3: row 2, column C", "use a number"),
        (f"{HEADER}\n{ROW.replace(',40,', ',,')}", "2:4: row 2", "teeth cannot be empty"),
        (f'{HEADER}\n"{ROW}\n', "2:1", "check its quotes"),
        ("name,type,module,teeth_1,teeth_2,bore\np0,involute,2,5,20,40,", "2:7: row 2, column G", "decimal comma"),
        (f"{HEADER}\n", "1:1", "no list of pairs"),
        ("a,b\n1,2\n", "1:1", "no header row"),
    ],
)
def test_an_error_gives_row_and_column(tmp_path, text, place, words):
    with pytest.raises(SpecError) as caught:
        read(tmp_path, text)
    (problem,) = caught.value.problems
    assert problem.startswith(f"{tmp_path / 'parts.csv'}:{place}")
    assert words in problem


@pytest.mark.parametrize("header", ["Remarks", "Notes", "Comment", "Customer", "Drawing no.", "Bemerkung", "Status"])
def test_an_unknown_column_of_text_is_passed_over_with_a_warning(tmp_path, header):
    assert read(tmp_path, f"{HEADER},{header}\n{ROW},2 off for A-17") == read(tmp_path, f"{HEADER}\n{ROW}")
    read(tmp_path, f"{HEADER},{header}\n{ROW},urgent")
    (warning,) = read_file(tmp_path / "gears.yaml").warnings
    assert f"column H: warning: the column '{header}' is no key" in warning


def test_a_tables_units_decide_its_code_page(tmp_path):
    read(tmp_path, f"{HEADER}\n{ROW}")
    (tmp_path / "parts.csv").write_bytes(f"{HEADER},backlash (µm)\n{ROW.replace('p0', 'piñón')},80".encode("cp1252"))
    assert read_file(tmp_path / "gears.yaml").pairs[0]["backlash"] == 0.08


def test_a_missing_table_is_reported_where_it_is_named(tmp_path):
    (tmp_path / "gears.yaml").write_text("version: 1\npairs: absent.csv\n")
    with pytest.raises(SpecError, match=r"gears\.yaml:2:8: cannot read .*absent\.csv"):
        read_file(tmp_path / "gears.yaml")


def test_a_torque_with_a_point_for_its_thousands_is_warned_of_beside_a_table_with_decimal_commas(tmp_path):
    (tmp_path / "t.csv").write_text("name;type;module;teeth_1;teeth_2\np;involute;2,5;20;40\n")
    (tmp_path / "t.yaml").write_text("version: 1\ndefaults: {torque: 1.200}\npairs: t.csv\n")
    assert "torque '1.200' is read as 1.2, not as 1200" in cli("validate", tmp_path / "t.yaml").err


@pytest.mark.parametrize(
    ("header", "cell"), [("Force", "high"), ("Defined in", "sheet two"), ("Stock", "aluminium"), ("Belt", "5 m/s")]
)
def test_a_column_of_remarks_is_still_passed_over_where_a_newer_key_word_or_unit_is_in_it(tmp_path, header, cell):
    assert read(tmp_path, f"{HEADER},{header}\n{ROW},{cell}\n") == EXPECTED
    assert "is passed over" in read_file(tmp_path / "gears.yaml").warnings[0]


def test_a_newer_key_is_read_from_a_column_whose_cells_it_takes(tmp_path):
    (pair,) = read(tmp_path, "name,type,mate,module,teeth_1,teeth_2,Force (kN)\np0,involute,rack,2,20,30,1.5\n")
    assert pair["force"] == 1500
