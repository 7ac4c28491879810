"""summary.xlsx, as another library reads it."""

import time

import openpyxl
import pytest

import gearwright
from designs import DISC, SPUR
from support import cli, contents, is_whole, spec_of, table

NAMES = ["=1+1", "007", "mailto", "зъбно колело", "_x0041_"]
SPEC = spec_of(*(SPUR | {"name": name} for name in NAMES), DISC | {"bore": 70}, export={"workbook": True})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return gearwright.run(SPEC, into=tmp_path_factory.mktemp("run"), cache=False).folder


@pytest.mark.parametrize("name", ["summary", "checks"])
def test_a_sheet_has_its_tables_numbers_as_numbers_and_no_empty_column(folder, name):
    sheet, rows = openpyxl.load_workbook(folder / "summary.xlsx")[name], table(folder / f"{name}.csv")
    header, *lines = sheet.values
    columns = [title.split(" (")[0] for title in header]
    assert [column for column in columns if column != "unit"] == [c for c in rows[0] if any(row[c] for row in rows)]
    assert sheet.freeze_panes == "B2"
    for line, row in zip(lines, rows, strict=True):
        for column, cell in zip(columns[1:], line[1:], strict=True):
            text = row.get(column, cell) or None
            assert cell == (float(text) if text and text.lstrip("-").replace(".", "").isdigit() else text)


def test_text_stays_text_and_units_stand_in_the_header(folder):
    sheet = openpyxl.load_workbook(folder / "summary.xlsx")["summary"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:6]] == [(name, "s") for name in NAMES]
    assert "center_distance (mm)" in next(sheet.values)


@pytest.mark.slow
def test_the_bytes_repeat_and_the_other_files_stay_as_they_are(tmp_path, folder):
    # A zip archive counts time in steps of two seconds.
    time.sleep(2)
    again = gearwright.run(SPEC, into=tmp_path / "again").folder
    assert is_whole(again)
    assert contents(again) == contents(folder)
    plain = gearwright.run(SPEC | {"export": {"plots": False}}, into=tmp_path / "plain").folder
    assert contents(folder).keys() - contents(plain).keys() == {"summary.xlsx"}
    assert contents(plain)["summary.csv"] == contents(folder)["summary.csv"]
    assert cli("diff", plain, folder).code == 0
