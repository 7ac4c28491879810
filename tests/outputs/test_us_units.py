"""The report and its plots with ``export: {units: inch}``. Expected values come from the units' legal definitions."""

import ast
import html
import re
from pathlib import Path

import numpy as np
import pytest
import yaml

import gearwright
from designs import GEROTOR, MOTOR, RACK, REDUCER, SPUR
from gearwright.model.analysis import analyse
from gearwright.model.charts import Chart, Level, Line, Panel, Shape
from gearwright.model.columns import COLUMNS
from gearwright.model.results import CheckRow
from gearwright.model.sheets import Step
from gearwright.model.us_units import KEPT, US_UNITS
from gearwright.outputs.plots.inches import axis_unit, in_inches
from gearwright.outputs.units import Inches, key_units
from gearwright.spec.batch import DEFAULT_EXPORT, read_pair
from gearwright.stages.calculate import calculate
from gearwright.stages.export import chart_sources
from gearwright.stages.verify import verify
from support import spec_of

# In metres, newtons and kilograms.
INCH, FOOT, LBF, POUND = 0.0254, 0.3048, 4.4482216152605, 0.45359237
PSI = LBF / INCH**2
SIZES = {
    "mm": ("in", INCH * 1e3), "µm": ("µin", INCH), "mm²": ("in²", 645.16), "m²": ("in²", INCH**2),
    "cm³": ("in³", 16.387064), "l/min": ("gpm", 3.785411784), "m/s": ("ft/min", FOOT / 60), "N": ("lbf", LBF),
    "N/mm": ("lbf/in", LBF / 25.4), "N/(mm·µm)": ("lbf/in²", PSI / 1e9), "N·m": ("lbf·in", LBF * INCH),
    "N·m/arcmin": ("lbf·in/arcmin", LBF * INCH), "kW": ("hp", 550 * FOOT * LBF / 1e3), "MPa": ("psi", PSI / 1e6),
    "kg": ("lb", POUND), "kg·m²": ("lb·in²", POUND * INCH**2),
    "√MPa": ("√psi", (PSI / 1e6) ** 0.5), "kg/mm": ("lb/in", POUND / 25.4), "kg/m³": ("lb/in³", POUND / INCH**3),
}  # fmt: skip
KNOWN = {*US_UNITS, *KEPT}
LOAD = {"material": "16MnCr5", "torque": "100 lbf·in", "speed": 1450, "face_width": "1 in", "backlash": 0.05}
MACHINES = {
    "steel": SPUR | LOAD,
    "plastic": RACK | LOAD | {"material": ["pom", "C45"], "oil_grade": "dry", "housing_area": 0.1},
    "set": {"type": "planetary", "module": 1.5, "teeth": [21, 18, 57], "planets": 3} | LOAD,
    "reducer": REDUCER | {"pin_tolerance": 0.002},
    "pump": GEROTOR,
    "motor": MOTOR,
}


@pytest.mark.parametrize("unit", sorted(US_UNITS.keys() - {"°C"}))
def test_a_unit_has_the_size_that_its_definition_gives(unit):
    name, size = SIZES[unit]
    assert (US_UNITS[unit].name, US_UNITS[unit].convert(size)) == (name, pytest.approx(1, rel=1e-12))


def units_in_source():
    """Yield each unit that is written out in a check or a step, also in those that few designs have."""
    for path in Path(gearwright.__file__).parent.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("Check", "Step", "_step"):
                yield from (unit.value for unit in call.args[3:4] if isinstance(unit, ast.Constant))


def test_every_declared_unit_is_converted_or_knowingly_kept():
    declared = {*(column.unit for column in COLUMNS.values()), *key_units().values(), *units_in_source()}
    assert declared - KNOWN == set()


@pytest.mark.parametrize("name", MACHINES)
@np.errstate(all="ignore")
def test_a_machines_checks_steps_and_axes_keep_no_metric_unit(name):
    row, analysis = calculate(read_pair(MACHINES[name]))
    verdict = verify(row, analysis, DEFAULT_EXPORT)
    assert {check.unit for check in verdict.checks} - KNOWN == set()
    steps = [Inches().step(step) for _, steps in analysis.calculation_sheet() for step in steps]
    charts = [chart for source in chart_sources(verdict.row, analysis, verdict.simulation) for chart in source()]
    labels = [label for chart in charts for each in in_inches(chart).panels for label in (each.x_label, each.y_label)]
    shown = {*(step.unit for step in steps), *(axis_unit(label)[1] for label in labels)}
    assert shown - KEPT - {us.name for us in US_UNITS.values()} <= {"share of the mean"}


def test_a_temperature_has_an_offset_and_its_margin_has_none():
    check = CheckRow("temperature", 1, "pass", 100.0, 120.0, "hottest: 100 °C, limit 120 °C", 20.0, "°C")
    assert Inches().message(check) == "hottest: 212.0 °F, limit 248.0 °F"
    assert Inches().margin(check) == "36.0 °F"


@pytest.mark.parametrize(
    ("values", "shown", "unit"),
    [
        ([25.4, None], ["1.0000", ""], "in"),
        (["2.54e-02"], ["0.00100"], "in"),
        (["25.4 to 50.8"], ["1.0000 to 2.0000"], "in"),
        ([25.4, "about 3"], [25.4, "about 3"], "mm"),
    ],
)
def test_a_step_is_converted_with_its_unit_or_not_at_all(values, shown, unit):
    assert Inches().step(Step("size", "", values, "mm")) == Step("size", "", shown, unit)


