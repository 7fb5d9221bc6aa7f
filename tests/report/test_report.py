"""The report, opened from disk in headless Chromium."""

import copy
import shutil

import numpy as np
import obspy
import pytest
from obspy.core.event import Comment, Event, EventDescription, Magnitude, OriginUncertainty

from fieldlike import (
    FRAME,
    MODEL,
    MODEL_CSV,
    STATIONS,
    TIME,
    field_records,
    three_component_inventory,
)
from focal_events import REASONS, focal_event, users_event
from obspy_waveloc.cli import main
from obspy_waveloc.hypocentre.location import wiggles_of
from obspy_waveloc.io.origins import MATCHED
from obspy_waveloc.models.doubts import DoubtedModel, Lessons
from obspy_waveloc.report.page import write_report

CHROMIUM = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")
MARKUP = "</script><img src=x onerror=alert(1)> @DATA@ <!-- ü"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--enable-unsafe-swiftshader"]
        )


@pytest.fixture
def opened(browser):
    """Opens a page, which must raise no error and ask for nothing but itself."""
    page, faults, requests = browser.new_page(viewport={"width": 1500, "height": 950}), [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: requests.append(request.url))

    def load(path):
        page.goto(path.as_uri())
        page.locator("#range", has_text="of").wait_for(state="attached")
        return page

    yield load
    page.close()
    assert (faults, [url for url in requests if not url.startswith("file:")]) == ([], [])


def column(page, number):
    return page.locator(f"#events tbody td:nth-child({number})").all_text_contents()


def drawn(page, view, name):
    """Give how many points a view's traces of one name hold."""
    script = "(node, name) => node.data.filter(t => t.name == name).flatMap(t => t.x).length"
    return page.locator(f"#{view}").evaluate(script, name)


def ranges(page, view):
    script = "node => [node._fullLayout.xaxis.range, node._fullLayout.yaxis.range]"
    return np.array(page.locator(f"#{view}").evaluate(script))


def pixel(page, view, x, y):
    box = page.locator(f"#{view} .nsewdrag").bounding_box()
    (left, right), (bottom, top) = ranges(page, view)
    across, down = (x - left) / (right - left), (top - y) / (top - bottom)
    return box["x"] + box["width"] * across, box["y"] + box["height"] * down


def drag(page, mode, view, start, end):
    page.select_option("#drag", mode)
    start, end = (pixel(page, view, *each) for each in (start, end))
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def listed(page, text):
    page.locator("#range", has_text=text).wait_for(state="attached", timeout=20000)
    return column(page, 1)


def plain_event(name, place_km, time, **parts):
    origin = FRAME.origin(*place_km, time)
    origin.origin_uncertainty = OriginUncertainty(horizontal_uncertainty=300)
    return Event(resource_id=f"smi:a/{name}", origins=[origin], **parts)


def test_a_catalogues_events_with_their_records_and_reasons(opened, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "events").mkdir()
    field_records().write("events/good", format="MSEED")
    field_records((60, 5, 5), time=TIME + 99).write("events/far", format="MSEED")
    (tmp_path / "events" / "empty").write_text("nothing")
    three_component_inventory().write("stations.xml", format="STATIONXML")
    (tmp_path / "model.csv").write_text(MODEL_CSV)
    inputs = (
        "--inventory stations.xml --model model.csv --frequency 2.5 --workers 1 --depth-km 0 12"
    )
    limits = f"--latitude {FRAME.latitude - 0.2} {FRAME.latitude + 0.2}"
    assert main(f"catalog events {inputs} {limits} -o all.xml --report at-once.html".split()) == 0
    assert main(["report", "all.xml", "--inventory", "stations.xml", "--model", "model.csv"]) == 0
    assert (tmp_path / "all.html").read_text() == (tmp_path / "at-once.html").read_text()

    page = opened(tmp_path / "all.html")
    assert column(page, 2) == ["accepted", "rejected", "failed"]
    good = obspy.read_events("all.xml")[-1]
    assert page.locator("#arrivals tbody tr").count() == len(good.picks)
    assert drawn(page, "records", "pick") == page.locator("#residuals .point").count() > 10
    assert (drawn(page, "map", "accepted"), drawn(page, "map", "stations")) == (1, len(STATIONS))
    assert page.locator("#unread li").all_text_contents()[0].count("empty") >= 1
    page.keyboard.press("ArrowDown")
    assert page.text_content("#name") == "far"
    assert page.locator("#reasons li").count() > 0
    page.select_option("#status", "failed")
    assert listed(page, "of 1") == ["empty"]
    assert "readable waveforms" in page.text_content("#reasons")


