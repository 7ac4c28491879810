"""Plots, read back from their files and measured by matplotlib's own renderer."""

import io
import re
from itertools import combinations
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pypdf
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.text import Text

import gearwright
from designs import DISC, GEROTOR, MOTOR, RACK, REDUCER, RING, ROLLERS, SPUR, STAGE
from gearwright.model.analysis import analyse
from gearwright.model.charts import Chart, Level, Line, Panel
from gearwright.outputs.plots import draw
from gearwright.outputs.plots.layers import polylines
from gearwright.spec.batch import read_pair
from support import command, contents, run_pair, write_spec

RATED = {"face_width": 20, "material": "16MnCr5", "torque": 20, "speed": 1450}
SET = {"type": "planetary", "module": 2, "teeth": [18, 27, 72]}


@np.errstate(all="ignore")
def charts(pair):
    return {chart.name: chart for chart in analyse(read_pair(pair)).charts()}


def figure_of(*layers, name="pair", **options):
    return draw(Chart("plot", "title", [Panel("", "x", "y", list(layers), **options)]), name)


def texts(svg):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_a_circle_to_scale_is_round():
    circle = 5 * np.exp(2j * np.pi * np.arange(17) / 16)
    (axes,) = figure_of(Line(np.append(circle, [np.nan, 0, 20]), "guide"), to_scale=True).axes
    width, height = np.ptp(axes.transData.transform(np.column_stack([circle.real, circle.imag])), axis=0)
    assert width == pytest.approx(height)


@settings(max_examples=25)
@given(st.lists(st.complex_numbers(max_magnitude=1e30) | st.just(np.nan), max_size=4), st.text(max_size=20))
def test_any_points_and_any_name_give_a_well_formed_page(points, name):
    svg = figure_of(Line(np.array(points, dtype=complex), "guide", "line"), name=name).as_bytes("svg")
    assert not any(
        re.search("nan|inf", path.get("d", "")) for path in ElementTree.fromstring(svg).findall(".//{*}path")
    )
    assert any(text.endswith(": title") for text in texts(svg))


def test_text_stays_text_whatever_it_holds():
    figure = figure_of(Line(np.array([0, 1 + 1j]), "guide"), name="$5 & _up$ Ж")
    assert "$5 & _up$ Ж: title" in texts(figure.as_bytes("svg"))
    assert "$5 & _up$ Ж: title" in pypdf.PdfReader(io.BytesIO(figure.as_bytes("pdf"))).pages[0].extract_text()


def test_the_settings_of_a_script_neither_reach_a_plot_nor_are_changed_by_it():
    def svg():
        return figure_of(Line(np.array([0, 1 + 1j]), "guide", "line")).as_bytes("svg")

    plain = svg()
    with mpl.rc_context({"font.size": 30, "axes.facecolor": "black", "savefig.bbox": "tight", "text.usetex": True}):
        assert (svg(), mpl.rcParams["font.size"]) == (plain, 30)


@pytest.mark.slow
def test_every_format_repeats_its_bytes_whatever_the_environment(tmp_path):
    spec = write_spec(tmp_path / "s.yaml", DISC, plots=True, export={"plot_formats": ["svg", "png", "pdf"]})
    (tmp_path / "matplotlibrc").write_text("savefig.dpi: 20\nno.such.key: 1\nfont.family: serif\n")
    odd = {"MPLBACKEND": "no-such-backend", "MATPLOTLIBRC": str(tmp_path), "SOURCE_DATE_EPOCH": "5"}
    for folder, env in (("plain", {}), ("odd", odd)):
        done = command("run", spec, "--into", tmp_path / folder, "--no-cache", env=env)
        assert (done.returncode, done.stderr) == (0, "")
    files = contents(tmp_path / "plain")
    assert files == contents(tmp_path / "odd")
    assert (files["pairs/p0/mesh.png"][1:4], files["pairs/p0/mesh.pdf"][:4]) == (b"PNG", b"%PDF")


