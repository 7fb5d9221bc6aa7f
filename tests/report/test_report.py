"""The report, opened from disk in headless Chromium."""

import copy
import shutil

import numpy as np
import obspy
import pytest
from obspy.core.event import Comment, Event, EventDescription, Magnitude

from fieldlike import FRAME, MODEL_CSV, TIME, field_records, three_component_inventory
from obspy_waveloc.cli import main
from obspy_waveloc.report.page import write_report

CHROMIUM = (
    shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")
MARKUP = "</script><img src=x onerror=alert(1)> @DATA@ <!-- ü"
INK = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.filter(v => v).length"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def opened(browser):
    """Opens a page, which must raise no error and ask for nothing but itself."""
    page, faults, requests = browser.new_page(viewport={"width": 1500, "height": 950}), [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda request: requests.append(request.url))
    yield lambda path: page.goto(path.as_uri()) and page
    page.close()
    assert (faults, [url for url in requests if not url.startswith("file:")]) == ([], [])


def column(page, number):
    return page.locator(f"#events tbody td:nth-child({number})").all_text_contents()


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
    assert main(["report", "all.xml", "--inventory", "stations.xml"]) == 0
    assert (tmp_path / "all.html").read_text() == (tmp_path / "at-once.html").read_text()

    page = opened(tmp_path / "all.html")
    assert column(page, 2) == ["accepted", "rejected", "failed"]
    good = obspy.read_events("all.xml")[-1]
    assert page.locator("#arrivals tbody tr").count() == len(good.picks)
    assert all(
        page.locator(f"#{name}").evaluate(INK) > 5000 for name in ("map", "records", "residuals")
    )
    page.keyboard.press("ArrowDown")
    assert page.text_content("#name") == "far"
    assert page.locator("#reasons li").count() > 0
    page.select_option("#status", "failed")
    assert "readable waveforms" in page.text_content("#reasons")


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
    write_report(tmp_path / "text.html", [event, Event()], [MARKUP], None, {})
    page = opened(tmp_path / "text.html")
    shown = [
        page.locator(each).first.text_content() for each in ("#name", "#headline", "#notes li")
    ]
    assert shown == [MARKUP] * 3
    assert page.locator("img, b").count() == 0


def test_an_empty_catalogue(opened, tmp_path):
    write_report(tmp_path / "none.html", [], [], None, {})
    assert opened(tmp_path / "none.html").text_content("#range") == "0 to 0 of 0"