@pytest.mark.parametrize(
    ("sentence", "shown"),
    [
        ("the gap -2.54 mm is below 0 mm", "the gap -2.54 mm [-0.1000 in] is below 0 mm [0.00000 in]"),
        ("gap = −25.4 mm", "gap = −25.4 mm [-1.0000 in]"),
        ("σ_Hlim 1,500 MPa", "σ_Hlim 1,500 MPa [217600 psi]"),
        ("12 N·m, 100 N/mm, 10 N", "12 N·m [106.2 lbf·in], 100 N/mm [571.0 lbf/in], 10 N [2.248 lbf]"),
        ("a swing of 645.16 mm²", "a swing of 645.16 mm² [1.000 in²]"),
        ("viscosity 32 mm²/s, 3 Newton steps", "viscosity 32 mm²/s, 3 Newton steps"),
        ("as they turn, at (25.40, -50.80)", "as they turn, at (25.40 mm [1.0000 in], -50.80 mm [-2.0000 in])"),
        ("use {bore: [null, 20], teeth: [9, 20]}", "use {bore: [null, 20], teeth: [9, 20]} (bore in mm)"),
        ("use {hub: {length: 8}, bore: 1 in}", "use {hub: {length: 8}, bore: 1 in} (length in mm)"),
        ("use {bore: 20 mm}", "use {bore: 20 mm}"),
    ],
)
def test_a_sentence_keeps_its_own_numbers_and_gains_the_us_values(sentence, shown):
    assert Inches().sentence(sentence) == shown


def test_a_chart_moves_every_kind_of_layer_and_its_window():
    points = np.array([25.4 + 100j])
    layers = [Line(points, 0, "at 25.4", label_unit="mm"), Shape([points], 0), Level(points, np.zeros(1), 0)]
    (panel,) = in_inches(Chart("", "", [Panel("", "face_width", "heat (°C)", layers, (0j, points[0]))])).panels
    line, shape, level = panel.layers
    assert (panel.x_label, panel.y_label, line.label) == ("face_width (in)", "heat (°F)", "at 25.4 mm [1.0000 in]")
    assert [*line.points, *shape.polygons[0], *level.grid] == pytest.approx([1 + 212j] * 3)
    assert panel.window == pytest.approx((32j, 1 + 212j))


def test_an_axis_of_modules_stays_metric():
    (panel,) = in_inches(Chart("", "", [Panel("", "module (mm)", "ratio", [Line(np.array([2 + 3j]), 0)])])).panels
    assert (panel.x_label, *panel.layers[0].points) == ("module (mm)", 2 + 3j)


def test_the_pumps_legends_name_the_units_of_their_numbers():
    with np.errstate(all="ignore"):
        charts = [in_inches(chart) for chart in analyse(read_pair(GEROTOR)).charts()]
    labels = "\n".join(layer.label for chart in charts for panel in chart.panels for layer in panel.layers)
    assert "this pair: 16.000 mm [0.6299 in], 3.000 mm [0.1181 in]" in labels
    assert re.search(r"mean [\d.]+ l/min \[[\d.]+ gpm\]", labels)


# Teeth of 10 diametral pitch, so that the centres are (20 + 40)/(2 × 10) = 3 in apart.
RATED = SPUR | LOAD | {"name": "rated", "module": 2.54}
WALL = SPUR | {"name": "wall", "bore": [36, 20]}
REQUIRED = RATED | {"name": "required", "require": {"center_distance": {"max": 50.8}}}
SEARCH = SPUR | {
    "name": "search",
    "sweep": {"face_width": [10, 20]},
    "select": {"minimize": "center_distance", "keep": 1},
}


def text_of(path):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", path.read_text(encoding="utf-8"))).split())


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """A metric run, and then an inch run that shares its cache."""
    output = tmp_path_factory.mktemp("units")
    specs = (spec_of(RATED, WALL, REQUIRED, export=export) for export in ({}, {"units": "inch"}))
    return [gearwright.run(spec, output=output).folder for spec in specs]


@pytest.mark.parametrize(
    "words",
    [
        "Centres (in)",
        "centre distance a w 3.0000 in",
        "module m 2.5400 mm",
        "driving torque T 1 100.0 lbf·in",
        # F = 2 T/d = 2 × 100 lbf·in / 2 in, and v = π × 2 in × 1450 rpm.
        "tangential force F t 100.0 lbf",
        "pitch line velocity v 759.2 ft/min",
        "pass 0.00197 in backlash: 0.00197 in, limit 0.00000 in",
        "center_distance is 76.2 mm [3.0000 in], and is required to be at most 50.8 mm [2.0000 in]",
    ],
)
def test_the_report_is_in_us_units(runs, words):
    assert words in text_of(runs[1] / "report.html")


def test_a_remedy_is_the_metric_one_and_works_as_it_stands(runs):
    page = (runs[1] / "report.html").read_text(encoding="utf-8").partition("<h2>wall")[2]
    remedy, after = re.search(r'<code class="remedy">(.*?)</code>(.*)', page).groups()
    assert after.startswith(" (bore in mm)")
    assert gearwright.calculate(**WALL | yaml.safe_load(remedy))["status"] == "pass"


def test_the_tables_and_outlines_stay_metric(runs):
    metric, inch = ({path.relative_to(run): path.read_bytes() for path in run.rglob("*.*")} for run in runs)
    assert {str(name) for name in metric if metric[name] != inch[name]} == {"report.html", "spec.yaml", "manifest.json"}


def test_the_cache_serves_no_metric_plot_to_an_inch_run(tmp_path):
    for units, unit in (("mm", "mm"), ("inch", "in")):
        folder = gearwright.run(spec_of(SEARCH, plots=True, export={"units": units}), output=tmp_path).folder
        assert f"center_distance ({unit})" in text_of(folder / "pairs/search/trade_off.svg")
        assert f"x ({unit})" in text_of(next(folder.glob("pairs/*/mesh.svg")))