@pytest.mark.slow
@pytest.mark.parametrize(("plots", "wanted"), [(False, set()), (True, {"axes", "_api"})])
def test_only_plots_import_matplotlib_and_nothing_imports_pyplot(tmp_path, plots, wanted):
    spec = write_spec(tmp_path / "s.yaml", SPUR, plots=plots)
    log = command("run", spec, "--into", tmp_path / "run", "--no-cache", env={"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert set(re.findall(r"\| +matplotlib\.(axes|pyplot|_api)$", log, re.MULTILINE)) == wanted


def test_the_report_shows_png_where_there_is_no_svg(tmp_path):
    done = run_pair(tmp_path, SPUR, plots=True, export={"plot_formats": "png"})
    assert [(done.folder / name).exists() for name in ("mesh.png", "mesh.svg", "wheel_1.svg")] == [True, False, True]
    assert 'src="pairs/p0/mesh.png"' in (tmp_path / "run/report.html").read_text(encoding="utf-8")


def test_the_blocking_contour_names_the_limits_that_bound_it_and_no_others():
    contour = charts(STAGE)["blocking_contour"]
    curves = {layer.label: layer for layer in contour.panels[0].layers if isinstance(layer, Level)}
    assert {label for label, layer in curves.items() if layer.tone == "bad"} == {
        "contact ratio = 1",
        "pinion's tip thickness = 0.6 mm",
        "interference at the pinion's root",
        "interference at the gear's root",
    }
    # x_min = 1 − z sin²α / 2, less the slack of 0.006.
    along = np.concatenate(polylines(curves["pinion undercut"]))
    assert along.real == pytest.approx(1 - 6 * np.sin(np.radians(20)) ** 2 - 0.006, abs=0.001)


def test_an_overloaded_pair_still_gets_its_contour_with_the_reason_that_no_point_passes():
    layers = charts(SPUR | RATED | {"torque": 100})["blocking_contour"].panels[0].layers
    assert layers[0].label == "no point passes; these would, but for pitting"
    assert (layers[0].margin >= 0).any()


@pytest.mark.slow
@pytest.mark.parametrize(
    "pair",
    [
        STAGE, SPUR, SPUR | {"teeth": [8, 8]}, SPUR | RATED, SPUR | RATED | {"teeth": [13, 40], "tooth_fit": "cd25"},
        SPUR | {"teeth": [17, 200], "require": {"tip_diameter_1": {"max": 38.5}}, "bore": 25}, RING,
        RING | {"teeth": [40, 48]}, SET, SET | RATED, SET | {"planets": 5}, DISC, ROLLERS, REDUCER, MOTOR, GEROTOR,
        DISC | {"pin_diameter": 11.75, "eccentricity": 3.5, "carrier": "pockets", "bore": 50},
    ],
)  # fmt: skip
def test_each_curve_of_a_contour_has_one_label_and_no_text_overlaps_or_leaves_the_figure(pair):
    (chart,) = (each for name, each in charts(pair).items() if name in ("blocking_contour", "feasible_region"))
    figure = draw(chart, "pair")
    renderer, (axes,) = FigureCanvasAgg(figure).get_renderer(), figure.axes
    figure.draw(renderer)
    curves = [layer.label for layer in chart.panels[0].layers if isinstance(layer, Level) and polylines(layer)]
    assert sorted(text.get_text().replace("-\n", "-").replace("\n", " ") for text in axes.texts) == sorted(set(curves))
    shown = [*axes.texts, *figure.texts, *figure.legends[0].findobj(Text), axes.xaxis.label, axes.yaxis.label]
    boxes = {text.get_text(): text.get_window_extent(renderer) for text in shown if text.get_text()}
    assert [both for both in combinations(boxes, 2) if boxes[both[0]].overlaps(boxes[both[1]])] == []
    assert [text for text, box in boxes.items() if figure.bbox.count_contains(box.corners()) < 4] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "pair", [SPUR | RATED | {"teeth": [12, 30]}, RACK, SET, REDUCER | {"discs": 2}, GEROTOR, MOTOR]
)
def test_no_colour_means_two_things_in_one_legend(pair):
    design = gearwright.design(**pair)
    with pytest.raises(ValueError, match="use one of") as refusal:
        design.plot("none")
    for name in str(refusal.value).partition("use one of ")[2].split(", "):
        (legend,) = design.plot(name).legends
        inks = [
            each.get_color() if isinstance(each, Line2D) else each.get_facecolor() for each in legend.legend_handles
        ]
        assert len(set(map(to_rgb, inks))) == len(inks), name


def test_life_curves_have_logarithmic_axes_and_the_safety_plot_its_limits():
    design = gearwright.design(**SPUR | RATED, limits={"bending": 1.8})
    assert {(axes.get_xscale(), axes.get_yscale()) for axes in design.plot("life").axes} == {("log", "log")}
    levels = [
        {float(line.get_ydata()[0]) for line in axes.lines if np.ptp(line.get_ydata()[:2]) == 0}
        for axes in design.plot("safety").axes
    ]
    assert levels == [{1, 1.1}, {1, 1.8}]


@pytest.mark.parametrize(("teeth", "shift", "undercut"), [(10, 0, True), (10, 0.5, False), (40, -0.3, False)])
def test_the_generating_rack_touches_the_tooth_and_never_enters_it(teeth, shift, undercut):
    panel = charts(SPUR | {"teeth": [teeth, 50], "shift": [shift, 0], "helix_angle": 10})["generation"].panels[0]
    rolled, tooth = panel.layers[0].points, panel.layers[1].polygons[0]
    wheel = shapely.Polygon(np.column_stack([tooth.real, tooth.imag]))
    positions = np.split(rolled, np.flatnonzero(np.isnan(rolled)) + 1)[:-1]
    racks = [shapely.LineString(np.column_stack([each.real, each.imag])[:-1]) for each in positions]
    assert not any(wheel.buffer(-0.01).intersects(rack) for rack in racks)
    assert wheel.distance(racks[len(racks) // 2]) < 0.01
    assert (panel.layers[-1].label == "undercut") == undercut


def test_the_simulations_plot_says_what_its_transmission_error_is(tmp_path):
    svg = (run_pair(tmp_path, SPUR, plots=True).folder / "simulation.svg").read_bytes()
    assert "only the tolerance of the outlines" in " ".join(texts(svg))


def test_the_contour_of_a_set_that_cannot_be_assembled_says_so():
    layers = charts(SET | {"teeth": [12, 31, 74], "planets": 4})["blocking_contour"].panels[0].layers
    assert ("but for assembly" in layers[0].label, (layers[0].margin >= 0).any()) == (True, True)


def test_the_safety_plot_names_the_check_that_sets_the_rated_torque():
    plastic = RATED | {"material": ["16MnCr5", "pom"], "torque": 0.5, "speed": 1000, "oil_grade": "dry", "life": 2000}
    chart = charts(SPUR | plastic | {"module": 1, "teeth": [20, 50], "face_width": 10})["safety"]
    assert chart.panels[0].layers[-1].label.endswith("set by wear")
    assert "The gear's material has no data for its flanks" in chart.note