def test_zoom_pan_and_a_selection_that_shows_everywhere(opened, tmp_path):
    events = [plain_event(f"e{n}", (n - 4, n % 3 - 1, 5 + n / 4), TIME + 60 * n) for n in range(9)]
    write_report(tmp_path / "nine.html", events, [], None, {})
    page = opened(tmp_path / "nine.html")
    whole = ranges(page, "map")
    assert drawn(page, "map", "errors") > 9 * 30
    (a, b), (c, d) = (pixel(page, "east", *each) for each in ((0, 5), (1, 6)))
    assert c - a == pytest.approx(d - b, rel=0.02)  # true to scale, with depth down

    drag(page, "select", "map", (-0.5, -2), (3.5, 2))
    assert listed(page, "of 4 selected") == ["e4", "e5", "e6", "e7"]
    for view in "map", "east", "north", "times":
        assert (drawn(page, view, "accepted"), drawn(page, view, "unselected")) == (4, 5)
    page.mouse.move(*pixel(page, "east", 2, 6.5))
    page.locator("#east .hovertext").wait_for()
    page.mouse.click(*pixel(page, "east", 2, 6.5))
    page.locator("#name", has_text="e6").wait_for()

    drag(page, "zoom", "map", (0, -1), (2, 1))
    zoomed = ranges(page, "map")
    assert np.ptp(zoomed[0]) < 3
    drag(page, "pan", "map", (1.5, 0), (1, 0))
    page.click("#clear")
    assert len(listed(page, "of 9")) == 9
    assert ranges(page, "map")[0] == pytest.approx(zoomed[0] + 0.5, abs=0.05)  # the view stays
    page.click("#fit")
    assert ranges(page, "map") == pytest.approx(whole, abs=0.1)


def test_families_the_learned_model_and_what_was_not_read(opened, tmp_path):
    events = [plain_event(f"e{n}", (n, 0, 5), TIME + 60 * n) for n in range(5)]
    for event in events[3:]:
        text = "Matched by the template smi:a/e1 at a correlation of 0.70, in 2 to 9 Hz."
        event.origins[0].method_id, event.origins[0].comments = MATCHED, [Comment(text=text)]
    terms_s, one = {("XX", MARKUP, "P"): 0.1, ("XX", "B", "S"): -0.2}, np.array([4.0])
    factor, waves = 0.01 * np.eye(7), np.empty((0, 3))
    lessons = Lessons(0.01, one, terms_s, factor, 0, (0, 0), waves, 9, {}, ["Good."], np.zeros(7))
    summary = ["5 events.", "Not read: XX.A from 1 to 2.", "Read 3 of 4 station-hours."]
    write_report(tmp_path / "all.html", events, summary, None, {}, DoubtedModel(MODEL, lessons))
    page = opened(tmp_path / "all.html")
    assert page.locator("#unread li").all_text_contents() == summary[1:2]
    page.click("[name=model]")
    assert page.locator("#terms .xtick").all_text_contents() == [f"XX.{MARKUP}", "XX.B"]
    assert drawn(page, "speeds", "S") > 100
    page.click("[name=families]")
    page.click("#families tbody tr")
    assert listed(page, "of 3 selected") == ["e1", "e3", "e4"]
    assert drawn(page, "times", "matched") == 2


