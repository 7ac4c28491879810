"""report.html in headless Chromium, opened from disk."""

import re
from pathlib import Path
from urllib.parse import unquote, urlparse

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

import gearwright
from designs import DISC, RACK, RING, STAGE
from oracles import polygon
from support import spec_of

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
    with sync_playwright() as playwright:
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
    assert wheel.get_attribute("transform") == "rotate(0) translate(0 0) rotate(90)"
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


def test_it_prints_a_data_sheet_a_pair(page):
    assert len(re.findall(rb"/Type /Page\b(?!s)", page.pdf(format="A4"))) == 1 + 4
