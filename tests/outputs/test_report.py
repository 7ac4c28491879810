"""report.html in headless Chromium, opened from disk."""

import io
import re
import subprocess
from pathlib import Path
from urllib.parse import unquote, urlparse

import numpy as np
import pypdf
import pytest

import gearwright
from designs import DISC, GEROTOR, RACK, REDUCER, RING, SPUR, STAGE
from oracles import polygon
from support import library, spec_of

browsers = library("playwright.sync_api")
expect = browsers.expect
pytestmark = pytest.mark.slow

HOSTILE = "</script><img src=x onerror=\"window.hacked=1\"> & 'more'"
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    pairs = (
        STAGE | {"name": "stage #1 100% 歯車", "description": HOSTILE}, RING | {"name": "ring", "teeth": [40, 50]},
        RACK | {"name": "rack"}, DISC | {"name": "looped", "eccentricity": 3.6},
    )  # fmt: skip
    return gearwright.run(spec_of(*pairs, plots=True), into=tmp_path_factory.mktemp("report"), cache=False).folder


@pytest.fixture(scope="module")
def browser(program):
    path = program("chromium", "chromium-browser", "google-chrome")
    with browsers.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def page(browser, folder):
    page, troubles = browser.new_page(offline=True), []
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("requestfailed", lambda request: troubles.append(request.url))
    page.on("request", lambda request: request.url.startswith(folder.as_uri()) or troubles.append(request.url))
    page.goto((folder / "report.html").as_uri())
    yield page
    page.close()
    assert troubles == []


def listed(page):
    return [name.split()[0] for name in page.locator("#batch tbody tr:visible td:first-child").all_inner_texts()]


def sheet(page, name):
    page.locator("#batch").get_by_role("link", name=name).click()
    return page.locator(".sheet", has=page.locator("h2", has_text=name))


def test_failures_come_first_and_the_table_sorts_and_filters(page):
    assert listed(page) == ["looped", "ring", "stage", "rack"]
    expect(page.locator("#batch tbody tr").first).to_contain_text("the profile loops")
    page.get_by_role("button", name="Centres").click()
    assert listed(page) == ["ring", "rack", "stage", "looped"]
    page.get_by_role("button", name="Centres").click()
    assert listed(page) == ["stage", "rack", "ring", "looped"]
    page.fill("#filter", "INVOLUTE ra")
    assert listed(page) == ["rack", "ring"]
    page.select_option("#status", "warn")
    assert listed(page) == ["ring"]
    assert page.locator(".sheet:not([hidden])").count() == 1


def test_a_sheet_has_its_text_figures_plots_and_files(page):
    stage = sheet(page, "stage")
    assert stage.locator(".description").text_content() == HOSTILE
    assert page.evaluate("window.hacked") is None
    expect(stage.locator(".figures tr", has_text="tip diameter")).to_contain_text("44.84079.400mm")
    expect(stage.locator(".checks tr", has_text="contact_ratio")).to_contain_text("0.0021")
    for image in stage.locator("img").all():
        image.scroll_into_view_if_needed()
        expect(image).not_to_have_js_property("naturalWidth", 0)
    links = page.eval_on_selector_all("a:not([href^='#'])", "links => links.map(link => link.href)")
    assert len(links) > 30
    assert all(Path(unquote(urlparse(link).path)).is_file() for link in links)


def test_the_mesh_turns_pauses_and_zooms(page):
    mesh = sheet(page, "stage").locator(".mesh")
    wheel = mesh.locator(".wheel-1")
    expect(wheel).not_to_have_attribute("transform", wheel.get_attribute("transform"))
    mesh.get_by_role("button", name="Pause").click()
    stopped = wheel.get_attribute("transform")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert wheel.get_attribute("transform") == stopped
    mesh.get_by_label("Turn").fill("0.25")
    assert wheel.get_attribute("transform") == "rotate(0 0 0) translate(0 0) rotate(90)"
    wide = float(mesh.locator("svg").get_attribute("viewBox").split()[2])
    mesh.get_by_label("Zoom").fill("1")
    assert float(mesh.locator("svg").get_attribute("viewBox").split()[2]) < wide / 10


ON_SCREEN = """group => {
  const path = group.querySelector("path"), matrix = group.transform.baseVal.consolidate().matrix;
  const teeth = path.cloneNode();
  teeth.setAttribute("d", path.getAttribute("d").split("Z")[0] + "Z");
  const length = teeth.getTotalLength();
  const points = Array.from({length: 500}, (_, i) => teeth.getPointAtLength(length * i / 500));
  return points.map(point => point.matrixTransform(matrix)).map(point => [point.x, point.y]);
}"""


@pytest.mark.parametrize("name", ["stage", "ring", "rack"])
def test_the_drawn_wheels_stay_in_mesh(page, name):
    mesh = sheet(page, name).locator(".mesh")
    mesh.get_by_label("Turn").fill("0.137")
    first, second = (
        polygon(np.array(mesh.locator(f".wheel-{number}").evaluate(ON_SCREEN)) @ [1, 1j]) for number in (1, 2)
    )
    assert (first.difference(second) if name == "ring" else first.intersection(second)).area < 0.5
    assert first.exterior.distance(second.exterior) < 0.1