@pytest.mark.slow
def test_five_thousand_events_sort_and_filter(opened, tmp_path, clean):
    rng, base = np.random.default_rng(0), clean.event.origins[0]
    sizes, errors_km = rng.exponential(0.4, 5000).round(2), rng.uniform(0.1, 3, 5000).round(2)

    def events():
        for n, (size, error_km) in enumerate(zip(sizes, errors_km, strict=True)):
            origin = FRAME.origin(*rng.normal((0, 0, 6), (3, 1, 1)), TIME + 100 * n)
            origin.origin_uncertainty = copy.copy(base.origin_uncertainty)
            origin.origin_uncertainty.max_horizontal_uncertainty = 1e3 * error_km
            yield Event(
                origins=[origin], magnitudes=[Magnitude(mag=size)], resource_id=f"smi:a/e{n}"
            )

    write_report(tmp_path / "many.html", events(), [], None, {})
    page = opened(tmp_path / "many.html")
    assert (len(column(page, 1)), page.text_content("#range")) == (100, "1 to 100 of 5000")
    assert drawn(page, "map", "accepted") == 5000
    page.click("#next")
    assert column(page, 1)[0] == "e100"
    page.fill("#least", "1.5")
    page.fill("#widest", "1")
    for _ in range(2):
        page.get_by_role("button", name="Mag.").click()
    expected = np.sort(sizes[(sizes >= 1.5) & (errors_km <= 1)])[::-1]
    assert list(map(float, column(page, 5))) == pytest.approx(expected, abs=0.051)


def test_users_text_stays_text(opened, tmp_path, clean):
    event = clean.event.copy()
    event.event_descriptions = [EventDescription(MARKUP, "earthquake name")]
    event.comments = [Comment(text=MARKUP)]
    for pick in event.picks:
        pick.waveform_id.station_code = "<b>"
    inventory = three_component_inventory(FRAME, {"<b>A</b>": (0, 0, 0)})
    wiggles = wiggles_of(clean)
    wiggles["rows"][0][1] = '<a href="x">B</a>'
    by_origin = {str(event.origins[0].resource_id): wiggles}
    write_report(tmp_path / "text.html", [event, Event()], [MARKUP], inventory, by_origin)
    page = opened(tmp_path / "text.html")
    shown = [
        page.locator(each).first.text_content() for each in ("#name", "#headline", "#notes li")
    ]
    assert shown == [MARKUP] * 3
    assert page.text_content("#map .textpoint") == "<b>A</b>"
    assert page.locator("#records .annotation").first.text_content() == '<a href="x">B</a>'
    assert page.locator("img, b, a").count() == 0


def test_an_empty_catalogue(opened, tmp_path):
    write_report(tmp_path / "none.html", [], [], None, {})
    assert opened(tmp_path / "none.html").text_content("#range") == "0 to 0 of 0"


def test_mechanisms_mw_and_first_motions(opened, tmp_path):
    events = [focal_event(), focal_event(REASONS), users_event()]
    for minutes, event in enumerate(events):
        for origin in event.origins:
            origin.time += 60 * minutes
    write_report(tmp_path / "sources.html", events, [], None, {})
    page = opened(tmp_path / "sources.html")
    assert [column(page, n) for n in (5, 6, 7, 8)] == [
        ["2.6", "2.2", ""],
        ["2.63", "", ""],
        ["30/60/-70", "rejected", "30/60/-70"],
        ["14", "", ""],
    ]
    assert "Mw 2.63 ± 0.12 · ML 2.21 ± 0.12" in page.text_content("#facts")
    assert "Kagan angle of 14°" in page.text_content("#source")
    motions = page.locator("#arrivals tbody td:last-child").all_text_contents()
    assert motions[:3] == ["E ?", "I down", "E up"]
    shading, *_, up, down = page.locator("#mechanism").evaluate("node => node.data")
    assert (len(up["x"]), len(down["x"])) == (3, 4)
    for shaded, rays in enumerate([down, up]):
        rows, columns = (np.searchsorted(shading[axis], rays[axis]) for axis in "yx")
        assert {shading["z"][r][c] for r, c in zip(rows, columns, strict=True)} == {shaded}

    page.select_option("#resolved", "rejected")
    listed(page, "of 1")
    panel = page.text_content("#event")
    assert [reason for reason in REASONS.values() if f"rejected: {reason}" not in panel] == []
    assert "Rejected" in page.text_content("#mechanism")
    assert "2.63" not in panel