def test_on_paper_each_sheet_starts_a_page_and_its_plots_can_be_read(page):
    names = [heading.split()[0] for heading in page.locator(".sheet h2").all_text_contents()]
    tops = [each.extract_text().split()[0] for each in pypdf.PdfReader(io.BytesIO(page.pdf(format="A4"))).pages]
    assert (len(names), [name for name in names if name not in tops]) == (4, [])
    # A4 has 186 mm between its margins, and a plot's smallest text is 8.5 pt in 720.
    page.set_viewport_size({"width": round(186 / 25.4 * 96), "height": 1000})
    page.emulate_media(media="print")
    widths = page.evaluate("[...document.querySelector('.plots').querySelectorAll('img')].map(each => each.width)")
    assert min(widths) * 0.75 * 8.5 / 720 > 5.5


LOAD = {"material": "16MnCr5", "torque": 12, "speed": 1450, "face_width": 20, "backlash": 0.05}
SET = {"type": "planetary", "module": 1.5, "teeth": [21, 18, 57], "planets": 3}


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    pairs = {
        "weak": SPUR | LOAD | {"torque": 300}, "good &amp; set": SET | LOAD, "crowded": SET | {"planets": 5},
        "reducer": REDUCER | {"speed": 1500}, "pump": GEROTOR,
    }  # fmt: skip
    spec = spec_of(*(pair | {"name": name} for name, pair in pairs.items()))
    return gearwright.run(spec, into=tmp_path_factory.mktemp("mixed"), cache=False).folder


@pytest.fixture(params=[True, False], ids=["scripts", "no scripts"])
def mixed_page(browser, mixed, request):
    page = browser.new_page(offline=True, java_script_enabled=request.param, viewport={"width": 1400, "height": 900})
    page.goto((mixed / "report.html").as_uri())
    yield page
    page.close()


def test_a_sheet_leads_with_its_verdict_remedy_and_main_figures(mixed_page):
    weak = sheet(mixed_page, "weak")
    expect(weak.locator(".verdict li")).to_have_count(6)
    assert weak.locator(".verdict").text_content().count(weak.locator(".remedy").text_content()) == 1
    expect(weak.locator(".main")).to_be_in_viewport(ratio=1)
    expect(weak.locator(".main tr")).to_have_count(1 + 12)
    for folded in (".figures", ".checks", ".workings"):
        expect(weak.locator(folded)).to_be_hidden()
    weak.locator(".all-figures summary").click()
    expect(weak.locator(".figures")).to_be_visible()


def test_a_set_is_one_design_whose_meshes_are_its_parts(mixed_page):
    expect(mixed_page.locator(".tally")).to_have_text("5 designs: 2 fail 3 pass")
    expect(mixed_page.locator("#batch tbody tr")).to_have_count(5)
    expect(mixed_page.locator("#batch thead")).not_to_contain_text(re.compile(r"Figure\s\d"))
    whole, outer, inner = mixed_page.locator(".sheet", has=mixed_page.locator("h2", has_text="good &amp; set")).all()
    expect(whole.locator(".main th.n")).to_have_text(["sun", "planet", "ring"])
    expect(outer.locator(".main th.n")).to_have_text(["sun", "planet"])
    expect(inner.locator(".workings tr").first.locator("th.n")).to_have_text(["planet", "ring"])
    assert "A mesh of good &amp; set" in inner.text_content()


def test_a_filter_takes_a_sets_meshes_with_it(browser, mixed):
    with browser.new_page(offline=True) as page:
        page.goto((mixed / "report.html").as_uri())
        page.fill("#filter", "crowded")
        expect(page.locator(".sheet:not([hidden])")).to_have_count(3)


def test_safeties_have_two_decimals_and_a_reducer_has_no_flow(mixed_page):
    cells = mixed_page.locator("table:not(#batch) tr", has_text=re.compile("(pitting|bending) safety")).locator("td.n")
    assert {len(text.strip().partition(".")[2]) for text in cells.all_text_contents()} == {2}
    fluid = re.compile("displacement|flow|ripple")
    assert not fluid.search(sheet(mixed_page, "reducer").text_content())
    expect(sheet(mixed_page, "pump").locator(".main")).to_contain_text(fluid)


def test_paper_shows_all_that_is_folded(mixed_page, program):
    pdf = mixed_page.pdf(format="A4")
    text = subprocess.run([program("pdftotext"), "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()
    for words in ("base pitch", "Value and limit", "zone factor", "sun.dxf"):
        assert words in " ".join(text.split())
    expect(mixed_page.locator("details[open]")).to_have_count(0)


def test_nothing_is_wider_than_a_phone(browser, mixed):
    with browser.new_page(offline=True, viewport={"width": 390, "height": 800}) as page:
        page.goto((mixed / "report.html").as_uri())
        page.add_style_tag(content=".sheet { content-visibility: visible; }")
        page.eval_on_selector_all("details", "folds => folds.forEach(fold => fold.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") == 390
